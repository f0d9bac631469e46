// How a field relates to the two around it.
#pragma once

#include <vector>

#include "engine/cadence/cadence.hpp"
#include "engine/cadence/kernels/kernels.hpp"
#include "engine/image/rows.hpp"

namespace itu {

// The picture is measured in tiles, and those that change most count most, so a small object shows
// through noise. Energies are mean squares of 8-bit codes.
struct FieldMetrics {
  double change = 0;     // from the earlier field to the later; zero for a repeat
  double peak = 0;       // the energy of that change in the worst tile
  double texture = 0;    // the same, but with little weight on an even fade
  double lean = 0;       // -1 if the middle field shows the earlier's instant, 1 the later's
  double coherence = 0;  // of the change from row to row: near 1 for motion, and 0 for noise
};

class FieldComparer {
 public:
  explicit FieldComparer(const FrameLayout& form);

  // The outer two are fields of `parity`, and the middle one is of the other.
  FieldMetrics compare(const SourcePlanes& earlier, const SourcePlanes& middle,
                       const SourcePlanes& later, Parity parity);

 private:
  struct Totals;
  void add_band(int component, int first_row, Totals& totals);

  const FieldKernels& kernels_ = kernels_of<FieldKernels>();
  FrameLayout form_;
  RowReader earlier_;
  RowReader middle_;
  RowReader later_;
  LineBuffer<std::int32_t> sums_;
};

}  // namespace itu
