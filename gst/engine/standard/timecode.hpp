// Timecode labels, and how they count frames.
#pragma once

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

  // 10:00:00:00, or 10:00:00;00 with drop-frame.
  [[nodiscard]] std::string to_string() const;
  // Takes either form, and GStreamer's dot and comma for a first field, whatever the numbers.
  static std::optional<Timecode> parse(std::string_view text);
};

// Counts from midnight, and starts again at the next.
class TimecodeCounter {
 public:
  // Only 30/1.001 and 60/1.001 can drop labels; at other rates `drop_frame` is ignored.
  TimecodeCounter(const Rational& rate, bool drop_frame);

  [[nodiscard]] int labels_per_second() const { return nominal_; }
  [[nodiscard]] Timecode label_of(FrameNumber count) const;
  // Empty if no frame has that label.
  [[nodiscard]] std::optional<FrameNumber> count_of(const Timecode& label) const;
  // The count whose label is nearest to a time of day.
  [[nodiscard]] FrameNumber count_at(Nanoseconds since_midnight) const;

  friend bool operator==(const TimecodeCounter&, const TimecodeCounter&) = default;

 private:
  int nominal_;
  int dropped_;  // at the start of each minute but every tenth
};

}  // namespace itu
