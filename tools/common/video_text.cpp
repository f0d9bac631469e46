#include "common/video_text.hpp"

#include <array>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/framing/framing.hpp"

namespace tool {

std::string aspect_ratio_text(const itu::VideoCaps& video) {
  const itu::FrameGeometry shape{video.frame_size(), video.pixel_aspect()};
  const itu::Rational aspect = shape.aspect_of(shape.nominal_area().size);
  // The tolerance is 1.3%, because 525-line video with all 486 lines is 1.25% from 4:3 or 16:9.
  constexpr itu::Rational kTolerance{13, 1000};
  constexpr auto kCommonRatios = std::to_array<std::pair<int, int>>(
      {{16, 9}, {4, 3}, {14, 9}, {16, 10}, {3, 2}, {5, 4}, {2, 1}, {1, 1}});
  for (const auto& [longer, shorter] : kCommonRatios) {
    for (const auto& [across, down] : {std::pair{longer, shorter}, {shorter, longer}}) {
      if ((aspect / itu::Rational{across, down} - 1).abs() <= kTolerance)
        return itu::formatted("{}:{}", across, down);
    }
  }
  return itu::formatted("{:.2f}:1", static_cast<double>(aspect));
}

std::string scan_text(const itu::VideoCaps& video) {
  if (video.is_segmented()) return "PsF";
  const GstVideoInterlaceMode mode = video.info().interlace_mode;
  const char* order = gst_structure_get_string(video.fields(), "field-order");
  return mode == GST_VIDEO_INTERLACE_MODE_INTERLEAVED && order != nullptr
             ? order
             : gst_video_interlace_mode_to_string(mode);
}

std::string frame_rate_text(const itu::VideoCaps& video) {
  if (video.frame_rate() == 0) return "variable rate";
  return itu::formatted("{:g} frames/s",
                        std::round(static_cast<double>(video.frame_rate()) * 100) / 100);
}

std::string caps_text(GstCaps* caps) {
  const itu::VideoCaps video{caps};
  const auto tag = [&](const char* name) {
    const char* value = gst_structure_get_string(video.fields(), name);
    return itu::formatted(", {} {}", name, value != nullptr ? value : "not tagged");
  };
  // Caps give a colorimetry as numbers, such as 2:4:16:3, if it has no name or is incomplete.
  std::string colour = tag("colorimetry");
  if (colour.find(':') != std::string::npos) {
    const itu::Colorimetry& stated = video.tags().colorimetry;
    colour =
        itu::formatted("{}, matrix {}, primaries {}, transfer {}",
                       stated.range == itu::Range::full      ? ", full range"
                       : stated.range == itu::Range::limited ? ", limited range"
                                                             : ", range unknown",
                       nick_of(stated.matrix), nick_of(stated.primaries), nick_of(stated.transfer));
  }
  const bool has_pixel_aspect =
      gst_structure_has_field(video.fields(), "pixel-aspect-ratio") != FALSE;
  return itu::formatted(
      "{}x{} {}, {}{}, {}, {}{}{}", video.info().width, video.info().height,
      video.layout().info().name, aspect_ratio_text(video),
      has_pixel_aspect ? "" : " if its pixels are square", scan_text(video), frame_rate_text(video),
      colour, video.layout().chroma_subsampling() != itu::Subsampling{} ? tag("chroma-site") : "");
}

}  // namespace tool
