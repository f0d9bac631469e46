// Accumulates and renders traces. These loops run for every sample and every output pixel.
#include "engine/scope/trace_buffer.hpp"

#include <algorithm>
#include <cmath>

namespace itu {
namespace {

// One hit counts this much, so that a line can spread a hit over several pixels.
constexpr int kHit = 16;
constexpr std::uint32_t kPaletteSize = 4096;
// The blur gives a pixel's own hits this weight, and each of its four neighbours a weight of one.
constexpr std::uint32_t kCentreWeight = 12;

// Adds each of the three bytes separately, and stops at 255.
Rgb add_saturated(Rgb a, Rgb b) {
  const Rgb sum = (a & 0x7f7f7f) + (b & 0x7f7f7f);
  const Rgb carries = ((a & b) | (sum & (a | b))) & 0x808080;
  return (sum ^ ((a ^ b) & 0x808080)) | (carries >> 7) * 0xff;
}

}  // namespace

TraceBuffer::TraceBuffer(const Region& region, Rgb tint, double full_hits)
    : region_{region},
      pitch_{region.size.width + 2},
      hits_(std::size_t{1} * pitch_ * (region.size.height + 2)),
      blurred_(region.size.width),
      palette_(kPaletteSize) {
  const double top = std::max(full_hits, 1.0) * kHit * kCentreWeight;
  while ((kPaletteSize << shift_) < 2 * top && shift_ < 16) ++shift_;
  for (std::uint32_t i = 1; i < kPaletteSize; ++i) {
    // A single hit is still visible, and many hits turn the tint toward white.
    const double fraction = (i << shift_) / top;
    const double light = std::min(0.1 + 0.9 * std::pow(fraction, 0.4), 1.0);
    const double white = std::clamp(fraction / 2 - 0.15, 0.0, 0.6);
    for (const int shift : {0, 8, 16}) {
      const double own = tint >> shift & 0xff;
      palette_[i] |= static_cast<Rgb>(light * (own + white * (255 - own))) << shift;
    }
  }
}

void TraceBuffer::draw_line(Point from, Point to, int weight) {
  const double length = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  const int steps = static_cast<int>(length);
  if (steps == 0) return;
  const auto energy = static_cast<std::uint32_t>(std::max(weight * kHit / length, 1.0));
  for (int i = 1; i <= steps; ++i) {
    const double fraction = i / (steps + 1.0);
    hits_[static_cast<int>(from.y + (to.y - from.y) * fraction) * pitch_ +
          static_cast<int>(from.x + (to.x - from.x) * fraction)] += energy;
  }
}

void TraceBuffer::plot(std::span<const float> xs, std::span<const float> ys, int line_weight) {
  const auto right = static_cast<float>(region_.size.width + 1);
  const auto bottom = static_cast<float>(region_.size.height + 1);
  const auto clamped = [](float position, float most) {
    return std::min(std::max(position + 1, 0.0F), most);
  };
  indices_.resize(xs.size());
  std::int32_t* __restrict indices = indices_.data();
  const int pitch = pitch_;
  for (std::size_t i = 0; i < xs.size(); ++i)
    indices[i] =
        static_cast<int>(clamped(ys[i], bottom)) * pitch + static_cast<int>(clamped(xs[i], right));
  std::uint32_t* __restrict hits = hits_.data();
  // Neighbouring samples often hit the same pixel, so each addition would wait for the last. Taking
  // them from four distant parts of the row avoids that.
  const std::size_t quarter = xs.size() / 4;
  for (std::size_t i = 0; i < quarter; ++i) {
    for (std::size_t part = 0; part < 4; ++part) hits[indices[part * quarter + i]] += kHit;
  }
  for (std::size_t i = 4 * quarter; i < xs.size(); ++i) hits[indices[i]] += kHit;

  for (std::size_t i = 1; line_weight > 0 && i < xs.size(); ++i) {
    if (std::max(std::abs(xs[i] - xs[i - 1]), std::abs(ys[i] - ys[i - 1])) < 2) continue;
    draw_line({clamped(xs[i - 1], right), clamped(ys[i - 1], bottom)},
              {clamped(xs[i], right), clamped(ys[i], bottom)}, line_weight);
  }
}

void TraceBuffer::fill_column(int x, double top) {
  const int height = region_.size.height;
  const auto first = static_cast<int>(std::clamp<double>(top, 0, height));
  for (int y = first; y < height; ++y)
    hits_[(y + 1) * pitch_ + x + 1] = y == first ? 4 * kHit : kHit;
}

void TraceBuffer::render(std::byte* picture, int stride) {
  const auto [width, height] = region_.size;
  const auto row_at = [&](int y) { return &hits_[std::size_t{1} * pitch_ * (y + 1) + 1]; };
  std::fill_n(row_at(-1) - 1, pitch_, 0);
  std::fill_n(row_at(height) - 1, pitch_, 0);
  const std::uint32_t round_up = (1U << shift_) - 1;
  for (int y = 0; y < height; ++y) {
    std::uint32_t* own = row_at(y);
    std::uint32_t* above = row_at(y - 1);
    const std::uint32_t* below = row_at(y + 1);
    own[-1] = own[width] = 0;
    std::uint32_t* __restrict blurred = blurred_.data();
    const auto bounded = [](std::uint32_t hits) { return hits >> 26 != 0 ? 1U << 26 : hits; };
    for (int x = 0; x < width; ++x) {
      blurred[x] = (kCentreWeight * bounded(own[x]) +
                    bounded(own[x - 1] + own[x + 1] + above[x] + below[x]) + round_up) >>
                   shift_;
    }
    std::fill_n(above, width, 0);
    Rgb* pixels =
        reinterpret_cast<Rgb*>(picture + std::ptrdiff_t{stride} * (region_.y + y)) + region_.x;
    // Most of a display is dark, so runs of pixels without a hit are skipped.
    constexpr int kRun = 16;
    for (int first = 0; first < width; first += kRun) {
      const int end = std::min(first + kRun, width);
      std::uint32_t any = 0;
      for (int x = first; x < end; ++x) any |= blurred[x];
      if (any == 0) continue;
      for (int x = first; x < end; ++x)
        blurred[x] = palette_[std::min(blurred[x], kPaletteSize - 1)];
      for (int x = first; x < end; ++x) pixels[x] = add_saturated(pixels[x], blurred[x]);
    }
  }
  std::fill_n(row_at(height - 1), width, 0);
}

}  // namespace itu
