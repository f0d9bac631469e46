// Copies samples for which GStreamer has no format into one of its 16-bit formats.
#pragma once

#include "engine/image/pixel_layout.hpp"
#include "file/read/video/picture_format.hpp"

namespace itu::file {

// Returns the byte offset of a component's first sample. GStreamer's value for P016's Cr is wrong.
inline int offset_in_row(const GstVideoFormatInfo& format, int component) {
  if (format.format == GST_VIDEO_FORMAT_P016_LE && component == 2) return 2;
  return static_cast<int>(format.poffset[component]);
}

// Writes the visible part, without rotating it. Every value keeps its level. Chroma is interpolated
// linearly where the output has more of it. Returns true if it composited transparent pixels.
bool widen(const AVFrame& frame, const PictureFormat& format, const TargetPlanes& target);

}  // namespace itu::file
