#include "elements/metas/timecode.hpp"

namespace itu {

std::optional<Timecode> timecode_of(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (meta == nullptr) return std::nullopt;
  const GstVideoTimeCode& code = meta->tc;
  return Timecode{static_cast<int>(code.hours), static_cast<int>(code.minutes),
                  static_cast<int>(code.seconds), static_cast<int>(code.frames),
                  (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0};
}

std::optional<RatedTimecode> rated_timecode_of(GstBuffer* buffer, const Rational& rate) {
  constexpr int kMostLabels = 1000;
  const std::optional<Timecode> label = timecode_of(buffer);
  if (!label) return std::nullopt;
  const GstVideoTimeCodeConfig& config = gst_buffer_get_video_time_code_meta(buffer)->tc.config;
  const Rational own =
      config.fps_n > 0 && config.fps_d > 0 ? Rational{config.fps_n, config.fps_d} : rate;
  return own > 0 && own <= kMostLabels ? std::optional{RatedTimecode{*label, own}} : std::nullopt;
}

bool add_timecode(GstBuffer* buffer, const Timecode& label, const GstVideoInfo& info) {
  const bool interlaced = GST_VIDEO_INFO_IS_INTERLACED(&info);
  GstVideoTimeCode code{};
  code.config.fps_n = info.fps_n;
  code.config.fps_d = info.fps_d;
  code.config.flags = static_cast<GstVideoTimeCodeFlags>(
      (label.drop_frame ? GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME : 0) |
      (interlaced ? GST_VIDEO_TIME_CODE_FLAGS_INTERLACED : 0));
  code.hours = label.hours;
  code.minutes = label.minutes;
  code.seconds = label.seconds;
  code.frames = label.frames;
  code.field_count = interlaced ? 1 : 0;
  return info.fps_n > 0 && gst_video_time_code_is_valid(&code) &&
         gst_buffer_add_video_time_code_meta(buffer, &code) != nullptr;
}

}  // namespace itu
