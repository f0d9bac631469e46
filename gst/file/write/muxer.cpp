#include "file/write/muxer.hpp"

#include <gst/tag/tag.h>

#include <algorithm>
#include <array>

#include "engine/base/error.hpp"

namespace itu::file {
namespace {

// FFmpeg has its own names for these of QuickTime's languages, and drops any other name for them.
constexpr auto kQuickTimeLanguages =
    std::to_array<std::pair<std::string_view, const char*>>({{"cze", "ces"},
                                                             {"fao", "fo "},
                                                             {"fre", "fra"},
                                                             {"gle", "iri"},
                                                             {"hrv", "hr "},
                                                             {"pan", "pa "},
                                                             {"rum", "ron"},
                                                             {"slo", "slk"},
                                                             {"srp", "sr "},
                                                             {"swe", "sve"}});

}  // namespace

void check_written(int result) {
  if (result >= 0) return;
  if (result == AVERROR(EPIPE))
    throw WriteError{"The movie cannot be written, because the reader of the pipe has stopped."};
  throw WriteError{"The movie cannot be written: {}{}", error_text(result),
                   result == AVERROR(ENOSPC) || result == AVERROR(EFBIG)
                       ? ". Make room, or choose another disk."
                       : ". Choose another name or folder."};
}

Muxer::Muxer(const Profile& profile, const std::string& location) : profile_{profile} {
  if (!is_stream(location) || !profile.file().can_stream) file_.emplace(location);
  // The prefix stops FFmpeg from taking the start of the name for a protocol, such as "http:".
  const std::string url = file_                         ? "file:" + file_->path().string()
                          : location == kStandardOutput ? "pipe:1"
                                                        : "file:" + location;
  AVFormatContext* context = nullptr;
  check_written(
      avformat_alloc_output_context2(&context, nullptr, profile.file().muxer, url.c_str()));
  context_.reset(context);
  // Y4M of more than 8 bits is an extension.
  context->strict_std_compliance = FF_COMPLIANCE_UNOFFICIAL;
  check(avio_open(&context->pb, url.c_str(), AVIO_FLAG_WRITE));
}

void Muxer::check(int result) const {
  check_written(result >= 0 && context_->pb != nullptr ? context_->pb->error : result);
}

AVStream& Muxer::add_stream() {
  AVStream* stream = avformat_new_stream(context_.get(), nullptr);
  if (stream == nullptr) throw std::bad_alloc{};
  return *stream;
}

bool Muxer::wants_global_headers() const {
  return (context_->oformat->flags & AVFMT_GLOBALHEADER) != 0;
}

void Muxer::set_timecode(const Timecode& first) {
  const bool is_track =
      profile_.container == Container::quicktime || profile_.container == Container::mp4;
  av_dict_set(is_track ? &context_->streams[0]->metadata : &context_->metadata, "timecode",
              first.to_string().c_str(), 0);
}

void Muxer::set_comment(const std::string& comment) {
  av_dict_set(&context_->metadata,
              profile_.container == Container::mxf ? "comment_source" : "comment", comment.c_str(),
              0);
}

void Muxer::set_language(AVStream& stream, const std::string& language) const {
  std::string name = language;
  for (const auto& [standard, own] : kQuickTimeLanguages) {
    if (name == own) name = standard;
  }
  // MP4 uses the terminology codes of ISO 639-2, and the others use the bibliographic ones.
  const char* code = profile_.container == Container::mp4
                         ? gst_tag_get_language_code_iso_639_2T(name.c_str())
                         : gst_tag_get_language_code_iso_639_2B(name.c_str());
  if (code != nullptr) name = code;
  for (const auto& [standard, own] : kQuickTimeLanguages) {
    if (profile_.container == Container::quicktime && name == standard) name = own;
  }
  av_dict_set(&stream.metadata, "language", name.c_str(), 0);
}

void Muxer::start() {
  const AVStream& video = *context_->streams[0];
  // Edit lists count in the movie's ticks, which must be fine enough to keep each track's offset.
  AvOptions options{{"movie_timescale", std::to_string(video.time_base.den)}};
  if (profile_.container == Container::mp4) options.set("movflags", "+faststart+write_colr");
  if (profile_.container == Container::mxf)
    av_dict_set(&context_->metadata, "creation_time", "now", 0);
  check(avformat_write_header(context_.get(), options.get()));

  // FFmpeg's MXF muxer takes the aspect ratio of DNxHR from the size at the first packet, as if the
  // pixels were square. It writes the header again at the end, and by then the size is restored.
  AVCodecParameters& codec = *video.codecpar;
  picture_size_ = {codec.width, codec.height};
  if (codec.codec_id == AV_CODEC_ID_DNXHD) {
    const AVRational shape = av_mul_q(codec.sample_aspect_ratio, {codec.width, codec.height});
    codec.width = shape.num;
    codec.height = shape.den;
  }
}

void Muxer::write(const AVStream& stream, AVPacket& packet, AVRational time_base) {
  packet.stream_index = stream.index;
  av_packet_rescale_ts(&packet, time_base, stream.time_base);
  // The packets for QuickTime come in order already. The interleaver would copy each picture, and
  // hold ten seconds of them while it waits for captions.
  check(profile_.container == Container::quicktime
            ? av_write_frame(context_.get(), &packet)
            : av_interleaved_write_frame(context_.get(), &packet));
}

void Muxer::write(const AVStream& stream, std::span<const std::byte> bytes, std::int64_t time,
                  std::int64_t duration, AVRational time_base) {
  const AvOwned<AVPacket> packet = allocated(av_packet_alloc());
  packet->data = const_cast<std::uint8_t*>(reinterpret_cast<const std::uint8_t*>(bytes.data()));
  packet->size = static_cast<int>(bytes.size());
  packet->pts = packet->dts = time;
  packet->duration = duration;
  packet->flags = AV_PKT_FLAG_KEY;
  write(stream, *packet, time_base);
}

void Muxer::finish() {
  check(av_interleaved_write_frame(context_.get(), nullptr));
  context_->streams[0]->codecpar->width = picture_size_.width;
  context_->streams[0]->codecpar->height = picture_size_.height;
  check(av_write_trailer(context_.get()));
  check(avio_closep(&context_->pb));
  if (file_) file_->publish();
}

}  // namespace itu::file
