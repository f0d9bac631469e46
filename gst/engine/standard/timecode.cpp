#include "engine/standard/timecode.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>

#include "engine/standard/systems.hpp"

namespace itu {

std::string Timecode::to_string() const {
  std::array<char, 64> label{};
  std::snprintf(label.data(), label.size(), "%02d:%02d:%02d%c%02d", hours, minutes, seconds,
                drop_frame ? ';' : ':', frames);
  return label.data();
}

std::optional<Timecode> Timecode::parse(std::string_view text) {
  Timecode label;
  for (int* field : {&label.hours, &label.minutes, &label.seconds, &label.frames}) {
    if (field != &label.hours) {
      if (text.find_first_of(":;.,") != 0) return std::nullopt;
      label.drop_frame = text[0] == ';' || text[0] == ',';
      text.remove_prefix(1);
    }
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), *field);
    if (error != std::errc{} || text[0] == '-') return std::nullopt;
    text.remove_prefix(end - text.data());
  }
  return text.empty() ? std::optional{label} : std::nullopt;
}

TimecodeCounter::TimecodeCounter(const Rational& rate, bool drop_frame)
    : nominal_{std::max(static_cast<int>(rate.round()), 1)},
      dropped_{drop_frame && (rate == over_1001(30) || rate == over_1001(60)) ? nominal_ / 15 : 0} {
}

Timecode TimecodeCounter::label_of(FrameNumber count) const {
  const FrameNumber minute = FrameNumber{60} * nominal_ - dropped_;
  const FrameNumber ten_minutes = 10 * minute + dropped_;
  const FrameNumber day = 144 * ten_minutes;
  count -= floor_div(count, day) * day;
  const FrameNumber short_minutes =
      count / ten_minutes * 9 + std::max<FrameNumber>(count % ten_minutes - dropped_, 0) / minute;
  const FrameNumber label = count + short_minutes * dropped_;
  const auto seconds = static_cast<int>(label / nominal_);
  return {seconds / 3600, seconds / 60 % 60, seconds % 60, static_cast<int>(label % nominal_),
          dropped_ != 0};
}

std::optional<FrameNumber> TimecodeCounter::count_of(const Timecode& label) const {
  const FrameNumber minutes = FrameNumber{60} * label.hours + label.minutes;
  const FrameNumber count = (minutes * 60 + label.seconds) * nominal_ + label.frames -
                            (minutes - minutes / 10) * dropped_;
  Timecode same = label_of(count);
  same.drop_frame = label.drop_frame;
  return same == label ? std::optional{count} : std::nullopt;
}

FrameNumber TimecodeCounter::count_at(Nanoseconds since_midnight) const {
  const Rational rate = dropped_ != 0 ? over_1001(nominal_) : Rational{nominal_};
  return static_cast<FrameNumber>((Rational{since_midnight, kSecond} * rate).round());
}

}  // namespace itu
