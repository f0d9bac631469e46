// Accumulates and renders traces. These loops run for every sample and every output pixel.
#include "engine/scope/trace_buffer.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/rational.hpp"

namespace itu {
namespace {

// The lines of one row of noise cover at most about this many pixels.
constexpr int kMostLinePixels = 16384;
// This many points in succession without a line between them are a quiet stretch.
constexpr int kQuietPoints = 16;

}  // namespace

TraceBuffer::TraceBuffer(const Region& region, Rgb tint, double full_hits)
    : region_{region},
      pitch_{region.size.width + 2},
      hits_(std::size_t{1} * pitch_ * (region.size.height + 2)) {
  const double top = std::max(full_hits, 1.0) * kHit * kCentreWeight;
  while ((kPaletteSize << palette_.shift) < 2 * top && palette_.shift < 16) ++palette_.shift;
  for (std::uint32_t i = 1; i < kPaletteSize; ++i) {
    // A single hit is still visible, and many hits turn the tint toward white.
    const double fraction = (i << palette_.shift) / top;
    const double light = std::min(0.1 + 0.9 * std::pow(fraction, 0.4), 1.0);
    const double white = std::clamp(fraction / 2 - 0.15, 0.0, 0.6);
    for (const int shift : {0, 8, 16}) {
      const double own = tint >> shift & 0xff;
      palette_.colours[i] |= static_cast<Rgb>(light * (own + white * (255 - own))) << shift;
    }
  }
}

// Spreads `weight` hits over the pixels between two points. The positions are fixed-point numbers,
// so that a step needs only two additions.
inline void TraceBuffer::draw_line(const float* xs, const float* ys, int steps, int weight) {
  constexpr int kFractionBits = 32;
  constexpr auto kOne = static_cast<float>(std::int64_t{1} << kFractionBits);
  const float from_x = bordered_position(xs[0], region_.size.width);
  const float from_y = bordered_position(ys[0], region_.size.height);
  const float width = bordered_position(xs[1], region_.size.width) - from_x;
  const float height = bordered_position(ys[1], region_.size.height) - from_y;
  const float length = std::max(std::abs(width), std::abs(height));
  const auto energy =
      static_cast<std::uint32_t>(std::max(static_cast<float>(weight * kHit) / length, 1.0F));
  const float step = kOne / static_cast<float>(steps + 1);
  const auto across = static_cast<std::int64_t>(width * step);
  const auto down = static_cast<std::int64_t>(height * step);
  auto x = static_cast<std::int64_t>(from_x * kOne);
  auto y = static_cast<std::int64_t>(from_y * kOne);
  const std::int64_t pitch = pitch_;
  for (int i = 0; i < steps; ++i) {
    x += across;
    y += down;
    hits_[(y >> kFractionBits) * pitch + (x >> kFractionBits)] += energy;
  }
}

// The lines of noise would take far longer than its points, and only fill the space between them.
// So only some are drawn, with the weight of all, and each row starts with a different one.
void TraceBuffer::draw_lines(const Positions& xs, const Positions& ys, int weight) {
  xs_.resize(xs.count);
  ys_.resize(ys.count);
  kernels_.resolve(xs_.data(), xs);
  kernels_.resolve(ys_.data(), ys);
  lengths_.resize(xs.count - 1);
  line_starts_.resize(lengths_.size());
  const int total = kernels_.measure_lines(lengths_, xs_.data(), ys_.data(), region_.size);
  // A row with a quiet stretch may be a test signal, in which a missing line would show. A weight
  // of one means that the user looks at a single row, or at very few, and wants every line.
  const bool is_noise =
      total > kMostLinePixels && weight > 1 &&
      std::search_n(lengths_.begin(), lengths_.end(), kQuietPoints, 0) == lengths_.end();
  const int every = is_noise ? ceil_div(total, kMostLinePixels) : 1;
  // Listing the lines first avoids a branch for each point, which grain would make unpredictable.
  std::size_t count = 0;
  for (int i = rows_with_lines_++ % every; i < std::ssize(lengths_); i += every) {
    line_starts_[count] = i;
    count += lengths_[i] != 0 ? 1 : 0;
  }
  for (const std::int32_t i : std::span{line_starts_}.first(count))
    draw_line(&xs_[i], &ys_[i], lengths_[i], weight * every);
}

void TraceBuffer::plot(const Positions& xs, const Positions& ys, int line_weight) {
  kernels_.count_hits(hits_.data(), xs, ys, region_.size);
  if (line_weight > 0) draw_lines(xs, ys, line_weight);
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
  for (int y = 0; y < height; ++y) {
    std::uint32_t* own = row_at(y);
    std::uint32_t* above = row_at(y - 1);
    own[-1] = own[width] = 0;
    Rgb* pixels =
        reinterpret_cast<Rgb*>(picture + std::ptrdiff_t{stride} * (region_.y + y)) + region_.x;
    kernels_.shade({pixels, static_cast<std::size_t>(width)}, {above, own, row_at(y + 1)},
                   palette_);
    std::fill_n(above, width, 0);
  }
  rows_with_lines_ = 0;
  std::fill_n(row_at(height - 1), width, 0);
}

}  // namespace itu
