// Timecode labels, and the conversion between a label and a count of frames since midnight.
#pragma once

#include <gst/video/video.h>

#include <optional>
#include <string>
#include <string_view>

#include "engine/standard/frame_time.hpp"

namespace itu {

struct Timecode {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int frames = 0;
  bool drop_frame = false;
  friend constexpr bool operator==(const Timecode&, const Timecode&) = default;

  static Timecode from_gst(const GstVideoTimeCode& code);
  // The result owns nothing, and may be invalid. If it is interlaced, it labels the first field.
  [[nodiscard]] GstVideoTimeCode to_gst(int fps_n, int fps_d, bool is_interlaced = false) const;

  // Returns text such as 10:00:00:00, or 10:00:00;00 with drop-frame.
  [[nodiscard]] std::string to_string() const;
  // Accepts both forms, and also the dot and the comma with which GStreamer marks a first field. It
  // does not check the range of the numbers; TimecodeCounter::count_of() does that.
  static std::optional<Timecode> parse(std::string_view text);
};

// Counts frames from 00:00:00:00. The labels in a second are the frame rate rounded, at least one.
class TimecodeCounter {
 public:
  // Only 30/1.001 and 60/1.001 frames/s have drop-frame. At other rates `drop_frame` is ignored.
  TimecodeCounter(const Rational& rate, bool drop_frame);

  [[nodiscard]] int labels_per_second() const { return nominal_; }
  // A count outside the day wraps around at midnight, in either direction.
  [[nodiscard]] Timecode label_of(FrameNumber count) const;
  // Returns nothing if no frame has that label. The label's own drop_frame flag is ignored.
  [[nodiscard]] std::optional<FrameNumber> count_of(const Timecode& label) const;
  // Returns the count whose label stands for a time of day, to the nearest frame.
  [[nodiscard]] FrameNumber count_at(Nanoseconds since_midnight) const;

  friend bool operator==(const TimecodeCounter&, const TimecodeCounter&) = default;

 private:
  [[nodiscard]] GstVideoTimeCode to_gst(Timecode label) const;

  int nominal_;
  bool drop_frame_;
};

}  // namespace itu
