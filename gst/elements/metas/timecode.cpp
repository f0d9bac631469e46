// Converts between Timecode and GstVideoTimeCodeMeta.
#include "elements/metas/timecode.hpp"

#include "engine/standard/systems.hpp"

namespace itu {
namespace {

constexpr int kMaxRate = 1000;

// GStreamer refuses timecode at 47.95 and 119.88 frames/s. Their labels count as those of 48 and
// 120 do, so the meta states that rate instead.
Rational rate_in_meta(const Rational& rate) {
  const auto labels = static_cast<int>(std::min<Int128>(rate.round(), kMaxRate));
  return (labels == 48 || labels == 120) && rate == over_1001(labels) ? Rational{labels} : rate;
}

}  // namespace

std::optional<Timecode> timecode_of(GstBuffer* buffer) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (meta == nullptr) return std::nullopt;
  return Timecode::from_gst(meta->tc);
}

std::optional<RatedTimecode> rated_timecode_of(GstBuffer* buffer, const Rational& rate) {
  const std::optional<Timecode> label = timecode_of(buffer);
  if (!label) return std::nullopt;
  const GstVideoTimeCodeConfig& config = gst_buffer_get_video_time_code_meta(buffer)->tc.config;
  const Rational stated =
      config.fps_n > 0 && config.fps_d > 0 ? Rational{config.fps_n, config.fps_d} : rate;
  const Rational own = stated == rate_in_meta(rate) ? rate : stated;
  return own > 0 && own <= kMaxRate ? std::optional{RatedTimecode{*label, own}} : std::nullopt;
}

bool add_timecode(GstBuffer* buffer, const Timecode& label, const GstVideoInfo& info) {
  if (info.fps_n <= 0 || info.fps_d <= 0) return false;
  const Rational rate = rate_in_meta({info.fps_n, info.fps_d});
  const GstVideoTimeCode code =
      label.to_gst(static_cast<int>(rate.num()), static_cast<int>(rate.den()),
                   GST_VIDEO_INFO_IS_INTERLACED(&info));
  return gst_video_time_code_is_valid(&code) &&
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
