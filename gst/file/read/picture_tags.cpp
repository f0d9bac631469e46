#include "file/read/picture_tags.hpp"

extern "C" {
#include <libavutil/dovi_meta.h>
#include <libavutil/mastering_display_metadata.h>
}
#include <gst/video/video.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "elements/caps/hdr_metadata.hpp"
#include "elements/wrappers/owned.hpp"
#include "engine/base/text.hpp"

namespace itu::file {
namespace {

template <class Value>
std::optional<Value> unless(Value value, std::same_as<Value> auto... unstated) {
  return ((value == unstated) || ...) ? std::nullopt : std::optional{value};
}

// The display matrix takes a stored (x, y) to (a x + c y, b x + d y). See ISO/IEC 14496-12.
std::optional<Orientation> orientation_of(std::span<const std::uint8_t> bytes) {
  const auto matrix = read_as<std::array<std::int32_t, 9>>(bytes);
  if (!matrix) return std::nullopt;
  const double a = (*matrix)[0];
  const double b = (*matrix)[1];
  const double c = (*matrix)[3];
  const double d = (*matrix)[4];
  const bool transposes = std::abs(b) > std::abs(a);
  constexpr double kSlopeOfOneDegree = 0.0175;
  return Orientation{transposes, (transposes ? c : a) < 0, (transposes ? b : d) < 0,
                     std::abs(transposes ? a : b) > kSlopeOfOneDegree * std::hypot(a, b)};
}

std::optional<std::string> mastering_display_of(std::span<const std::uint8_t> bytes) {
  const auto display = read_as<AVMasteringDisplayMetadata>(bytes);
  if (!display || display->has_primaries == 0 || display->has_luminance == 0) return std::nullopt;
  const auto steps = [](AVRational value, int in_one) {
    return static_cast<guint32>((to_rational(value) * in_one).round());
  };
  const auto point = [&](std::span<const AVRational, 2> xy) {
    return GstVideoMasteringDisplayInfoCoordinates{
        static_cast<guint16>(steps(xy[0], kChromaticitySteps)),
        static_cast<guint16>(steps(xy[1], kChromaticitySteps))};
  };
  GstVideoMasteringDisplayInfo info{};
  std::ranges::transform(display->display_primaries, info.display_primaries, point);
  info.white_point = point(display->white_point);
  info.max_display_mastering_luminance = steps(display->max_luminance, kMasteringSteps);
  info.min_display_mastering_luminance = steps(display->min_luminance, kMasteringSteps);
  return take_string(gst_video_mastering_display_info_to_string(&info));
}

std::optional<std::string> light_level_of(std::span<const std::uint8_t> bytes) {
  const auto light = read_as<AVContentLightMetadata>(bytes);
  return light ? std::optional{formatted("{}:{}", light->MaxCLL, light->MaxFALL)} : std::nullopt;
}

std::optional<DolbyVision> dolby_vision_of(const AVStream& stream) {
  const auto record =
      read_as<AVDOVIDecoderConfigurationRecord>(side_data(stream, AV_PKT_DATA_DOVI_CONF));
  if (!record) return std::nullopt;
  return DolbyVision{record->dv_profile,
                     record->bl_present_flag != 0 ? record->dv_bl_signal_compatibility_id : 0};
}

// A bare bitstream has no record of its profile. Without a tag for its curve, it is profile 5.
std::optional<DolbyVision> dolby_vision_of(const AVFrame& frame) {
  if (side_data(frame, AV_FRAME_DATA_DOVI_RPU_BUFFER).empty()) return std::nullopt;
  if (frame.color_trc == AVCOL_TRC_UNSPECIFIED || frame.colorspace == AVCOL_SPC_UNSPECIFIED)
    return DolbyVision{5, 0};
  return DolbyVision{8, frame.color_trc == AVCOL_TRC_SMPTE2084      ? 1
                        : frame.color_trc == AVCOL_TRC_ARIB_STD_B67 ? 4
                                                                    : 2};
}

// In QuickTime and Matroska, the first letter of FFmpeg's field order is the field that is shown
// first. In MXF it is the field that is stored first, and the second letter is the one shown first.
std::optional<StatedScan> scan_of(AVFieldOrder order, bool is_mxf) {
  if (order == AV_FIELD_UNKNOWN) return std::nullopt;
  if (order == AV_FIELD_PROGRESSIVE) return StatedScan::progressive;
  const bool is_top = order == AV_FIELD_TT || order == (is_mxf ? AV_FIELD_BT : AV_FIELD_TB);
  return is_top ? StatedScan::top_field_first : StatedScan::bottom_field_first;
}

bool can_code_fields(AVCodecID codec) {
  constexpr std::array kCodecs{AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_MPEG1VIDEO, AV_CODEC_ID_H264,
                               AV_CODEC_ID_HEVC,       AV_CODEC_ID_PRORES,     AV_CODEC_ID_DNXHD,
                               AV_CODEC_ID_DVVIDEO,    AV_CODEC_ID_MPEG4,      AV_CODEC_ID_VC1};
  return std::ranges::count(kCodecs, codec) > 0;
}

std::string or_unknown(const char* name) { return name != nullptr ? name : "unknown"; }
std::string name_of(AVColorRange range) { return range == AVCOL_RANGE_JPEG ? "full" : "limited"; }
std::string name_of(AVColorSpace matrix) { return or_unknown(av_color_space_name(matrix)); }
std::string name_of(AVColorPrimaries tag) { return or_unknown(av_color_primaries_name(tag)); }
std::string name_of(AVColorTransferCharacteristic transfer) {
  return or_unknown(av_color_transfer_name(transfer));
}
std::string name_of(AVChromaLocation site) { return or_unknown(av_chroma_location_name(site)); }
std::string name_of(const Orientation& orientation) { return orientation.description(); }
std::string name_of(const std::string& words) { return words; }
std::string name_of(const Rational& shape) {
  return formatted("{}:{}", to_av(shape).num, to_av(shape).den);
}
std::string name_of(StatedScan scan) {
  return std::array{"progressive", "top field first", "bottom field first"}.at(
      static_cast<std::size_t>(scan));
}

template <class Value>
bool agree(const Value& first, const Value& second) {
  return first == second;
}
// Matroska states the aspect as a display size in whole pixels, so allow 0.5% for rounding.
bool agree(const Rational& first, const Rational& second) {
  return (first / second - 1).abs() < Rational{1, 200};
}
// H.273 has two numbers for BT.601's matrix.
bool agree(AVColorSpace first, AVColorSpace second) {
  const auto usual = [](AVColorSpace m) {
    return m == AVCOL_SPC_BT470BG ? AVCOL_SPC_SMPTE170M : m;
  };
  return usual(first) == usual(second);
}

}  // namespace

std::string Orientation::description() const {
  constexpr std::array kWords{"upright",
                              "mirrored left to right",
                              "mirrored top to bottom",
                              "turned 180 degrees",
                              "turned 90 degrees clockwise and mirrored",
                              "turned 90 degrees clockwise",
                              "turned 90 degrees anticlockwise",
                              "turned 90 degrees anticlockwise and mirrored"};
  return kWords.at((transposes ? 4 : 0) + (flips_vertically ? 2 : 0) +
                   (flips_horizontally ? 1 : 0));
}

PictureTags container_tags(const AVStream& stream, bool is_mxf) {
  const AVCodecParameters& codec = *stream.codecpar;
  // QuickTime defines these two formats as limited range, and so has no tag for it.
  const bool is_always_limited =
      codec.codec_tag == MKTAG('v', '2', '1', '0') || codec.codec_tag == MKTAG('2', 'v', 'u', 'y');
  const std::optional<AVColorRange> range = unless(codec.color_range, AVCOL_RANGE_UNSPECIFIED);
  return {
      !range && is_always_limited ? AVCOL_RANGE_MPEG : range,
      // MXF gives zero, which is RGB's number, for a label that it does not know.
      unless(codec.color_space, AVCOL_SPC_UNSPECIFIED, AVCOL_SPC_RESERVED, AVCOL_SPC_RGB),
      unless(codec.color_primaries, AVCOL_PRI_UNSPECIFIED, AVCOL_PRI_RESERVED0),
      unless(codec.color_trc, AVCOL_TRC_UNSPECIFIED, AVCOL_TRC_RESERVED0),
      unless(codec.chroma_location, AVCHROMA_LOC_UNSPECIFIED), scan_of(codec.field_order, is_mxf),
      unless(to_rational(stream.sample_aspect_ratio), Rational{}),
      orientation_of(side_data(stream, AV_PKT_DATA_DISPLAYMATRIX)),
      mastering_display_of(side_data(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA)),
      light_level_of(side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL)), dolby_vision_of(stream)};
}

PictureTags bitstream_tags(const AVFrame& frame, AVCodecID codec) {
  std::optional<StatedScan> scan;
  if (const std::optional<FieldOrder> order = field_order_of(frame)) {
    scan = order == FieldOrder::top_first ? StatedScan::top_field_first
                                          : StatedScan::bottom_field_first;
  } else if (can_code_fields(codec)) {
    scan = StatedScan::progressive;
  }
  // In DPX, "linear" is what most programs write for any picture that is not a log scan.
  const bool has_curve = codec != AV_CODEC_ID_DPX || frame.color_trc != AVCOL_TRC_LINEAR;
  const bool is_jpeg_format =
      std::string_view{av_get_pix_fmt_name(static_cast<AVPixelFormat>(frame.format))}.starts_with(
          "yuvj");
  return {is_jpeg_format ? AVCOL_RANGE_JPEG : unless(frame.color_range, AVCOL_RANGE_UNSPECIFIED),
          unless(frame.colorspace, AVCOL_SPC_UNSPECIFIED, AVCOL_SPC_RESERVED, AVCOL_SPC_RGB),
          unless(frame.color_primaries, AVCOL_PRI_UNSPECIFIED, AVCOL_PRI_RESERVED0),
          has_curve ? unless(frame.color_trc, AVCOL_TRC_UNSPECIFIED, AVCOL_TRC_RESERVED0)
                    : std::nullopt,
          unless(frame.chroma_location, AVCHROMA_LOC_UNSPECIFIED),
          scan,
          unless(to_rational(frame.sample_aspect_ratio), Rational{}),
          orientation_of(side_data(frame, AV_FRAME_DATA_DISPLAYMATRIX)),
          mastering_display_of(side_data(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA)),
          light_level_of(side_data(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL)),
          dolby_vision_of(frame)};
}

std::optional<StatedScan> motion_jpeg_scan(const AVCodecParameters& codec,
                                           std::span<const std::uint8_t> packet) {
  // The first marker holds "AVI1" and then the number of the field, or zero for a whole frame.
  constexpr std::size_t kName = 6;
  if (codec.codec_id != AV_CODEC_ID_MJPEG || packet.size() <= kName + 4 ||
      std::memcmp(&packet[kName], "AVI1", 4) != 0 || packet[kName + 4] == 0) {
    return std::nullopt;
  }
  // With this tag the decoder puts the first field on the lower rows.
  return codec.codec_tag == MKTAG('M', 'J', 'P', 'G') ? StatedScan::bottom_field_first
                                                      : StatedScan::top_field_first;
}

Rational bt601_pixel_aspect(const Rational& tagged, Size stored, Size shown) {
  const bool has_625_lines = shown.height == 576;
  if (shown.width != 720 || !(has_625_lines || (shown.height >= 480 && shown.height <= 486)))
    return tagged;
  // Writers measure the display aspect over 702, 704 or 720 samples, which differ by 2.6%.
  constexpr Rational kTolerance{3, 100};
  for (const Rational& shape : {Rational{4, 3}, Rational{16, 9}}) {
    for (const int height : {shown.height, stored.height}) {
      if ((tagged * 720 / height / shape - 1).abs() <= kTolerance)
        return shape * (has_625_lines ? 576 : 480) / 704;
    }
  }
  return tagged;
}

MergedTags merge_tags(const PictureTags& container, const PictureTags& first_bitstream,
                      const PictureTags& bitstream, AVCodecID codec) {
  MergedTags merged;
  const auto merge = [&](const char* name, auto PictureTags::*part, bool bitstream_outranks) {
    const auto& outer = container.*part;
    const auto& inner = bitstream.*part;
    const bool has_changed = first_bitstream.*part && inner != first_bitstream.*part;
    const bool is_inner = inner && (!outer || bitstream_outranks || has_changed);
    merged.tags.*part = is_inner ? inner : outer;
    const std::string source = is_inner ? "bitstream" : outer ? "container" : "none";
    merged.sources.push_back({name, source});
    if (outer && inner && !agree(*outer, *inner)) {
      merged.contradictions.push_back(
          formatted("The file contradicts itself: its {} is {} in the container and {} in the "
                    "bitstream. The {}'s is used.",
                    name, name_of(*outer), name_of(*inner), source));
    }
  };
  merge("range", &PictureTags::range, false);
  merge("matrix", &PictureTags::matrix, false);
  merge("primaries", &PictureTags::primaries, false);
  merge("transfer", &PictureTags::transfer, false);
  merge("chroma-site", &PictureTags::chroma_site, false);
  // Most encoders write "progressive" by default, so the container outranks that. MPEG-2's flag is
  // trusted, because that codec needs it to site chroma and to repeat fields.
  merge("scan", &PictureTags::scan,
        bitstream.scan != StatedScan::progressive || codec == AV_CODEC_ID_MPEG2VIDEO);
  merge("pixel-aspect-ratio", &PictureTags::pixel_aspect, false);
  merge("orientation", &PictureTags::orientation, false);
  merge("mastering-display-info", &PictureTags::mastering_display, false);
  merge("content-light-level", &PictureTags::light_level, false);
  PictureTags& tags = merged.tags;
  tags.dolby_vision = container.dolby_vision ? container.dolby_vision : bitstream.dolby_vision;
  const int base_layer = tags.dolby_vision ? tags.dolby_vision->base_layer : 0;
  // An HLG base layer may be tagged as BT.2020's SDR curve, for receivers that know no better.
  if (base_layer == 1 || base_layer == 4 || base_layer == 6) {
    tags.transfer = base_layer == 4 ? AVCOL_TRC_ARIB_STD_B67 : AVCOL_TRC_SMPTE2084;
    tags.primaries = tags.primaries.value_or(AVCOL_PRI_BT2020);
    tags.matrix = tags.matrix.value_or(AVCOL_SPC_BT2020_NCL);
  }
  return merged;
}

}  // namespace itu::file
