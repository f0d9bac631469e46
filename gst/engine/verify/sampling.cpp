#include "engine/verify/sampling.hpp"

#include <cmath>
#include <numeric>

namespace itu {

std::pair<int, int> Lattice::within(Interval interval) const {
  const auto first_from = [&](double place, int least, int most) {
    return static_cast<int>(
        std::clamp<double>(std::ceil((place - place_of(0)) / axis.factor), least, most));
  };
  const int first = first_from(interval.from, 0, count - 1);
  return {first, first_from(interval.to, first + 1, count)};
}

Lattice columns_of(const SignalReader& picture, int component) {
  const Encoding& encoding = picture.encoding();
  return {encoding.grid(component).horizontal,
          encoding.layout.size_of(component, picture.size()).width};
}

Lattice rows_of(const SignalReader& picture, int component) {
  const Encoding& encoding = picture.encoding();
  return {encoding.grid(component).vertical,
          encoding.layout.size_of(component, picture.size()).height};
}

std::vector<int> some_rows(const Lattice& rows, Interval down, int most) {
  const auto [first, end] = rows.within(down);
  std::vector<int> chosen;
  for (int y = first; y < end; y += ceil_div(end - first, most) | 1) chosen.push_back(y);
  return chosen;
}

std::vector<Flat> measure_flats(const SignalReader& picture, std::span<const Interval> across,
                                Interval down) {
  std::vector<Flat> flats(across.size(), Flat{{}, {9, 9, 9}, {-9, -9, -9}});
  for (int c = 0; c < picture.components(); ++c) {
    const Lattice columns = columns_of(picture, c);
    const SignalScale& scale = picture.scale(c);
    const std::vector<int> rows = some_rows(rows_of(picture, c), down, 4);
    for (const int y : rows) {
      const std::span<const Sample> row = picture.row(c, y);
      for (std::size_t i = 0; i < across.size(); ++i) {
        const auto [first, end] = columns.within(across[i]);
        const std::span<const Sample> part = row.subspan(first, end - first);
        const auto [least, most] = std::ranges::minmax(part);
        const double sum = std::accumulate(part.begin(), part.end(), 0);
        flats[i].mean[c] +=
            scale(sum / static_cast<double>(part.size())) / static_cast<double>(rows.size());
        flats[i].least[c] = std::min(flats[i].least[c], scale(least));
        flats[i].most[c] = std::max(flats[i].most[c], scale(most));
      }
    }
  }
  return flats;
}

}  // namespace itu
