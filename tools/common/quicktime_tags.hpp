// The colour and field tags of uncompressed QuickTime video, which qtdemux replaces by guesses.
#pragma once

#include <gst/video/video.h>

#include <istream>
#include <optional>

namespace tool {

struct QuickTimeTags {
  std::optional<GstVideoColorimetry> colorimetry;
  std::optional<GstVideoFieldOrder> field_order;

  // Of the first v210 or 2vuy track. Any other file has none.
  static QuickTimeTags read(std::istream& file);
  void apply_to(GstCaps* caps) const;
};

}  // namespace tool
