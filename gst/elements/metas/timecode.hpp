// Reads and writes the timecode meta of buffers.
#pragma once

#include <gst/video/video.h>

#include "engine/cadence/timecode_mapper.hpp"

namespace itu {

std::optional<Timecode> timecode_of(GstBuffer* buffer);
// Also returns the meta's own frame rate, or `rate` if the meta has none. Returns nothing unless
// that rate is above 0 and at most 1000 frames/s.
std::optional<RatedTimecode> rated_timecode_of(GstBuffer* buffer, const Rational& rate);

// Returns false, and adds nothing, if GStreamer does not accept the label at the stream's rate.
bool add_timecode(GstBuffer* buffer, const Timecode& label, const GstVideoInfo& info);

// Makes the timecode of a writable buffer say whether the video has fields.
void set_timecode_scan(GstBuffer* buffer, bool has_fields);

}  // namespace itu
