#include "file/pixel_formats.hpp"

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

struct SameLayout {
  AVPixelFormat ffmpeg;
  // This is a name, because GStreamer 1.22 lacks some of the formats. Those are then widened.
  const char* gstreamer;
};

// clang-format off
constexpr auto kSameLayouts = std::to_array<SameLayout>({
    {AV_PIX_FMT_YUV420P, "I420"}, {AV_PIX_FMT_YUVJ420P, "I420"},
    {AV_PIX_FMT_YUV422P, "Y42B"}, {AV_PIX_FMT_YUVJ422P, "Y42B"},
    {AV_PIX_FMT_YUV444P, "Y444"}, {AV_PIX_FMT_YUVJ444P, "Y444"},
    {AV_PIX_FMT_YUV411P, "Y41B"}, {AV_PIX_FMT_YUVJ411P, "Y41B"}, {AV_PIX_FMT_YUV410P, "YUV9"},
    {AV_PIX_FMT_YUV420P10LE, "I420_10LE"}, {AV_PIX_FMT_YUV420P12LE, "I420_12LE"},
    {AV_PIX_FMT_YUV422P10LE, "I422_10LE"}, {AV_PIX_FMT_YUV422P12LE, "I422_12LE"},
    {AV_PIX_FMT_YUV444P10LE, "Y444_10LE"}, {AV_PIX_FMT_YUV444P12LE, "Y444_12LE"},
    {AV_PIX_FMT_YUV444P16LE, "Y444_16LE"},
    {AV_PIX_FMT_UYVY422, "UYVY"}, {AV_PIX_FMT_YUYV422, "YUY2"}, {AV_PIX_FMT_YVYU422, "YVYU"},
    {AV_PIX_FMT_NV12, "NV12"}, {AV_PIX_FMT_NV21, "NV21"},
    {AV_PIX_FMT_YUVA420P, "A420"}, {AV_PIX_FMT_YUVA422P, "A422"}, {AV_PIX_FMT_YUVA444P, "A444"},
    {AV_PIX_FMT_YUVA420P10LE, "A420_10LE"}, {AV_PIX_FMT_YUVA422P10LE, "A422_10LE"},
    {AV_PIX_FMT_YUVA444P10LE, "A444_10LE"}, {AV_PIX_FMT_YUVA444P12LE, "A444_12LE"},
    {AV_PIX_FMT_RGB24, "RGB"}, {AV_PIX_FMT_BGR24, "BGR"},
    {AV_PIX_FMT_RGB0, "RGBx"}, {AV_PIX_FMT_BGR0, "BGRx"},
    {AV_PIX_FMT_0RGB, "xRGB"}, {AV_PIX_FMT_0BGR, "xBGR"},
    {AV_PIX_FMT_RGBA, "RGBA"}, {AV_PIX_FMT_BGRA, "BGRA"},
    {AV_PIX_FMT_ARGB, "ARGB"}, {AV_PIX_FMT_ABGR, "ABGR"}, {AV_PIX_FMT_RGBA64LE, "RGBA64_LE"},
    {AV_PIX_FMT_GBRP, "GBR"}, {AV_PIX_FMT_GBRP10LE, "GBR_10LE"}, {AV_PIX_FMT_GBRP12LE, "GBR_12LE"},
    {AV_PIX_FMT_GBRAP, "GBRA"}, {AV_PIX_FMT_GBRAP10LE, "GBRA_10LE"},
    {AV_PIX_FMT_GBRAP12LE, "GBRA_12LE"},
    {AV_PIX_FMT_GRAY8, "GRAY8"}, {AV_PIX_FMT_GRAY16LE, "GRAY16_LE"},
});
// clang-format on

}  // namespace

GstVideoFormat same_layout(AVPixelFormat format) {
  const auto* row = std::ranges::find(kSameLayouts, format, &SameLayout::ffmpeg);
  return row != kSameLayouts.end() ? gst_video_format_from_string(row->gstreamer)
                                   : GST_VIDEO_FORMAT_UNKNOWN;
}

AVPixelFormat same_layout(GstVideoFormat format) {
  const auto* row = std::ranges::find_if(kSameLayouts, [&](const SameLayout& pair) {
    return gst_video_format_from_string(pair.gstreamer) == format;
  });
  return row != kSameLayouts.end() ? row->ffmpeg : AV_PIX_FMT_NONE;
}

}  // namespace itu::file
