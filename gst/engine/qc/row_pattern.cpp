#include "engine/qc/row_pattern.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

namespace itu::qc {

RowPattern::RowPattern(int height, int row_step)
    : height_{height}, row_step_{row_step}, detail_(std::max(height / row_step - 2, 0)) {}

void RowPattern::add(const LumaPlane& plane) {
  // A few sharp edges must not outweigh the rest.
  constexpr std::int16_t kLargestDetail = 16;
  const int count = std::min(plane.size().width, 256);
  position_ = std::fmod(position_ + std::numbers::phi, 1);
  const auto left = static_cast<int>(position_ * (plane.size().width - count));
  for (int i = 0; i < std::ssize(detail_); ++i) {
    const auto row = [&](int down) { return plane.row((i + down) * row_step_).data() + left; };
    const std::uint8_t* above = row(0);
    const std::uint8_t* own = row(1);
    const std::uint8_t* below = row(2);
    std::int16_t sum = 0;
    for (int x = 0; x < count; ++x) {
      const auto curve = static_cast<std::int16_t>(above[x] - 2 * own[x] + below[x]);
      sum += std::min(std::max(curve, static_cast<std::int16_t>(-curve)), kLargestDetail);
    }
    detail_[i] += sum;
  }
}

double RowPattern::strength(int source_height) const {
  const auto rows = static_cast<double>(detail_.size());
  const double mean = std::accumulate(detail_.begin(), detail_.end(), 0.0) / rows;
  const auto power_at = [&](double frequency) {
    std::complex<double> sum;
    for (int i = 0; i < std::ssize(detail_); ++i) {
      const double window = std::pow(std::sin(std::numbers::pi * i / rows), 2);
      sum += (detail_[i] - mean) * std::polar(window, 2 * std::numbers::pi * frequency * i);
    }
    return std::norm(sum);
  };
  // A codec's blocks of 16 rows leave patterns of their own.
  const auto is_of_blocks = [&](double frequency) {
    return std::abs(std::remainder(frequency, 1.0 / 16)) * rows < 2.5;
  };
  const double frequency = static_cast<double>(source_height) / height_;
  if (is_of_blocks(frequency)) return 0;
  double others = 0;
  int count = 0;
  for (int cycles = -19; cycles <= 19; cycles += 2) {
    if (std::abs(cycles) == 1 || is_of_blocks(frequency + cycles / rows)) continue;
    others += power_at(frequency + cycles / rows);
    ++count;
  }
  return others > 0 ? power_at(frequency) * count / others : 0;
}

}  // namespace itu::qc
