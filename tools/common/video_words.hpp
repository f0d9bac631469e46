// Raw video, as people describe it.
#pragma once

#include <gst/gst.h>

#include <string>

#include "elements/caps/video_caps.hpp"

namespace tool {

// Such as "16:9" or "2.39:1". In BT.601 it is that of the middle 704 samples.
std::string shape_of(const itu::VideoCaps& video);
// Such as "progressive" or "top-field-first".
std::string scan_words(const itu::VideoCaps& video);
// Such as "25 frames/s" or "variable rate".
std::string rate_words(const itu::VideoCaps& video);
// All of it, in one line.
std::string describe(GstCaps* caps);

}  // namespace tool
