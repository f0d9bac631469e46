// The kernel sums 12-bit values. Dividing by 16, or by 256 for products, gives 8-bit codes.
#include "engine/cadence/field_comparer.hpp"

#include <cmath>
#include <numeric>

namespace itu {
namespace {

constexpr int kTileWidth = 32;
constexpr int kSumsPerComponent = 4;

}  // namespace

struct FieldComparer::Totals {
  double weight = 0;
  FieldMetrics weighted;
};

FieldComparer::FieldComparer(const FrameLayout& form, bool reads_chroma)
    : form_{form},
      components_{reads_chroma || form.layout.model() == ColourModel::rgb ? form.colour_components()
                                                                          : 1},
      earlier_{form, 4},
      middle_{form, 4},
      later_{form, 4},
      sums_{form.size.width, kSumsPerComponent} {}

void FieldComparer::add_band(int c, int first_row, Totals& totals) {
  const auto [width, height] = form_.size_of(c);
  for (int s = 0; s < kSumsPerComponent; ++s) std::ranges::fill(sums_.line(s).first(width), 0);
  const ChangeSums sums{sums_.line(0).data(), sums_.line(1).data(), sums_.line(2).data(),
                        sums_.line(3).data()};
  int rows = 0;
  for (int y = first_row; y < height && rows < kMaxSummedRows; y += 2, ++rows) {
    const auto pair = [&, rows_in_all = height](const RowReader& reader, int first) {
      return std::array<const Sample*, 2>{
          reader.row(c, row_in_field(first, rows_in_all)).data(),
          reader.row(c, row_in_field(first + 2, rows_in_all)).data()};
    };
    kernels_.add_change(sums, {pair(earlier_, y), pair(later_, y), pair(middle_, y - 1)}, width);
  }
  for (int x = 0; x < width && rows > 0; x += kTileWidth) {
    const int count = std::min(kTileWidth, width - x);
    const auto mean = [&](const std::int32_t* line, int divisor) {
      return static_cast<double>(std::accumulate(line + x, line + x + count, std::int64_t{0})) /
             (count * rows * divisor);
    };
    const double energy = mean(sums.energy, 256);
    if (energy == 0) continue;
    const double fade = mean(sums.change, 16);
    // The weight includes the area, because a small tile at the edge is less reliable.
    const double weight = energy * count * rows;
    FieldMetrics& all = totals.weighted;
    totals.weight += weight * energy;
    all.bias += weight * mean(sums.bias, 256);
    all.coherence += weight * mean(sums.coherence, 256);
    all.peak_energy = std::max(all.peak_energy, energy);
    all.detail_energy = std::max(all.detail_energy, energy - fade * fade * 15 / 16);
  }
}

FieldMetrics FieldComparer::compare(const SourcePlanes& earlier, const SourcePlanes& middle,
                                    const SourcePlanes& later, Parity parity) {
  earlier_.start(earlier);
  middle_.start(middle);
  later_.start(later);
  Totals totals;
  for (int c = 0; c < components_; ++c) {
    for (int y = parity == Parity::top ? 0 : 1; y < form_.size_of(c).height;
         y += 2 * kMaxSummedRows) {
      add_band(c, y, totals);
    }
  }
  if (totals.weight == 0) return {};
  FieldMetrics found = totals.weighted;
  found.change = std::sqrt(totals.weight);
  found.bias /= totals.weight;
  found.coherence /= totals.weight;
  return found;
}

}  // namespace itu
