// Timecode labels on buffers.
#pragma once

#include <gst/video/video.h>

#include "engine/cadence/timecode_mapper.hpp"

namespace itu {

std::optional<Timecode> timecode_of(GstBuffer* buffer);
// With the rate that it states, or else `rate`.
std::optional<RatedTimecode> rated_timecode_of(GstBuffer* buffer, const Rational& rate);

// False if GStreamer has no timecode at the stream's rate.
bool add_timecode(GstBuffer* buffer, const Timecode& label, const GstVideoInfo& info);

}  // namespace itu
