// A motion-adaptive deinterlacer. It makes a frame from one field and the fields around it in time.
#pragma once

#include <deque>

#include "engine/cadence/cadence.hpp"
#include "engine/cadence/kernels/kernels.hpp"
#include "engine/image/rows.hpp"

namespace itu {

// The pictures that hold five successive fields. Where the stream starts or ends, the caller
// replaces a missing field with another of the same parity.
struct FieldWindow {
  static constexpr int kReach = 2;

  std::array<SourcePlanes, 2 * kReach + 1> pictures;
  Parity parity = Parity::top;   // This is the parity of the middle field.
  bool is_spatial_only = false;  // If this is set, only the middle field is used.
};

// Only one thread may use an instance at a time.
class Deinterlacer {
 public:
  // Interpolated samples are clipped to the video data codes of `range`.
  Deinterlacer(const FrameLayout& form, Range range);

  // Writes those rows of the frame. The middle field's own rows are copied unchanged.
  void make(const FieldWindow& window, const TargetPlanes& frame, RowSpan rows);

 private:
  const Sample* missing_row(int component, int y, bool is_spatial_only);
  void make_plane(int component, const FieldWindow& window, const TargetPlanes& frame,
                  RowSpan rows) const;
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
};

}  // namespace itu
