// Caps of raw video. VideoCaps parses and checks fixed caps, and the functions make the open caps
// that pads offer.
#pragma once

#include <gst/video/video.h>

#include <initializer_list>

#include "elements/caps/colour_tags.hpp"
#include "elements/caps/fields.hpp"
#include "elements/wrappers/owned.hpp"
#include "engine/image/pixel_layout.hpp"

namespace itu {

// This boolean field is true on interlaced caps whose two fields are the segments of one
// progressive frame (PsF).
inline constexpr const char* kSegmentedField = "segmented-frame";

// Returns true unless the features name a kind of memory that we cannot map, such as GLMemory.
bool is_system_memory(const GstCapsFeatures* features);

class VideoCaps {
 public:
  // Throws Error for caps that are incomplete, too large or wrongly tagged.
  explicit VideoCaps(GstCaps* caps);

  [[nodiscard]] GstCaps* caps() const { return caps_.get(); }
  [[nodiscard]] const GstStructure* fields() const { return gst_caps_get_structure(caps(), 0); }
  // The colorimetry and chroma site in here include GStreamer's guesses, so use tags() for those.
  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  [[nodiscard]] const ColourTags& tags() const { return tags_; }
  [[nodiscard]] PixelLayout layout() const { return PixelLayout{info_.finfo->format}; }
  [[nodiscard]] Size frame_size() const { return {info_.width, info_.height}; }
  // The rate is in frames a second. It is zero for a variable rate, and for a still picture.
  [[nodiscard]] Rational frame_rate() const {
    // GstVideoInfo gives max-framerate as the rate of such a stream.
    if (GST_VIDEO_INFO_FLAG_IS_SET(&info_, GST_VIDEO_FLAG_VARIABLE_FPS)) return 0;
    return {info_.fps_n, std::max(info_.fps_d, 1)};
  }
  [[nodiscard]] Rational pixel_aspect() const { return {info_.par_n, std::max(info_.par_d, 1)}; }
  // Completes the colour tags, as resolve_colour() describes.
  [[nodiscard]] ResolvedColour resolved_colour(const ColourTags& overrides = {}) const {
    return resolve_colour(layout(), frame_size(), tags_, overrides);
  }
  [[nodiscard]] bool is_segmented() const;
  [[nodiscard]] bool is_in_system_memory() const { return in_system_memory_; }

 private:
  Owned<GstCaps> caps_;
  GstVideoInfo info_{};
  ColourTags tags_;
  bool in_system_memory_;
};

// These caps allow every raw format up to kMaxDimension, as frames or as alternate fields.
Owned<GstCaps> system_memory_caps();
// These are system_memory_caps(), followed by the same frames in any other kind of memory.
Owned<GstCaps> raw_video_caps();

// Returns a copy of the caps without those fields. With `only_system_memory`, the structures for
// other kinds of memory keep them.
Owned<GstCaps> without_fields(GstCaps* caps, std::initializer_list<const char*> fields,
                              bool only_system_memory = false);

}  // namespace itu
