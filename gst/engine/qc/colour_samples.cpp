#include "engine/qc/colour_samples.hpp"

#include <bit>
#include <cmath>
#include <numbers>

namespace itu::qc {
namespace {

// A point is the mean of so many pixels along a row, which lessens noise.
constexpr int kPointWidth = 4;

}  // namespace

ColourSampler::ColourSampler(const Encoding& encoding, Size size)
    : reader_{encoding, size},
      to_rgb_{reader_.to_rgb().as<float>()},
      points_(kGrid.width * kGrid.height) {
  for (int row = 0; row < kGrid.height; ++row) {
    const double shift = std::fmod(row * std::numbers::phi, 1);
    for (int column = 0; column < kGrid.width; ++column) {
      const auto middle = static_cast<int>((column + shift) * size.width / kGrid.width);
      columns_.push_back(middle / kPointWidth * kPointWidth);
    }
  }
}

void ColourSampler::sample_row(int row, std::optional<Parity> field) {
  const int height = reader_.size().height;
  const std::span points = std::span{points_}.subspan(row * kGrid.width, kGrid.width);
  const std::span columns = std::span{columns_}.subspan(row * kGrid.width, kGrid.width);
  std::ranges::fill(points, Rgb{});
  for (int c = 0; c < reader_.components(); ++c) {
    const auto [across, down] = reader_.encoding().layout.subsampling(c);
    int y = (2 * row + 1) * height / (2 * kGrid.height) / down;
    if (field)
      y = row_in_field(y / 2 * 2 + (field == Parity::bottom ? 1 : 0), ceil_div(height, down));
    const std::span samples = reader_.row(c, y);
    const int last = static_cast<int>(samples.size()) - 1;
    const int shift = std::countr_zero(static_cast<unsigned>(across));
    const int count = std::max(kPointWidth >> shift, 1);
    const auto gain = static_cast<float>(reader_.scale(c).gain / count);
    const auto offset = static_cast<float>(reader_.scale(c).offset);
    for (int i = 0; i < kGrid.width; ++i) {
      int sum = 0;
      for (int step = 0; step < count; ++step)
        sum += samples[std::min((columns[i] >> shift) + step, last)];
      points[i][c] = gain * static_cast<float>(sum) + offset;
    }
  }
  for (Rgb& point : points) point = to_rgb_ * point;
}

std::span<const Rgb> ColourSampler::read(const SourcePlanes& picture, std::optional<Parity> field) {
  reader_.start(picture);
  for (int row = 0; row < kGrid.height; ++row) sample_row(row, field);
  return points_;
}

std::span<const Rgb> ColourSampler::read_row(const SourcePlanes& picture, int row) {
  reader_.start(picture);
  sample_row(row, {});
  return std::span{points_}.subspan(row * kGrid.width, kGrid.width);
}

}  // namespace itu::qc
