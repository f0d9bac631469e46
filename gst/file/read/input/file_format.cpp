#include "file/read/input/file_format.hpp"

#include <algorithm>
#include <array>
#include <string_view>

#include "engine/base/error.hpp"
#include "file/libav_log.hpp"

namespace itu::file {
namespace {

struct AllowedFormat {
  std::string_view demuxer;
  Family family = Family::other;
  AVCodecID codec = AV_CODEC_ID_NONE;
};

using enum Family;

// Every demuxer here reads nothing but the bytes that it is given. Playlists, scripts, and formats
// that come in several files are left out.
// clang-format off
constexpr auto kAllowed = std::to_array<AllowedFormat>({
    {"mov,mp4,m4a,3gp,3g2,mj2", quicktime}, {"mxf", mxf}, {"matroska,webm", matroska},
    {"mpegts", transport_stream}, {"mpeg", program_stream}, {"avi", avi},
    {"dv", raw_frames}, {"yuv4mpegpipe", raw_frames},
    {"h264", bare_bitstream}, {"hevc", bare_bitstream}, {"vvc", bare_bitstream}, {"mpegvideo", bare_bitstream}, {"m4v", bare_bitstream}, {"vc1", bare_bitstream},
    {"dnxhd", bare_bitstream}, {"mjpeg", bare_bitstream}, {"dirac", bare_bitstream}, {"obu", bare_bitstream}, {"av1", bare_bitstream},
    {"h261", bare_bitstream}, {"h263", bare_bitstream},
    {"png_pipe", still, AV_CODEC_ID_PNG}, {"tiff_pipe", still, AV_CODEC_ID_TIFF},
    {"dpx_pipe", still, AV_CODEC_ID_DPX}, {"jpeg_pipe", still, AV_CODEC_ID_MJPEG},
    {"j2k_pipe", still, AV_CODEC_ID_JPEG2000}, {"bmp_pipe", still, AV_CODEC_ID_BMP},
    {"webp_pipe", still, AV_CODEC_ID_WEBP}, {"sgi_pipe", still, AV_CODEC_ID_SGI},
    {"ppm_pipe", still, AV_CODEC_ID_PPM}, {"pgm_pipe", still, AV_CODEC_ID_PGM},
    {"pam_pipe", still, AV_CODEC_ID_PAM}, {"psd_pipe", still, AV_CODEC_ID_PSD},
    {"exr_pipe", still, AV_CODEC_ID_EXR},
    {"flv"}, {"live_flv"}, {"asf"}, {"ogg", ogg}, {"ivf"}, {"nut"}, {"gxf"}, {"lxf"}, {"wtv"}, {"rm"},
    {"gif"}, {"apng"}, {"swf"}, {"nsv"}, {"nuv"},
    {"wav"}, {"w64"}, {"aiff"}, {"caf"}, {"flac"}, {"mp3"}, {"aac"}, {"loas"}, {"ac3"}, {"eac3"},
    {"dts"},
});
// clang-format on

}  // namespace

FileFormat FileFormat::of(const InputFile& file) {
  const LogScope scope;
  const AVInputFormat* demuxer = nullptr;
  const int score = av_probe_input_buffer2(file.io(), &demuxer, "", nullptr, 0, 0);
  file.check();
  const auto* row = demuxer != nullptr
                        ? std::ranges::find(kAllowed, demuxer->name, &AllowedFormat::demuxer)
                        : kAllowed.end();
  // A weak match does not count, because almost any bytes look a little like MP3.
  if (demuxer == nullptr ||
      (row != kAllowed.end() && row->family == other && score <= AVPROBE_SCORE_RETRY)) {
    throw Error{file.size() == 0 ? "It is empty."
                                 : "It is not a movie or a picture in any known format, or its "
                                   "start is damaged. A playlist is not followed."};
  }
  if (row == kAllowed.end()) {
    throw Error{
        "Its format, {}, is not read. Give a file that holds the pictures itself, such as "
        "QuickTime, MXF or Matroska; playlists and references are not followed.",
        FileFormat{demuxer}.name()};
  }
  return {demuxer, row->family, row->codec};
}

std::string FileFormat::name() const {
  if (family == still) return formatted("Still ({})", avcodec_get_name(codec));
  return demuxer->long_name != nullptr ? demuxer->long_name : demuxer->name;
}

}  // namespace itu::file
