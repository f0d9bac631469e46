// Copies samples for which GStreamer has no format into one of its 16-bit formats.
#pragma once

#include "engine/image/pixel_layout.hpp"
#include "file/read/picture_format.hpp"

namespace itu::file {

// Of a component's first sample in its row, in bytes. GStreamer's own figure for P016's Cr is
// wrong.
inline int offset_in_row(const GstVideoFormatInfo& format, int component) {
  if (format.format == GST_VIDEO_FORMAT_P016_LE && component == 2) return 2;
  return static_cast<int>(format.poffset[component]);
}

// Writes the part that is shown, still upright. Every value keeps its level. Chroma is interpolated
// linearly where the new format has more of it. True if it composited anything transparent.
bool widen(const AVFrame& frame, const PictureFormat& format, const TargetPlanes& target);

}  // namespace itu::file
