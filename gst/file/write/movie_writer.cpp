#include "file/write/movie_writer.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "engine/base/error.hpp"
#include "file/libav_log.hpp"

namespace itu::file {
namespace {

// Chooses a timescale in which every field starts on a whole tick. It is at least 60,000, so uneven
// frame times are kept to within 17 microseconds.
int timescale(const Rational& rate) {
  constexpr int kMinTimescale = 60000;
  constexpr int kMaxFieldTicks = 1 << 20;
  const Int128 fields = 2 * rate.num();
  if (rate == 0 || fields > kMaxFieldTicks) return 90000;
  return ceil_div(kMinTimescale, static_cast<int>(fields)) * static_cast<int>(fields);
}

// TB and BT mean interleaved fields. FFmpeg's TT and BB would claim that they are stored apart.
AVFieldOrder quicktime_order(std::optional<FieldOrder> order) {
  if (!order) return AV_FIELD_PROGRESSIVE;
  return order == FieldOrder::top_first ? AV_FIELD_TB : AV_FIELD_BT;
}

}  // namespace

MovieWriter::MovieWriter(const std::string& location, const MovieDescription& movie) {
  const LogScope scope;
  AVFormatContext* context = nullptr;
  check(avformat_alloc_output_context2(&context, nullptr, "mov", nullptr));
  context_.reset(context);
  add_video(movie);
  for (const SoundDescription& sound : movie.sounds) add_sound(sound);
  if (!movie.comment.empty()) av_dict_set(&context->metadata, "comment", movie.comment.c_str(), 0);
  // The prefix stops FFmpeg from taking the start of the name for a protocol, such as "http:".
  // A file that was truncated makes ext4 wait for the disk when it is closed, even if it was empty.
  std::error_code missing;
  AvOptions file_options{
      {"truncate", std::filesystem::file_size(location, missing) == 0 ? "0" : "1"}};
  check(avio_open2(&context->pb, ("file:" + location).c_str(), AVIO_FLAG_WRITE, nullptr,
                   file_options.get()));
  // Edit lists count in the movie's ticks, which must be fine enough to keep each track's offset.
  AvOptions options{{"movie_timescale", std::to_string(context->streams[0]->time_base.den)}};
  check(avformat_write_header(context, options.get()));
}

void MovieWriter::check(int result) const {
  if (result >= 0 && context_ && context_->pb != nullptr) result = context_->pb->error;
  if (result >= 0) return;
  throw WriteError{"The movie cannot be written: {}{}", error_text(result),
                   result == AVERROR(ENOSPC) || result == AVERROR(EFBIG)
                       ? ". Make room, or choose another disk."
                       : ". Choose another name or folder."};
}

AVStream& MovieWriter::add_stream() {
  AVStream* stream = avformat_new_stream(context_.get(), nullptr);
  if (stream == nullptr) throw std::bad_alloc{};
  return *stream;
}

void MovieWriter::add_video(const MovieDescription& movie) {
  AVStream& stream = add_stream();
  AVCodecParameters& codec = *stream.codecpar;
  const Size size = movie.video.frame_size();
  codec.codec_type = AVMEDIA_TYPE_VIDEO;
  codec.codec_id = AV_CODEC_ID_V210;
  codec.format = AV_PIX_FMT_YUV422P10LE;
  codec.width = size.width;
  codec.height = size.height;
  const Colorimetry colour = stated_colorimetry(movie.video.tags(), size);
  codec.color_space = static_cast<AVColorSpace>(
      gst_video_color_matrix_to_iso(static_cast<GstVideoColorMatrix>(colour.matrix)));
  codec.color_trc = static_cast<AVColorTransferCharacteristic>(
      gst_video_transfer_function_to_iso(static_cast<GstVideoTransferFunction>(colour.transfer)));
  codec.color_primaries = static_cast<AVColorPrimaries>(
      gst_video_color_primaries_to_iso(static_cast<GstVideoColorPrimaries>(colour.primaries)));
  if (gst_structure_has_field(movie.video.fields(), "pixel-aspect-ratio"))
    stream.sample_aspect_ratio = codec.sample_aspect_ratio = to_av(movie.video.pixel_aspect());
  stream.time_base = {1, timescale(movie.nominal_rate)};
  if (movie.nominal_rate > 0) stream.avg_frame_rate = to_av(movie.nominal_rate);
  if (movie.timecode)
    av_dict_set(&stream.metadata, "timecode", movie.timecode->to_string().c_str(), 0);
}

void MovieWriter::add_sound(const SoundDescription& sound) {
  constexpr std::array kCodecs{AV_CODEC_ID_PCM_S16LE, AV_CODEC_ID_PCM_S24LE, AV_CODEC_ID_PCM_S32LE};
  AVStream& stream = add_stream();
  AVCodecParameters& codec = *stream.codecpar;
  codec.codec_type = AVMEDIA_TYPE_AUDIO;
  codec.codec_id = kCodecs.at(sound.pcm.bytes - 2);
  codec.sample_rate = sound.pcm.rate;
  codec.ch_layout = sound.pcm.layout;
  codec.bits_per_coded_sample = 8 * sound.pcm.bytes;
  codec.block_align = sound.pcm.frame_bytes();
  stream.time_base = {1, sound.pcm.rate};
  if (!sound.language.empty()) av_dict_set(&stream.metadata, "language", sound.language.c_str(), 0);
}

void MovieWriter::write(int stream, std::span<const std::byte> bytes, std::int64_t timestamp,
                        std::int64_t length) {
  const LogScope scope;
  AVPacket& packet = *packet_;
  packet.data = const_cast<std::uint8_t*>(reinterpret_cast<const std::uint8_t*>(bytes.data()));
  packet.size = static_cast<int>(bytes.size());
  packet.stream_index = stream;
  packet.pts = packet.dts = timestamp;
  packet.duration = length;
  packet.flags = AV_PKT_FLAG_KEY;
  check(av_write_frame(context_.get(), &packet));
}

void MovieWriter::write_picture(std::span<const std::byte> picture, Nanoseconds time,
                                Nanoseconds duration) {
  const auto ticks = [this](Nanoseconds at) {
    return av_rescale_q(at, kNanosecondBase, context_->streams[0]->time_base);
  };
  last_timestamp_ = std::max(ticks(time), last_timestamp_ + 1);
  write(0, picture, last_timestamp_,
        std::max<std::int64_t>(ticks(time + duration) - last_timestamp_, 1));
}

void MovieWriter::write_sound(int track, std::span<const std::byte> samples,
                              FrameNumber first_sample) {
  const int frame_bytes = context_->streams[1 + track]->codecpar->block_align;
  write(1 + track, samples, first_sample, std::ssize(samples) / frame_bytes);
}

void MovieWriter::finish(std::optional<FieldOrder> order) {
  const LogScope scope;
  context_->streams[0]->codecpar->field_order = quicktime_order(order);
  check(av_write_trailer(context_.get()));
  check(avio_closep(&context_->pb));
}

}  // namespace itu::file
