// Turns a decoded picture into a GStreamer buffer, cropped and the right way up.
#pragma once

#include "file/read/video/picture_format.hpp"

namespace itu::file {

struct PictureBuffer {
  Owned<GstBuffer> buffer;
  // Part of the picture was transparent, and has been composited over black.
  bool was_transparent = false;
};

// The buffer shares the decoder's memory where it can. The picture is copied if it must be widened
// or rotated, or if it has unusual strides and downstream takes no video meta.
PictureBuffer make_picture_buffer(const AVFrame& frame, const PictureFormat& format,
                                  bool takes_video_meta);

}  // namespace itu::file
