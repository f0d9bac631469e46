#include "file/read/decode/stream_decoder.hpp"

#include <algorithm>

#include "file/read/decode/zero_runs.hpp"

namespace itu::file {

const AVCodec* StreamDecoder::choose_decoder() const {
  const AVCodec* usual = avcodec_find_decoder(codec_->codec_id);
  if (!stream_.has_separate_alpha) return usual;
  // FFmpeg's own VP8 and VP9 decoders ignore WebM's separate alpha, but libvpx decodes it.
  const AVCodec* with_alpha =
      codec_->codec_id == AV_CODEC_ID_VP8   ? avcodec_find_decoder_by_name("libvpx")
      : codec_->codec_id == AV_CODEC_ID_VP9 ? avcodec_find_decoder_by_name("libvpx-vp9")
                                            : usual;
  if (with_alpha != nullptr) return with_alpha;
  reporter_.report_warning(
      "The picture's alpha is left out. Reading it needs an FFmpeg with libvpx.");
  return usual;
}

void StreamDecoder::run_decoder(const AVPacket* packet) {
  if (!decoder_) return;
  if (packet == nullptr) mpeg2_.finish();
  const auto report_damage = [this, &decoder = *decoder_] {
    for (Damage& damage : decoder.take_damage()) {
      damage.stream = stream_.index;
      damage.time = std::max<Nanoseconds>(damage.time.value_or(decoded_until()), 0);
      reporter_.report_damage(damage);
    }
  };
  decoder_->decode(packet, [&](AvOwned<AVFrame> frame) {
    report_damage();
    const AVCodecContext& context = decoder_.value().context();
    if (context.codec_id == AV_CODEC_ID_MPEG2VIDEO)
      mpeg2_.correct(*frame, context.has_b_frames > 0);
    on_frame(std::move(frame), context);
  });
  report_damage();
}

void StreamDecoder::decode(const Packet& packet) {
  if (packet.new_codec) codec_ = packet.new_codec;
  Mpeg2Workarounds mpeg2 = packet.new_codec ? Mpeg2Workarounds{} : mpeg2_;
  const bool is_new_sequence =
      codec_->codec_id == AV_CODEC_ID_MPEG2VIDEO && mpeg2.prepare(*packet.data);
  if (packet.new_codec || is_new_sequence) {
    run_decoder(nullptr);
    decoder_.reset();
  }
  mpeg2_ = mpeg2;
  edit_ = packet.edit;
  if (!decoder_) decoder_.emplace(*codec_, choose_decoder());
  if (has_zeroed_bytes(*codec_, packet.bytes())) {
    reporter_.report_damage({DamageCause::corrupt_data,
                             "A frame's data has been overwritten with zeros.",
                             packet.time().value_or(decoded_until()), 0, stream_.index});
  }
  run_decoder(packet.data.get());
}

void StreamDecoder::finish(std::optional<Nanoseconds> /*end*/) { run_decoder(nullptr); }

void StreamDecoder::skip_until(Nanoseconds time) {
  if (!pad_.has_caps()) pad_.set_caps(provisional_caps().get());
  pad_.push_gap(time);
}

}  // namespace itu::file
