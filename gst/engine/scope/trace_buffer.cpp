#include "engine/scope/trace_buffer.hpp"

#include <algorithm>
#include <cmath>

namespace itu {
namespace {

// A visit is worth this much, so that a stroke can spread one thinly.
constexpr int kVisit = 16;
constexpr std::uint32_t kGlows = 4096;
// The blur weighs a pixel's own visits by this, and each neighbour's by one.
constexpr std::uint32_t kOwnWeight = 12;

Rgb added(Rgb a, Rgb b) {
  const Rgb sum = (a & 0x7f7f7f) + (b & 0x7f7f7f);
  const Rgb carries = ((a & b) | (sum & (a | b))) & 0x808080;
  return (sum ^ ((a ^ b) & 0x808080)) | (carries >> 7) * 0xff;
}

}  // namespace

TraceBuffer::TraceBuffer(const Region& region, Rgb tint, double full)
    : region_{region},
      pitch_{region.size.width + 2},
      visits_(std::size_t{1} * pitch_ * (region.size.height + 2)),
      blurred_(region.size.width),
      glows_(kGlows) {
  const double top = std::max(full, 1.0) * kVisit * kOwnWeight;
  while ((kGlows << shift_) < 2 * top && shift_ < 16) ++shift_;
  for (std::uint32_t i = 1; i < kGlows; ++i) {
    // One visit still shows, and many turn the tint toward white.
    const double share = (i << shift_) / top;
    const double light = std::min(0.1 + 0.9 * std::pow(share, 0.4), 1.0);
    const double white = std::clamp(share / 2 - 0.15, 0.0, 0.6);
    for (const int shift : {0, 8, 16}) {
      const double own = tint >> shift & 0xff;
      glows_[i] |= static_cast<Rgb>(light * (own + white * (255 - own))) << shift;
    }
  }
}

void TraceBuffer::stroke(Point from, Point to, int weight) {
  const double length = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  const int steps = static_cast<int>(length);
  if (steps == 0) return;
  const auto energy = static_cast<std::uint32_t>(std::max(weight * kVisit / length, 1.0));
  for (int i = 1; i <= steps; ++i) {
    const double share = i / (steps + 1.0);
    visits_[static_cast<int>(from.y + (to.y - from.y) * share) * pitch_ +
            static_cast<int>(from.x + (to.x - from.x) * share)] += energy;
  }
}

void TraceBuffer::plot(std::span<const float> xs, std::span<const float> ys, int stroke_weight) {
  const auto right = static_cast<float>(region_.size.width + 1);
  const auto bottom = static_cast<float>(region_.size.height + 1);
  const auto on_rim = [](float place, float most) {
    return std::min(std::max(place + 1, 0.0F), most);
  };
  places_.resize(xs.size());
  std::int32_t* __restrict places = places_.data();
  const int pitch = pitch_;
  for (std::size_t i = 0; i < xs.size(); ++i)
    places[i] =
        static_cast<int>(on_rim(ys[i], bottom)) * pitch + static_cast<int>(on_rim(xs[i], right));
  std::uint32_t* __restrict visits = visits_.data();
  // Neighbours often share a pixel, and would wait for each other. Four distant ones do not.
  const std::size_t quarter = xs.size() / 4;
  for (std::size_t i = 0; i < quarter; ++i) {
    for (std::size_t part = 0; part < 4; ++part) visits[places[part * quarter + i]] += kVisit;
  }
  for (std::size_t i = 4 * quarter; i < xs.size(); ++i) visits[places[i]] += kVisit;

  for (std::size_t i = 1; stroke_weight > 0 && i < xs.size(); ++i) {
    if (std::max(std::abs(xs[i] - xs[i - 1]), std::abs(ys[i] - ys[i - 1])) < 2) continue;
    stroke({on_rim(xs[i - 1], right), on_rim(ys[i - 1], bottom)},
           {on_rim(xs[i], right), on_rim(ys[i], bottom)}, stroke_weight);
  }
}

void TraceBuffer::fill_column(int x, double top) {
  const int height = region_.size.height;
  const auto first = static_cast<int>(std::clamp<double>(top, 0, height));
  for (int y = first; y < height; ++y)
    visits_[(y + 1) * pitch_ + x + 1] = y == first ? 4 * kVisit : kVisit;
}

void TraceBuffer::show(std::byte* picture, int stride) {
  const auto [width, height] = region_.size;
  const auto row_at = [&](int y) { return &visits_[std::size_t{1} * pitch_ * (y + 1) + 1]; };
  std::fill_n(row_at(-1) - 1, pitch_, 0);
  std::fill_n(row_at(height) - 1, pitch_, 0);
  const std::uint32_t round_up = (1U << shift_) - 1;
  for (int y = 0; y < height; ++y) {
    std::uint32_t* own = row_at(y);
    std::uint32_t* above = row_at(y - 1);
    const std::uint32_t* below = row_at(y + 1);
    own[-1] = own[width] = 0;
    std::uint32_t* __restrict blurred = blurred_.data();
    const auto bounded = [](std::uint32_t visits) { return visits >> 26 != 0 ? 1U << 26 : visits; };
    for (int x = 0; x < width; ++x) {
      blurred[x] = (kOwnWeight * bounded(own[x]) +
                    bounded(own[x - 1] + own[x + 1] + above[x] + below[x]) + round_up) >>
                   shift_;
    }
    std::fill_n(above, width, 0);
    Rgb* pixels =
        reinterpret_cast<Rgb*>(picture + std::ptrdiff_t{stride} * (region_.y + y)) + region_.x;
    // Most of a screen is dark.
    constexpr int kRun = 16;
    for (int first = 0; first < width; first += kRun) {
      const int end = std::min(first + kRun, width);
      std::uint32_t any = 0;
      for (int x = first; x < end; ++x) any |= blurred[x];
      if (any == 0) continue;
      for (int x = first; x < end; ++x) blurred[x] = glows_[std::min(blurred[x], kGlows - 1)];
      for (int x = first; x < end; ++x) pixels[x] = added(pixels[x], blurred[x]);
    }
  }
  std::fill_n(row_at(height - 1), width, 0);
}

}  // namespace itu
