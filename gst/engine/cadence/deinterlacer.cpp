// Collects the rows that the kernels need. The arithmetic is in kernels/loops.hpp.
#include "engine/cadence/deinterlacer.hpp"

namespace itu {
namespace {

// `at(field, down)` gives a row, counting from the middle field and from the missing row.
template <class Element, class RowAt>
RowsAround<Element> rows_around(const RowAt& at) {
  return {{at(0, -3), at(0, -1), at(0, 1), at(0, 3)},
          {at(-1, -2), at(-1, 0), at(-1, 2)},
          {at(1, -2), at(1, 0), at(1, 2)},
          {at(-2, -1), at(-2, 1)},
          {at(2, -1), at(2, 1)}};
}

}  // namespace

Deinterlacer::Deinterlacer(const FrameLayout& form, Range range)
    : form_{form},
      range_{range},
      writer_{form},
      line_{form.size.width},
      scratch_{form.size.width, 4} {
  for (int i = 0; i < 4; ++i) scratch_lines_.at(i) = scratch_.line(i).data();
  for (int field = 0; field <= 2 * FieldWindow::kReach; ++field) readers_.emplace_back(form, 8);
  for (int c = 0; c < kComponentCount; ++c) {
    if (form.layout.has(c) &&
        (!readers_[0].plane_of(c) || (form.layout.depth(c) != 8 && form.layout.depth(c) != 10)))
      works_on_codes_ = false;
  }
}

CodeLimits Deinterlacer::limits_of(int component) const {
  return video_data_limits(component == kAlpha ? Range::full : range_,
                           form_.layout.depth(component));
}

const Sample* Deinterlacer::missing_row(int c, int y, bool is_spatial_only) {
  const Size size = form_.size_of(c);
  const DeinterlaceRows around = rows_around<Sample>([&](int field, int down) -> const Sample* {
    return readers_[FieldWindow::kReach + field].row(c, row_in_field(y + down, size.height)).data();
  });
  const int depth = form_.layout.depth(c);
  const SampleSpan bounds{to_sample(limits_of(c).low, depth), to_sample(limits_of(c).high, depth)};
  const std::span<Sample> out = line_.line().first(size.width);
  if (is_spatial_only) {
    kernels_.interpolate(out, around, bounds);
  } else {
    kernels_.deinterlace(out, around, bounds, scratch_lines_);
  }
  return out.data();
}

void Deinterlacer::make_plane(int c, const FieldWindow& window, const TargetPlanes& frame,
                              RowSpan rows) const {
  const StageOutput::Plane codes = readers_[0].plane_of(c).value();
  const int plane = codes.index;
  const Size bytes = form_.layout.plane_bytes(plane, form_.size);
  const int step = form_.layout.subsampling(c).vertical;
  const CodeLimits limits = limits_of(c);
  auto* kernel =
      codes.type == ElementType::bytes ? kernels_.deinterlace_bytes : kernels_.deinterlace_words;
  for (int y = ceil_div(rows.first, step); y < ceil_div(rows.end, step); ++y) {
    const auto at = [&](int field, int down) {
      return window.pictures[FieldWindow::kReach + field].row(plane,
                                                              row_in_field(y + down, bytes.height));
    };
    const std::span out{frame.row(plane, y), static_cast<std::size_t>(bytes.width)};
    if (parity_of_row(y) == window.parity) {
      std::copy_n(at(0, 0), out.size(), out.begin());
    } else {
      kernel(out, rows_around<std::byte>(at), limits, scratch_lines_);
    }
  }
}

void Deinterlacer::make(const FieldWindow& window, const TargetPlanes& frame, RowSpan rows) {
  if (works_on_codes_ && !window.is_spatial_only) {
    for (int c = 0; c < kComponentCount; ++c) {
      if (form_.layout.has(c)) make_plane(c, window, frame, rows);
    }
    return;
  }
  for (std::size_t field = 0; field < readers_.size(); ++field) {
    readers_[field].start(window.pictures.at(field));
  }
  writer_.write(rows, frame, [&](int c, int y) -> const Sample* {
    return parity_of_row(y) == window.parity ? readers_[FieldWindow::kReach].row(c, y).data()
                                             : missing_row(c, y, window.is_spatial_only);
  });
}

}  // namespace itu
