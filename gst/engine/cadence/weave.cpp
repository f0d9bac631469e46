// Copies the rows of one field as bytes, plane by plane.
#include "engine/cadence/weave.hpp"

#include <cstring>

namespace itu {

bool has_plain_rows(const GstVideoFormatInfo& format) {
  return !GST_VIDEO_FORMAT_INFO_IS_TILED(&format) && !GST_VIDEO_FORMAT_INFO_HAS_PALETTE(&format);
}

void Weaver::insert(const SourcePlanes& field, Parity parity, const TargetPlanes& frame) const {
  for (int plane = 0; plane < static_cast<int>(layout_.info().n_planes); ++plane) {
    const Size bytes = layout_.plane_bytes(plane, frame_);
    for (int y = parity == Parity::top ? 0 : 1; y < bytes.height; y += 2) {
      std::memcpy(frame.row(plane, y), field.row(plane, y / 2), bytes.width);
    }
  }
}

void Weaver::extract(const SourcePlanes& frame, Parity parity, const TargetPlanes& field) const {
  for (int plane = 0; plane < static_cast<int>(layout_.info().n_planes); ++plane) {
    const Size bytes = layout_.plane_bytes(plane, frame_);
    for (int y = 0; y < ceil_div(bytes.height, 2); ++y) {
      const int row = row_in_field(2 * y + (parity == Parity::top ? 0 : 1), bytes.height);
      std::memcpy(field.row(plane, y), frame.row(plane, row), bytes.width);
    }
  }
}

}  // namespace itu
