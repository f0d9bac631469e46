// Renders the reference frame, and compares frames with it.
#include "engine/verify/reference_frame.hpp"

#include <cstring>

#include "engine/testsignal/patterns.hpp"

namespace itu {
namespace {

Scene test_chart_scene(const Canvas& canvas) {
  Scene scene{canvas};
  builders::test_chart(scene, {});
  return scene;
}

}  // namespace

ReferenceFrame::ReferenceFrame(const Canvas& canvas, const GstVideoInfo& layout)
    : renderer_{test_chart_scene(canvas)},
      bytes_(layout.size),
      reader_{canvas.encoding, canvas.size} {
  for (guint plane = 0; plane < layout.finfo->n_planes; ++plane) {
    planes_.data.at(plane) = &bytes_[layout.offset[plane]];
    planes_.stride.at(plane) = layout.stride[plane];
  }
  renderer_.draw(planes_, {}, {0, canvas.size.height});

  std::vector<bool> is_used(canvas.size.height);
  for (int plane = 0; plane < std::ssize(canvas.encoding.layout.planes()); ++plane) {
    const Size bytes = canvas.encoding.layout.plane_bytes(plane, canvas.size);
    std::vector<int>& rows = equal_rows_.emplace_back();
    for (int y = 0; y < bytes.height; ++y) {
      // Two rows of a field that are equal in one frame are equal in every frame.
      const bool repeats =
          y >= 2 && std::memcmp(planes_.row(plane, y), planes_.row(plane, y - 2), bytes.width) == 0;
      rows.push_back(repeats ? rows[y - 2] : y);
      is_used[rows.back() * ceil_div(canvas.size.height, bytes.height)] = true;
    }
  }
  for (const RowSpan rows : renderer_.moving_rows()) {
    for (int first = rows.first; first < rows.end; first += Renderer::kRowAlignment) {
      const int end = std::min(first + Renderer::kRowAlignment, rows.end);
      if (std::count(is_used.begin() + first, is_used.begin() + end, true) > 0)
        rows_to_redraw_.push_back({first, end});
    }
  }
}

bool ReferenceFrame::has_same_bytes(const SourcePlanes& planes) const {
  for (int plane = 0; plane < std::ssize(equal_rows_); ++plane) {
    const Size bytes = reader_.encoding().layout.plane_bytes(plane, reader_.size());
    for (int y = 0; y < bytes.height; ++y) {
      if (std::memcmp(planes.row(plane, y), planes_.row(plane, equal_rows_[plane][y]),
                      bytes.width) != 0)
        return false;
    }
  }
  return !equal_rows_.empty();
}

bool ReferenceFrame::has_same_samples(const SignalReader& picture) {
  reader_.start(as_source(planes_));
  for (int y = 0; y < reader_.size().height; ++y) {
    for (int c = 0; c < picture.components(); ++c) {
      const int row = y / reader_.encoding().layout.subsampling(c).vertical;
      if (!std::ranges::equal(picture.row(c, row), reader_.row(c, row))) return false;
    }
  }
  return true;
}

bool ReferenceFrame::matches(const SignalReader& picture, const SourcePlanes& planes,
                             FrameNumber frame) {
  for (const RowSpan rows : rows_to_redraw_) renderer_.draw(planes_, {frame, {}}, rows);
  if (has_same_bytes(planes)) return true;
  // The bytes may differ only in filler bits and padding, so the samples decide.
  for (const RowSpan rows : renderer_.moving_rows()) renderer_.draw(planes_, {frame, {}}, rows);
  return has_same_samples(picture);
}

}  // namespace itu
