// A break in the input's timecode shows as a change of the offset between its count and its frames.
#include "engine/cadence/timecode_mapper.hpp"

namespace itu {

FrameNumber matching_count(const RatedTimecode& in, int field, const TimecodeCounter& out) {
  const Rational frames{(2 * Int128{in.label.frames} + field) * out.labels_per_second(),
                        2 * Int128{TimecodeCounter{in.rate, false}.labels_per_second()}};
  // Count back from the last label of the second, because drop-frame never skips that one.
  Timecode last = in.label;
  last.frames = out.labels_per_second() - 1;
  FrameNumber count =
      out.count_of(last).value_or(0) - last.frames - static_cast<FrameNumber>((-frames).round());
  // A label that drop-frame skips becomes the first one of its second.
  while (frames * 2 < last.frames && out.label_of(count).seconds != last.seconds) ++count;
  return count;
}

std::optional<Timecode> next_timecode(const std::optional<Timecode>& label, const Rational& rate) {
  if (!label) return std::nullopt;
  const TimecodeCounter counter{rate, label->drop_frame};
  return counter.label_of(counter.count_of(*label).value_or(0) + 1);
}

std::optional<Timecode> TimecodeMapper::label(const SourcePosition& source, FrameNumber slot) {
  const std::optional<FrameNumber> count =
      source.timecode ? source.timecode->count() : std::nullopt;
  if (!count) return std::nullopt;
  const RatedTimecode& in = source.timecode.value();
  // Drop-frame and whole-number rates both follow real time. To keep that, the output uses
  // drop-frame where its rate has it. A cadence from a whole-number rate stays non-drop.
  const TimecodeCounter counter{rate_, in.label.drop_frame || (in.rate.den() == 1 && cycle_ == 1)};
  if (in_offset_ != *count - source.frame) {
    in_offset_ = *count - source.frame;
    out_offset_ = matching_count(in, source.field, counter) - slot;
    out_offset_ += modulo(phase_ - out_offset_ + cycle_ / 2, cycle_) - cycle_ / 2;
  }
  return counter.label_of(slot + out_offset_);
}

}  // namespace itu
