// GstVideoTimeCode validates and prints labels, and does the arithmetic of drop-frame. The comments
// say where it is wrong for us, and tests/check/standard/timecode_test.cpp shows each case.
#include "engine/standard/timecode.hpp"

#include <algorithm>
#include <charconv>
#include <memory>

namespace itu {

Timecode Timecode::from_gst(const GstVideoTimeCode& code) {
  return {static_cast<int>(code.hours), static_cast<int>(code.minutes),
          static_cast<int>(code.seconds), static_cast<int>(code.frames),
          (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0};
}

GstVideoTimeCode Timecode::to_gst(int fps_n, int fps_d, bool is_interlaced) const {
  const int flags = (drop_frame ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : 0) |
                    (is_interlaced ? GST_VIDEO_TIME_CODE_FLAGS_INTERLACED : 0);
  GstVideoTimeCode code{};
  gst_video_time_code_init(&code, fps_n, fps_d, nullptr, static_cast<GstVideoTimeCodeFlags>(flags),
                           hours, minutes, seconds, frames, is_interlaced ? 1 : 0);
  return code;
}

std::string Timecode::to_string() const {
  const GstVideoTimeCode code = to_gst(0, 1);
  const std::unique_ptr<char, void (*)(void*)> text{gst_video_time_code_to_string(&code), g_free};
  return text.get();
}

// GStreamer's parser reads two digits and ignores the rest, so it takes frame 100 for frame 10.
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

// GStreamer rejects rates such as 25/2 and 48000/1001, so it only ever sees the rounded rate.
TimecodeCounter::TimecodeCounter(const Rational& rate, bool drop_frame)
    : nominal_{std::max(static_cast<int>(rate.round()), 1)},
      drop_frame_{drop_frame && (rate == over_1001(30) || rate == over_1001(60))} {}

GstVideoTimeCode TimecodeCounter::to_gst(Timecode label) const {
  label.drop_frame = drop_frame_;
  return drop_frame_ ? label.to_gst(1000 * nominal_, 1001) : label.to_gst(nominal_, 1);
}

// GStreamer does not wrap a negative count to the day before. Its arithmetic also overflows from
// 49711 frames/s, which a file can state, so we do the simple non-drop case here and below.
Timecode TimecodeCounter::label_of(FrameNumber count) const {
  const FrameNumber day = count_of({23, 59, 59, nominal_ - 1}).value() + 1;
  count -= floor_div(count, day) * day;
  if (!drop_frame_) {
    const auto seconds = static_cast<int>(count / nominal_);
    return {seconds / 3600, seconds / 60 % 60, seconds % 60, static_cast<int>(count % nominal_)};
  }
  GstVideoTimeCode code = to_gst({});
  gst_video_time_code_add_frames(&code, count);
  return Timecode::from_gst(code);
}

std::optional<FrameNumber> TimecodeCounter::count_of(const Timecode& label) const {
  const GstVideoTimeCode code = to_gst(label);
  if (!gst_video_time_code_is_valid(&code)) return std::nullopt;
  if (drop_frame_) return gst_video_time_code_frames_since_daily_jam(&code);
  return FrameNumber{nominal_} * (3600 * label.hours + 60 * label.minutes + label.seconds) +
         label.frames;
}

// GStreamer copies the clock's digits into the label, which with drop-frame can be frames off.
FrameNumber TimecodeCounter::count_at(Nanoseconds since_midnight) const {
  const Rational rate = drop_frame_ ? over_1001(nominal_) : Rational{nominal_};
  return static_cast<FrameNumber>((Rational{since_midnight, kSecond} * rate).round());
}

}  // namespace itu
