// Converts between Timecode and GstVideoTimeCodeMeta.
#include "elements/metas/timecode.hpp"

namespace itu {

std::optional<Timecode> timecode_of(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (meta == nullptr) return std::nullopt;
  return Timecode::from_gst(meta->tc);
}

std::optional<RatedTimecode> rated_timecode_of(GstBuffer* buffer, const Rational& rate) {
  constexpr int kMaxRate = 1000;
  const std::optional<Timecode> label = timecode_of(buffer);
  if (!label) return std::nullopt;
  const GstVideoTimeCodeConfig& config = gst_buffer_get_video_time_code_meta(buffer)->tc.config;
  const Rational own =
      config.fps_n > 0 && config.fps_d > 0 ? Rational{config.fps_n, config.fps_d} : rate;
  return own > 0 && own <= kMaxRate ? std::optional{RatedTimecode{*label, own}} : std::nullopt;
}

bool add_timecode(GstBuffer* buffer, const Timecode& label, const GstVideoInfo& info) {
  const GstVideoTimeCode code =
      label.to_gst(info.fps_n, info.fps_d, GST_VIDEO_INFO_IS_INTERLACED(&info));
  return info.fps_n > 0 && gst_video_time_code_is_valid(&code) &&
         gst_buffer_add_video_time_code_meta(buffer, &code) != nullptr;
}

void set_timecode_scan(GstBuffer* buffer, bool has_fields) {
  GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (meta == nullptr) return;
  const unsigned others = meta->tc.config.flags & ~GST_VIDEO_TIME_CODE_FLAGS_INTERLACED;
  meta->tc.config.flags = static_cast<GstVideoTimeCodeFlags>(
      others | (has_fields ? GST_VIDEO_TIME_CODE_FLAGS_INTERLACED : 0));
  meta->tc.field_count = has_fields ? 1 : 0;
}

}  // namespace itu
