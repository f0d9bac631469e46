// Pairs the pixel formats of FFmpeg and GStreamer that have the same layout in memory.
#pragma once

#include <gst/video/video.h>

#include "file/libav.hpp"

namespace itu::file {

// Each returns its library's value for "unknown" if there is no such format.
GstVideoFormat same_layout(AVPixelFormat format);
AVPixelFormat same_layout(GstVideoFormat format);

}  // namespace itu::file
