// The one grid of times on which every frame of ituconform lies. Frame n, its "slot", starts n
// frame periods after the origin. The grid outlasts changes of input, new segments and seeks.
#pragma once

#include "elements/base/rate_converter.hpp"

namespace itu {

class OutputGrid {
 public:
  // Sets the frame rate. If it changes, the new grid starts where the last frame of the old one
  // ended.
  void set_rate(const Rational& rate);
  // The next frame belongs to a new segment.
  void end_segment() { origin_.reset(); }
  // After a flush the grid follows stream time, so that a picture has the time that it has when it
  // is played from the start. Otherwise it follows running time, so that the output has no uneven
  // step.
  void note_flush() { was_flushed_ = true; }

  [[nodiscard]] bool has_origin() const { return origin_.has_value(); }
  // Places the grid for the first frame of a segment, which starts at `first`.
  void start(const GstSegment& segment, const Rational& first, const Rational& input_rate);

  // This is the timestamp of slot zero, in nanoseconds. It may be negative.
  [[nodiscard]] const Rational& origin() const { return origin_.value(); }
  [[nodiscard]] FrameNumber first_free_slot() const { return first_free_slot_; }
  void use_slots_before(FrameNumber slot) { first_free_slot_ = std::max(first_free_slot_, slot); }

 private:
  [[nodiscard]] Rational period() const { return kSecond / rate_; }
  [[nodiscard]] Rational next_free_time() const { return origin() + first_free_slot_ * period(); }

  Rational rate_ = 1;
  std::optional<Rational> origin_;
  // These are the origin in stream time and in running time. They are set from the first frame on.
  std::optional<Rational> stream_origin_;
  std::optional<Rational> running_origin_;
  FrameNumber first_free_slot_ = 0;
  bool was_flushed_ = false;
};

}  // namespace itu
