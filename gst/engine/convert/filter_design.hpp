// Designs the filters that resample from one grid to another along one axis.
#pragma once

#include <algorithm>
#include <vector>

#include "engine/image/encoding.hpp"

namespace itu {

// Output `i * up + p` is the sum over t of phases[p].weights[t] times input `i * down + first + t`,
// divided by 2^bits. At least one of `up` and `down` is 1.
struct Polyphase {
  struct Phase {
    int first = 0;
    std::vector<int> weights;
    friend bool operator==(const Phase&, const Phase&) = default;
  };
  std::vector<Phase> phases;
  int down = 1;
  int bits = 0;

  [[nodiscard]] int up() const { return static_cast<int>(phases.size()); }
  friend bool operator==(const Polyphase&, const Polyphase&) = default;
};

// A sinc under a Kaiser window. `reach` and distances are in samples, and `cutoff` is a fraction of
// the sampling rate.
struct LowPass {
  double cutoff = 0;
  int reach = 0;
  double beta = 0;

  [[nodiscard]] double at(double distance) const;
};

inline constexpr LowPass kHalfband{0.5, 8, 4.7};

// Integer weights total exactly 2^kFilterBits, so that a flat colour stays exact.
inline constexpr int kFilterBits = 14;
std::vector<int> integer_weights(const std::vector<double>& real);

// The rows that a vertical filter works on. Horizontal filters take `all`.
enum class FieldRows { all, top_field, bottom_field };

// `nearest` keeps the samples that lie on the new grid, and is only for co-sited subsampling.
enum class FilterShape { nearest, triangle, halfband };

Polyphase design_filter(Axis from, Axis to, FilterShape shape, FieldRows rows = FieldRows::all);

// The vertical triangle filter, for a picture of one or two fields. It repeats the edge rows.
class RowFilter {
 public:
  RowFilter(Axis from, Axis to, PictureStructure structure, int rows_in, int rows_out);

  // The weights total 2^bits.
  [[nodiscard]] int bits() const { return filters_[0].bits; }
  [[nodiscard]] int max_taps() const;
  [[nodiscard]] int fields() const { return static_cast<int>(filters_.size()); }

  // Calls `visit(input row, weight)` for each tap of output row `y`.
  template <class Visit>
  void for_each_tap(int y, Visit visit) const {
    const int field = y % fields();
    const int row = y / fields();
    const int last_row = (rows_in_ - 1 - field) / fields();
    const Polyphase& filter = filters_[field];
    const Polyphase::Phase& phase = filter.phases[row % filter.up()];
    int source = row / filter.up() * filter.down + phase.first;
    for (const int weight : phase.weights) {
      visit(std::clamp(source++, 0, last_row) * fields() + field, weight);
    }
  }

 private:
  std::vector<Polyphase> filters_;
  int rows_in_;
};

}  // namespace itu
