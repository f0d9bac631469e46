#include "engine/verify/reference_frame.hpp"

#include <cstring>

#include "engine/testsignal/patterns.hpp"

namespace itu {
namespace {

Scene probe_scene(const Canvas& canvas) {
  Scene scene{canvas};
  design::probe(scene, {});
  return scene;
}

}  // namespace

ReferenceFrame::ReferenceFrame(const Canvas& canvas, const GstVideoInfo& layout)
    : size_{canvas.size},
      layout_{canvas.encoding.layout},
      renderer_{probe_scene(canvas)},
      bytes_(layout.size),
      reader_{canvas.encoding, canvas.size} {
  for (guint plane = 0; plane < layout.finfo->n_planes; ++plane) {
    planes_.data.at(plane) = &bytes_[layout.offset[plane]];
    planes_.stride.at(plane) = layout.stride[plane];
  }
  renderer_.draw(planes_, {}, {0, size_.height});

  std::vector<bool> is_used(size_.height);
  for (int plane = 0; plane < std::ssize(layout_.planes()); ++plane) {
    const Size bytes = layout_.plane_bytes(plane, size_);
    std::vector<int>& rows = stand_ins_.emplace_back();
    for (int y = 0; y < bytes.height; ++y) {
      // Rows of one field that are alike in one frame are so in all.
      const bool repeats =
          y >= 2 && std::memcmp(planes_.row(plane, y), planes_.row(plane, y - 2), bytes.width) == 0;
      rows.push_back(repeats ? rows[y - 2] : y);
      is_used[rows.back() * ceil_div(size_.height, bytes.height)] = true;
    }
  }
  for (const RowSpan rows : renderer_.moving_rows()) {
    for (int first = rows.first; first < rows.end; first += Renderer::kRowAlignment) {
      const int end = std::min(first + Renderer::kRowAlignment, rows.end);
      if (std::count(is_used.begin() + first, is_used.begin() + end, true) > 0)
        moving_stand_ins_.push_back({first, end});
    }
  }
}

bool ReferenceFrame::has_same_bytes(const SourcePlanes& planes) const {
  for (int plane = 0; plane < std::ssize(stand_ins_); ++plane) {
    const Size bytes = layout_.plane_bytes(plane, size_);
    for (int y = 0; y < bytes.height; ++y) {
      if (std::memcmp(planes.row(plane, y), planes_.row(plane, stand_ins_[plane][y]),
                      bytes.width) != 0)
        return false;
    }
  }
  return !stand_ins_.empty();
}

bool ReferenceFrame::has_same_samples(const SignalReader& picture) {
  reader_.start(as_source(planes_));
  for (int y = 0; y < size_.height; ++y) {
    for (int c = 0; c < picture.components(); ++c) {
      const int row = y / layout_.subsampling(c).vertical;
      if (!std::ranges::equal(picture.row(c, row), reader_.row(c, row))) return false;
    }
  }
  return true;
}

// Fillers and padding may differ where no sample does.
bool ReferenceFrame::matches(const SignalReader& picture, const SourcePlanes& planes,
                             FrameNumber frame) {
  for (const RowSpan rows : moving_stand_ins_) renderer_.draw(planes_, {frame, {}}, rows);
  if (has_same_bytes(planes)) return true;
  for (const RowSpan rows : renderer_.moving_rows()) renderer_.draw(planes_, {frame, {}}, rows);
  return has_same_samples(picture);
}

}  // namespace itu
