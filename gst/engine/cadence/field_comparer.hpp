// Compares a field with the two around it. Cadence and scan detection work from the result.
#pragma once

#include "engine/cadence/cadence.hpp"
#include "engine/cadence/kernels/kernels.hpp"
#include "engine/image/rows.hpp"

namespace itu {

// The picture is measured in tiles. Those that change most have the most weight, so that a small
// moving object shows through noise. An energy is the mean square of a change, in 8-bit codes.
struct FieldMetrics {
  double change = 0;         // How much the earlier and the later field differ; 0 for a repeat.
  double peak_energy = 0;    // The energy of that change, in the tile that changes most.
  double detail_energy = 0;  // The same, but a uniform fade has only 1/16 of its weight.
  double bias = 0;           // The middle field shows the earlier instant at -1, the later at 1.
  double coherence = 0;      // How alike the change is in adjacent rows: 1 for motion, 0 for noise.
};

class FieldComparer {
 public:
  // Luma alone takes half the time, and misses only a change of nothing but colour.
  explicit FieldComparer(const FrameLayout& form, bool reads_chroma = true);

  // Takes the field of `parity` from `earlier` and from `later`, and the other from `middle`.
  FieldMetrics compare(const SourcePlanes& earlier, const SourcePlanes& middle,
                       const SourcePlanes& later, Parity parity);

 private:
  struct Totals;
  void add_band(int component, int first_row, Totals& totals);

  const FieldKernels& kernels_ = kernels_of<FieldKernels>();
  FrameLayout form_;
  int components_;
  RowReader earlier_;
  RowReader middle_;
  RowReader later_;
  LineBuffer<std::int32_t> sums_;
};

}  // namespace itu
