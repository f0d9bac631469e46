// Describes raw video in the words that people use.
#pragma once

#include <string>

#include "elements/caps/video_caps.hpp"

namespace tool {

// Returns text such as "16:9" or "2.39:1". For BT.601 video it describes the middle 704 samples.
std::string aspect_ratio_text(const itu::VideoCaps& video);
// Returns text such as "progressive" or "top-field-first".
std::string scan_text(const itu::VideoCaps& video);
// Returns text such as "25 frames/s" or "variable rate".
std::string frame_rate_text(const itu::VideoCaps& video);
// Returns one line with the size, format, aspect ratio, scan, frame rate and colour tags.
std::string caps_text(GstCaps* caps);

}  // namespace tool
