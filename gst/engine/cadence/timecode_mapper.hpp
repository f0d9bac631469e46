// Timecode for a stream whose frame rate changes.
#pragma once

#include "engine/cadence/cadence.hpp"
#include "engine/standard/timecode.hpp"

namespace itu {

struct RatedTimecode {
  Timecode label;
  Rational rate;

  [[nodiscard]] std::optional<FrameNumber> count() const {
    return TimecodeCounter{rate, label.drop_frame}.count_of(label);
  }
};

// Which picture of the input an output frame shows.
struct SourcePosition {
  std::optional<RatedTimecode> timecode;
  FrameNumber frame = 0;  // rises with the timecode, while that has no break
  int field = 0;          // within the frame
};

// The count at `rate` in the same second as the input's label, and as far into it.
FrameNumber matching_count(const RatedTimecode& in, int field, const TimecodeCounter& out);

// Starts beside the input's label, counts on at the new rate, and starts again at each break.
class TimecodeMapper {
 public:
  TimecodeMapper() = default;
  // Slot zero is at `phase` in a cycle of `cycle` frames, and the counts will be too.
  explicit TimecodeMapper(const Rational& rate, int cycle = 1, FrameNumber phase = 0)
      : rate_{rate}, cycle_{cycle}, phase_{phase} {}

  std::optional<Timecode> label(const SourcePosition& source, FrameNumber slot);

 private:
  Rational rate_ = 1;
  int cycle_ = 1;
  FrameNumber phase_ = 0;
  std::optional<FrameNumber> in_offset_;
  FrameNumber out_offset_ = 0;
};

}  // namespace itu
