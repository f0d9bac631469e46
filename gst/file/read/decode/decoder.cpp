#include "file/read/decode/decoder.hpp"

#include <array>

#include "engine/dsp/line.hpp"

namespace itu::file {

constexpr const char* kConcealed = "The decoder concealed damage in a frame.";

std::string size_limit_text() {
  return formatted("{}x{} and 260 million pixels", kMaxDimension, kMaxDimension);
}

void require_size_within_limit(Size size) {
  // FFmpeg's own limit is a little below kMaxDimension squared.
  constexpr std::int64_t kMaxPixels = 260'000'000;
  if (size.width <= kMaxDimension && size.height <= kMaxDimension &&
      std::int64_t{size.width} * size.height <= kMaxPixels)
    return;
  throw Error{"A picture of {}x{} is past the limit of {}. Scale or split it first.", size.width,
              size.height, size_limit_text()};
}

Decoder::Decoder(const AVCodecParameters& codec, const AVCodec* decoder) {
  const char* kind = codec.codec_type == AVMEDIA_TYPE_VIDEO ? "video" : "sound";
  if (decoder == nullptr) {
    throw Error{"Its {} cannot be decoded: this FFmpeg has no decoder for {}.", kind,
                codec.codec_id != AV_CODEC_ID_NONE ? avcodec_get_name(codec.codec_id) : "it"};
  }
  const LogScope scope{this};
  context_ = allocated(avcodec_alloc_context3(decoder));
  AVCodecContext& context = *context_;
  if (avcodec_parameters_to_context(&context, &codec) < 0) throw std::bad_alloc{};
  context.color_range = AVCOL_RANGE_UNSPECIFIED;
  context.colorspace = AVCOL_SPC_UNSPECIFIED;
  context.color_primaries = AVCOL_PRI_UNSPECIFIED;
  context.color_trc = AVCOL_TRC_UNSPECIFIED;
  context.chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;
  context.sample_aspect_ratio = {0, 1};
  context.framerate = {0, 1};
  // Motion JPEG needs the container's field order to weave its two fields.
  if (codec.codec_id != AV_CODEC_ID_MJPEG) context.field_order = AV_FIELD_UNKNOWN;
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  for (const AVPacketSideDataType type :
       {AV_PKT_DATA_DISPLAYMATRIX, AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
        AV_PKT_DATA_CONTENT_LIGHT_LEVEL}) {
    av_packet_side_data_remove(context.coded_side_data, &context.nb_coded_side_data, type);
  }
#endif
  context.pkt_timebase = kNanosecondBase;
  context.thread_count = 0;
  context.err_recognition = AV_EF_CRCCHECK;
  // Without this, FFmpeg crops less than the bitstream asks, to keep its rows aligned.
  context.flags |= AV_CODEC_FLAG_UNALIGNED;
  // Dolby E and other data in a transport stream's PCM would otherwise be dropped.
  av_opt_set(&context, "non_pcm_mode", "copy", AV_OPT_SEARCH_CHILDREN);
  listen_to(context);
  if (const int result = avcodec_open2(&context, decoder, nullptr); result < 0) {
    const std::vector<Damage> logged = take_damage();
    throw Error{"Its {}, {}, cannot be decoded. {} Export it again in another codec.", kind,
                decoder->name, logged.empty() ? error_text(result) + "." : logged[0].description};
  }
}

void Decoder::add(Damage damage) {
  // A decoder may log an error for every block of a picture.
  constexpr std::size_t kMaxWaiting = 64;
  const std::scoped_lock lock{mutex_};
  const bool is_repeat = !damage_.empty() && damage_.back().cause == damage.cause &&
                         damage_.back().time == damage.time;
  if (!is_repeat && damage_.size() < kMaxWaiting) damage_.push_back(std::move(damage));
}

std::vector<Damage> Decoder::take_damage() {
  const std::scoped_lock lock{mutex_};
  return std::exchange(damage_, {});
}

void Decoder::on_log(const LogLine& line) {
  // These errors are about a camera's private data, which is not part of the picture.
  constexpr auto kHarmless = std::to_array<std::string_view>({
      "unable to decode APP fields",
      "mjpeg: invalid TIFF header in EXIF data",
      "mjpeg: error decoding EXIF data",
  });
  // A stream that starts on an open GOP refers at first to pictures from before its start.
  constexpr auto kMissingReferences = std::to_array<std::string_view>({
      "mmco: unref short failure",
      "reference picture missing during reorder",
      "Missing reference picture",
      "co located POCs unavailable",
      "illegal short term buffer state detected",
      "number of reference frames",
      "Could not find ref with POC",
      "warning: first frame is no keyframe",
  });
  constexpr std::int64_t kPacketsOfFirstGop = 64;
  // On several threads, H.264 often fails to flag a concealed frame, but it always logs this.
  const bool conceals = line.pattern.starts_with("concealing ");
  if (!conceals && (!line.is_error() || line.starts_with_any(kHarmless))) return;
  if (packets_ <= kPacketsOfFirstGop && line.starts_with_any(kMissingReferences)) return;
  std::optional<Nanoseconds> time;
  {
    const std::scoped_lock lock{mutex_};
    if (Size size;
        std::sscanf(line.text.c_str(), "Picture size %9dx%9d", &size.width, &size.height) == 2)
      refused_size_ = size;
    if (const auto found = thread_times_.find(line.codec); found != thread_times_.end())
      time = found->second;
  }
  add(conceals ? Damage{DamageCause::concealed, kConcealed, time}
               : Damage{DamageCause::decode_error,
                        formatted("The decoder found an error ({}).", line.text), time});
}

bool Decoder::on_new_frame(const AVCodecContext& thread, const AVFrame& frame) {
  const std::scoped_lock lock{mutex_};
  // The frame's own size may be rounded up to whole blocks.
  if (thread.width > kMaxDimension || thread.height > kMaxDimension) {
    refused_size_ = {thread.width, thread.height};
    return false;
  }
  if (frame.pts != AV_NOPTS_VALUE) {
    thread_times_[&thread] = frame.pts;
  } else {
    thread_times_.erase(&thread);
  }
  return true;
}

void Decoder::check(int result) {
  if (result >= 0 || result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
  // An oversized picture is an error at the start of a stream. Later on, it is only damage.
  if (const std::scoped_lock lock{mutex_}; !has_decoded_ && refused_size_)
    require_size_within_limit(*refused_size_);
  add({DamageCause::decode_error,
       formatted("A packet cannot be decoded ({}).", error_text(result))});
}

void Decoder::decode(const AVPacket* packet, const std::function<void(AvOwned<AVFrame>)>& take) {
  // An empty packet would end the stream.
  if (packet != nullptr && packet->size == 0) return;
  // Errors can come in a row, because each of the decoder's threads may have one to return.
  constexpr int kMaxErrorsInARow = 100;
  if (packet != nullptr) ++packets_;
  {
    const LogScope scope{this};
    check(avcodec_send_packet(context_.get(), packet));
  }
  for (int errors = 0; errors < kMaxErrorsInARow;) {
    AvOwned<AVFrame> frame = allocated(av_frame_alloc());
    const int result = [&] {
      // The scope must end before the frame goes downstream, where other elements may use FFmpeg.
      const LogScope scope{this};
      return avcodec_receive_frame(context_.get(), frame.get());
    }();
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
    check(result);
    errors = result < 0 ? errors + 1 : 0;
    if (result < 0) continue;
    // A decoder that wraps another library allocates its own pictures, bypassing on_new_frame().
    require_size_within_limit({frame->width, frame->height});
    has_decoded_ = true;
    if (frame->decode_error_flags != 0 || (frame->flags & AV_FRAME_FLAG_CORRUPT) != 0)
      add({DamageCause::concealed, kConcealed, to_nanoseconds(frame->pts, kNanosecondBase)});
    take(std::move(frame));
  }
}

}  // namespace itu::file
