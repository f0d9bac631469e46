// A whole frame from one field, with what its neighbours in time can add.
#pragma once

#include <deque>

#include "engine/cadence/cadence.hpp"
#include "engine/cadence/kernels/kernels.hpp"
#include "engine/image/rows.hpp"

namespace itu {

// The pictures that hold five successive fields. At the end of a run, a neighbour from the other
// side stands in for one that is missing.
struct FieldWindow {
  static constexpr int kReach = 2;

  std::array<SourcePlanes, 2 * kReach + 1> pictures;
  Parity parity = Parity::top;   // of the middle one
  bool is_spatial_only = false;  // then only that one is used
};

// One thread at a time.
class Deinterlacer {
 public:
  Deinterlacer(const FrameLayout& form, Range range);

  void make(const FieldWindow& window, const TargetPlanes& frame, RowSpan rows);

 private:
  const Sample* missing_row(int component, int y, bool is_spatial_only);

  const FieldKernels& kernels_ = kernels_of<FieldKernels>();
  FrameLayout form_;
  Range range_;
  std::deque<RowReader> readers_;
  RowWriter writer_;
  LineBuffer<Sample> line_;
};

}  // namespace itu
