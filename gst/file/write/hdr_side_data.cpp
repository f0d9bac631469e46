#include "file/write/hdr_side_data.hpp"

extern "C" {
#include <libavutil/mastering_display_metadata.h>
}

#include "engine/base/text.hpp"

namespace itu::file {

void add_hdr_side_data(AVStream& stream, const HdrMetadata& metadata) {
  const auto add = [&](AVPacketSideDataType type, const auto& value) {
    std::memcpy(new_side_data(stream, type, sizeof value), &value, sizeof value);
  };
  if (const auto& display = metadata.display) {
    AVMasteringDisplayMetadata data{};
    const auto set_point = [](std::span<AVRational, 2> xy,
                              GstVideoMasteringDisplayInfoCoordinates point) {
      xy[0] = {point.x, kChromaticitySteps};
      xy[1] = {point.y, kChromaticitySteps};
    };
    for (int i = 0; i < 3; ++i) set_point(data.display_primaries[i], display->display_primaries[i]);
    set_point(data.white_point, display->white_point);
    const auto luminance = [](guint32 steps) {
      return AVRational{static_cast<int>(std::min<guint32>(steps, INT32_MAX)), kMasteringSteps};
    };
    data.max_luminance = luminance(display->max_display_mastering_luminance);
    data.min_luminance = luminance(display->min_display_mastering_luminance);
    data.has_primaries = data.has_luminance = 1;
    add(AV_PKT_DATA_MASTERING_DISPLAY_METADATA, data);
  }
  if (const auto& levels = metadata.levels)
    add(AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
        AVContentLightMetadata{levels->max_content_light_level,
                               levels->max_frame_average_light_level});
}

std::string x265_hdr_parameters(const HdrMetadata& metadata) {
  std::string text;
  if (const auto& display = metadata.display) {
    const auto point = [](GstVideoMasteringDisplayInfoCoordinates xy) {
      return formatted("({},{})", xy.x, xy.y);
    };
    text += formatted(":master-display=G{}B{}R{}WP{}L({},{})", point(display->display_primaries[1]),
                      point(display->display_primaries[2]), point(display->display_primaries[0]),
                      point(display->white_point), display->max_display_mastering_luminance,
                      display->min_display_mastering_luminance);
  }
  if (const auto& levels = metadata.levels)
    text += formatted(":max-cll={},{}", levels->max_content_light_level,
                      levels->max_frame_average_light_level);
  // Otherwise x265 writes light levels of zero.
  if (!metadata.levels) text += ":cll=0";
  return text;
}

}  // namespace itu::file
