// Makes the output's timecode for a stream whose frame rate is converted.
#pragma once

#include "engine/cadence/cadence.hpp"
#include "engine/standard/timecode.hpp"

namespace itu {

struct RatedTimecode {
  Timecode label;
  Rational rate;

  // Returns the frames since 00:00:00:00, or nothing if the label does not exist at this rate.
  [[nodiscard]] std::optional<FrameNumber> count() const {
    return TimecodeCounter{rate, label.drop_frame}.count_of(label);
  }
};

// Identifies the input picture that an output frame shows.
struct SourcePosition {
  std::optional<RatedTimecode> timecode;
  FrameNumber frame = 0;  // This rises in step with the timecode, until the timecode has a break.
  int field = 0;          // This counts the fields within that frame, from zero.
};

// Returns the count of `out` that is in the same second as the input's field, and as far into it.
FrameNumber matching_count(const RatedTimecode& in, int field, const TimecodeCounter& out);

// Returns the label after `label`, if there is one.
std::optional<Timecode> next_timecode(const std::optional<Timecode>& label, const Rational& rate);

// Starts at matching_count(), and counts on at the output's rate. It starts again at each break in
// the input's timecode.
class TimecodeMapper {
 public:
  TimecodeMapper() = default;
  // Output frame zero is at position `phase` in a cadence of `cycle` frames. The timecode is moved
  // to the nearest count with that phase, so that A frames fall on multiples of `cycle`.
  explicit TimecodeMapper(const Rational& rate, int cycle = 1, FrameNumber phase = 0)
      : rate_{rate}, cycle_{cycle}, phase_{phase} {}

  // Returns the label of output frame number `slot`, or nothing if the source has no valid label.
  std::optional<Timecode> label(const SourcePosition& source, FrameNumber slot);

 private:
  Rational rate_ = 1;
  int cycle_ = 1;
  FrameNumber phase_ = 0;
  std::optional<FrameNumber> in_offset_;
  FrameNumber out_offset_ = 0;
};

}  // namespace itu
