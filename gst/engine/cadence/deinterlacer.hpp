// Makes a frame from one field, the fields around it in time, and their motion.
#pragma once

#include <bitset>
#include <deque>

#include "engine/cadence/field_motion.hpp"
#include "engine/cadence/field_window.hpp"
#include "engine/cadence/kernels/kernels.hpp"

namespace itu {

// Only one thread may use an instance at a time.
class Deinterlacer {
 public:
  // Interpolated samples are clipped to the video data codes of `range`.
  Deinterlacer(const FrameLayout& form, Range range);

  // Writes those rows of the frame. The middle field's own rows are copied unchanged.
  // `vectors` are those of FieldMotion, or null if there are none.
  void make(const FieldWindow& window, const motion::Grid<motion::Vector>* vectors,
            const TargetPlanes& frame, RowSpan rows);

 private:
  // These are the runs of one component in one row of blocks.
  struct Runs {
    int block_row = -1;
    std::vector<MovedRun> list;
    std::bitset<MovedRun::kFalls> falls{1 << MovedRun::kNoFall};
  };

  const Runs& runs_at(int component, int y);
  template <class Element, class RowAt>
  MissingRow<Element> rows_around(int component, int y, const RowAt& row_at);
  const Sample* missing_row(int component, int y);
  void make_plane(int component, const TargetPlanes& frame, RowSpan rows);
  [[nodiscard]] CodeLimits limits_of(int component) const;

  const FieldKernels& kernels_ = kernels_of<FieldKernels>();
  FrameLayout form_;
  Range range_;
  std::deque<RowReader> readers_;
  bool works_on_codes_ = true;  // Each component is a plane of 8 or 10 bits.
  RowWriter writer_;
  LineBuffer<Sample> line_;
  LineBuffer<std::int16_t> scratch_;
  DeinterlaceScratch scratch_lines_{};

  // These describe the field in hand.
  FieldWindow window_;
  const motion::Grid<motion::Vector>* vectors_ = nullptr;
  std::array<Runs, kComponentCount> runs_;
};

}  // namespace itu
