// Raw video caps: fixed ones read and checked, and the sets that pads offer.
#pragma once

#include <gst/video/video.h>

#include <initializer_list>
#include <string>
#include <vector>

#include "elements/caps/colour_tags.hpp"
#include "elements/wrappers/owned.hpp"
#include "engine/image/pixel_layout.hpp"

namespace itu {

// True on interlaced caps whose two fields are the segments of one progressive frame.
inline constexpr const char* kSegmentedField = "segmented-frame";

class VideoCaps {
 public:
  // Throws Error for caps that are incomplete, too large or wrongly tagged.
  explicit VideoCaps(GstCaps* caps);

  [[nodiscard]] GstCaps* caps() const { return caps_.get(); }
  [[nodiscard]] const GstStructure* fields() const { return gst_caps_get_structure(caps(), 0); }
  // Its colorimetry and chroma site hold GStreamer's guesses. Use tags().
  [[nodiscard]] const GstVideoInfo& info() const { return info_; }
  [[nodiscard]] const ColourTags& tags() const { return tags_; }
  [[nodiscard]] PixelLayout layout() const { return PixelLayout{info_.finfo->format}; }
  [[nodiscard]] Size frame_size() const { return {info_.width, info_.height}; }
  // Zero if it is variable, or for a single picture.
  [[nodiscard]] Rational frame_rate() const { return {info_.fps_n, std::max(info_.fps_d, 1)}; }
  [[nodiscard]] Rational pixel_aspect() const { return {info_.par_n, std::max(info_.par_d, 1)}; }
  [[nodiscard]] ResolvedColour read(const ColourTags& overrides = {}) const {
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

// True unless the features name a memory that we cannot map.
bool is_system_memory(const GstCapsFeatures* features);

// Every raw format up to the size limit, in frames or alternate fields.
Owned<GstCaps> system_memory_caps();
// Those, and then the same in any other memory.
Owned<GstCaps> raw_video_caps();

// In structures of system memory only, if `only_system_memory`.
Owned<GstCaps> without_fields(GstCaps* caps, std::initializer_list<const char*> fields,
                              bool only_system_memory = false);

// A field's value as a user would type it. The field must be there.
std::string field_text(const GstStructure* structure, const char* field);

// Each field that keeps two structures from intersecting, as in "framerate is 48/1, not 50/1".
std::vector<std::string> conflicting_fields(const GstStructure* offered,
                                            const GstStructure* wanted);

// The fewest of those between the first of `offered` and any of `wanted`, after a colon. Empty if
// there are none.
std::string describe_caps_conflict(GstCaps* offered, GstCaps* wanted);

// The strings that a field allows; none if it is missing.
std::vector<const char*> allowed_strings(const GstStructure* structure, const char* field);

}  // namespace itu
