// A stream's frame rate and scan as one value, and caps for the elements that change them.
#pragma once

#include <optional>

#include "elements/caps/video_caps.hpp"
#include "engine/standard/system.hpp"

namespace itu {

struct Timing {
  Rational rate;  // It is in frames a second, even if the fields alternate.
  GstVideoInterlaceMode mode = GST_VIDEO_INTERLACE_MODE_PROGRESSIVE;
  std::optional<FieldOrder> order{};  // It is empty if the caps give no field order.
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

  // Returns a copy of fixed caps with this timing. Throws Error if caps cannot hold the rate.
  [[nodiscard]] Owned<GstCaps> applied_to(GstCaps* caps) const;
};

// Returns the same caps at any rate and in any scan, first as frames and then as alternate fields.
Owned<GstCaps> with_any_timing(GstCaps* caps);

// These caps allow every format whose rows can be split into two fields. See has_plain_rows().
Owned<GstCaps> plain_row_caps();

void prefer_progressive(GstStructure* fields);

// Replaces a fixed frame rate with the list of its multiples by `factors`. If the rate is not
// fixed, or is zero, the field is removed, which allows any rate.
void allow_rates(GstStructure* fields, std::span<const Rational> factors);

}  // namespace itu
