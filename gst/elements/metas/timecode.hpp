// Timecode labels on buffers.
#pragma once

#include <gst/video/video.h>

#include "standard/timecode.hpp"

namespace itu {

std::optional<Timecode> timecode_of(GstBuffer* buffer);

// False if GStreamer has no timecode at the stream's rate.
bool add_timecode(GstBuffer* buffer, const Timecode& label, const GstVideoInfo& info);

}  // namespace itu
