// Makes a GStreamer buffer of a decoded picture.
#pragma once

#include "file/read/picture_format.hpp"

namespace itu::file {

struct PictureBuffer {
  Owned<GstBuffer> buffer;
  // Some of it was transparent, and has been composited over black.
  bool was_transparent = false;
};

// The buffer shares the decoder's memory, unless the picture must be widened or turned, or has
// strides that downstream cannot be told of because it takes no video meta.
PictureBuffer make_picture_buffer(const AVFrame& frame, const PictureFormat& format,
                                  bool takes_video_meta);

}  // namespace itu::file
