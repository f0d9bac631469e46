// Collects the rows that the kernels need. The arithmetic is in kernels/loops.hpp.
#include "engine/cadence/deinterlacer.hpp"

namespace itu {

Deinterlacer::Deinterlacer(const FrameLayout& form, Range range)
    : form_{form}, range_{range}, writer_{form}, line_{form.size.width} {
  for (int field = 0; field <= 2 * FieldWindow::kReach; ++field) readers_.emplace_back(form, 8);
}

const Sample* Deinterlacer::missing_row(int c, int y, bool is_spatial_only) {
  const Size size = form_.size_of(c);
  const auto at = [&](int field, int down) -> const Sample* {
    return readers_[FieldWindow::kReach + field].row(c, row_in_field(y + down, size.height)).data();
  };
  const int depth = form_.layout.depth(c);
  const CodeLimits codes = video_data_limits(c == kAlpha ? Range::full : range_, depth);
  const SampleSpan bounds{to_sample(codes.low, depth), to_sample(codes.high, depth)};
  const std::span<Sample> out = line_.line().first(size.width);
  DeinterlaceRows around{{at(0, -3), at(0, -1), at(0, 1), at(0, 3)}, {}, {}, {}, {}};
  if (is_spatial_only) {
    kernels_.interpolate(out, around, bounds);
    return out.data();
  }
  around.before = {at(-1, -2), at(-1, 0), at(-1, 2)};
  around.after = {at(1, -2), at(1, 0), at(1, 2)};
  around.two_before = {at(-2, -1), at(-2, 1)};
  around.two_after = {at(2, -1), at(2, 1)};
  kernels_.deinterlace(out, around, bounds);
  return out.data();
}

void Deinterlacer::make(const FieldWindow& window, const TargetPlanes& frame, RowSpan rows) {
  for (std::size_t field = 0; field < readers_.size(); ++field) {
    readers_[field].start(window.pictures.at(field));
  }
  writer_.write(rows, frame, [&](int c, int y) -> const Sample* {
    return parity_of_row(y) == window.parity ? readers_[FieldWindow::kReach].row(c, y).data()
                                             : missing_row(c, y, window.is_spatial_only);
  });
}

}  // namespace itu
