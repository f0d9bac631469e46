// The weights that move samples from one grid to another, along one axis.
#pragma once

#include <vector>

#include "convert/conversion.hpp"

namespace itu {

// Output `i * up + p` is the sum over t of phases[p].weights[t] * input `i * down + first + t`,
// over 2^bits. One of `up` and `down` is 1.
struct Filter {
  struct Phase {
    int first = 0;
    std::vector<int> weights;
    friend bool operator==(const Phase&, const Phase&) = default;
  };
  std::vector<Phase> phases;
  int down = 1;
  int bits = 0;

  [[nodiscard]] int up() const { return static_cast<int>(phases.size()); }
  friend bool operator==(const Filter&, const Filter&) = default;
};

// The rows that a vertical filter works on. Horizontal filters take `all`.
enum class Rows { all, top_field, bottom_field };

// `nearest` keeps the samples that lie on the new grid, and is only for co-sited subsampling.
enum class FilterShape { nearest, triangle, halfband };

Filter design_filter(Axis from, Axis to, FilterShape shape, Rows rows = Rows::all);

}  // namespace itu
