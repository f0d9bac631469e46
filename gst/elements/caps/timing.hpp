// The fields of caps that say when a stream's pictures and their rows are shown.
#pragma once

#include <optional>

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"

namespace itu {

struct Timing {
  Rational rate;
  GstVideoInterlaceMode mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  std::optional<FieldOrder> order{};
  bool is_segmented = false;
  friend bool operator==(const Timing&, const Timing&) = default;

  static Timing interlaced(const Rational& rate, FieldOrder order) {
    return {rate, GST_VIDEO_INTERLACE_MODE_INTERLEAVED, order};
  }
  static Timing segmented(const Rational& rate) {
    return {rate, GST_VIDEO_INTERLACE_MODE_INTERLEAVED, FieldOrder::top_first, true};
  }
  static Timing of(const VideoCaps& caps);

  [[nodiscard]] bool is_progressive() const { return mode == GST_VIDEO_INTERLACE_MODE_PROGRESSIVE; }
  [[nodiscard]] bool is_alternate() const { return mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE; }
  [[nodiscard]] Timing at(const Rational& new_rate) const {
    return {new_rate, mode, order, is_segmented};
  }

  // A copy of fixed caps, with this timing. Throws Error if caps cannot hold the rate.
  [[nodiscard]] Owned<GstCaps> applied_to(GstCaps* caps) const;
};

// The same pictures at any rate and in any scan, as frames and then as alternate fields.
Owned<GstCaps> with_any_timing(GstCaps* caps);

// Every format whose fields can be taken apart.
Owned<GstCaps> plain_row_caps();

void prefer_progressive(GstStructure* fields);

// If the structure has one frame rate, it gets those multiples of it. Otherwise it gets any.
void allow_rates(GstStructure* fields, std::span<const Rational> factors);

std::string rate_text(const Rational& rate);

}  // namespace itu
