// What we read of a QuickTime file ourselves: its length, its timecode track, and the colour, field
// and pixel tags of uncompressed video.
#pragma once

#include <gst/video/video.h>

#include <cstdint>
#include <istream>
#include <optional>

namespace tool {

struct TimecodeTrack {
  std::uint32_t first_frame = 0;  // since midnight
  int labels_a_second = 0;
  bool drops_frames = false;

  // Of a frame of the video, counted from zero. Empty if the video's rate is not the track's, or a
  // multiple of it.
  [[nodiscard]] std::optional<GstVideoTimeCode> label(const GstVideoInfo& video,
                                                      std::uint64_t frame) const;
};

struct MovieLength {
  GstClockTime time = 0;
  // Where the file states it.
  std::streamoff offset = 0;
  int bytes = 0;
};

struct QuickTimeTags {
  // These three are of the first v210 or 2vuy track.
  std::optional<GstVideoColorimetry> colorimetry;
  std::optional<GstVideoFieldOrder> field_order;
  std::optional<std::pair<int, int>> pixel_aspect;
  std::optional<TimecodeTrack> timecode;
  // Empty for a file in fragments.
  std::optional<MovieLength> length;

  // Any other kind of file has none.
  static QuickTimeTags read(std::istream& file);
  void apply_to(GstCaps* caps) const;
};

}  // namespace tool
