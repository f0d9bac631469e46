// Selects samples by position, and measures patches of flat colour.
#include "engine/verify/sampling.hpp"

#include <cmath>
#include <numeric>

namespace itu {

std::pair<int, int> SampleAxis::within(Interval interval) const {
  const auto first_from = [&](double position, int low, int high) {
    return static_cast<int>(
        std::clamp<double>(std::ceil((position - position_of(0)) / axis.factor), low, high));
  };
  const int first = first_from(interval.from, 0, count - 1);
  return {first, first_from(interval.to, first + 1, count)};
}

SampleAxis columns_of(const SignalReader& picture, int component) {
  const Encoding& encoding = picture.encoding();
  return {encoding.grid(component).horizontal,
          encoding.layout.size_of(component, picture.size()).width};
}

SampleAxis rows_of(const SignalReader& picture, int component) {
  const Encoding& encoding = picture.encoding();
  return {encoding.grid(component).vertical,
          encoding.layout.size_of(component, picture.size()).height};
}

std::vector<int> spread_rows(const SampleAxis& rows, Interval down, int max_count) {
  const auto [first, end] = rows.within(down);
  std::vector<int> chosen;
  // An odd step takes rows from both fields.
  for (int y = first; y < end; y += ceil_div(end - first, max_count) | 1) chosen.push_back(y);
  return chosen;
}

double mean_of(std::span<const Sample> row, std::pair<int, int> part) {
  return std::accumulate(row.begin() + part.first, row.begin() + part.second, 0) /
         static_cast<double>(part.second - part.first);
}

std::vector<PatchLevels> measure_patches(const SignalReader& picture,
                                         std::span<const Interval> across, Interval down) {
  std::vector<PatchLevels> patches(across.size(), PatchLevels{{}, {9, 9, 9}, {-9, -9, -9}});
  for (int c = 0; c < picture.components(); ++c) {
    const SampleAxis columns = columns_of(picture, c);
    const SignalScale& scale = picture.scale(c);
    const std::vector<int> rows = spread_rows(rows_of(picture, c), down, 4);
    for (const int y : rows) {
      const std::span<const Sample> row = picture.row(c, y);
      for (std::size_t i = 0; i < across.size(); ++i) {
        const auto [first, end] = columns.within(across[i]);
        const auto [low, high] = std::ranges::minmax(row.subspan(first, end - first));
        patches[i].mean[c] += scale(mean_of(row, {first, end})) / static_cast<double>(rows.size());
        patches[i].low[c] = std::min(patches[i].low[c], scale(low));
        patches[i].high[c] = std::max(patches[i].high[c], scale(high));
      }
    }
  }
  return patches;
}

}  // namespace itu
