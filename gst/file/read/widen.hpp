// Copies samples for which GStreamer has no format into one of its 16-bit formats.
#pragma once

#include "convert/pixel_layout.hpp"
#include "file/read/picture_format.hpp"

namespace itu::file {

// Writes the part that is shown, still upright. Every value keeps its level. Chroma is interpolated
// linearly where the new format has more of it. True if it composited anything transparent.
bool widen(const AVFrame& frame, const PictureFormat& format, const TargetPlanes& target);

}  // namespace itu::file
