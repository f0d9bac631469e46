#include "file/read/stream_decoder.hpp"

#include <algorithm>

#include "file/read/zero_runs.hpp"

namespace itu::file {
namespace {

bool is_mpeg2(AVCodecID codec) { return codec == AV_CODEC_ID_MPEG2VIDEO; }

}  // namespace

void StreamDecoder::run_decoder(const AVPacket* packet) {
  if (!decoder_) return;
  if (packet == nullptr) sequence_.finish();
  const auto report_damage = [this, &decoder = *decoder_] {
    for (Damage& damage : decoder.take_damage()) {
      damage.stream = stream_.index;
      damage.time = std::max<Nanoseconds>(damage.time.value_or(decoded_until()), 0);
      findings_.report_damage(damage);
    }
  };
  decoder_->decode(packet, [&](AvOwned<AVFrame> frame) {
    report_damage();
    const AVCodecContext& context = decoder_.value().context();
    if (is_mpeg2(context.codec_id)) sequence_.correct(*frame, context.has_b_frames > 0);
    take_frame(std::move(frame), context);
  });
  report_damage();
}

void StreamDecoder::decode(const Packet& packet) {
  if (packet.new_codec) codec_ = packet.new_codec;
  Mpeg2Sequence sequence = packet.new_codec ? Mpeg2Sequence{} : sequence_;
  const bool is_new_sequence = is_mpeg2(codec_->codec_id) && sequence.prepare(*packet.data);
  if (packet.new_codec || is_new_sequence) {
    run_decoder(nullptr);
    decoder_.reset();
  }
  sequence_ = sequence;
  if (!decoder_) decoder_.emplace(*codec_);
  if (has_zeroed_bytes(*codec_, packet.bytes())) {
    findings_.report_damage({DamageCause::corrupt_data,
                             "A frame's data has been overwritten with zeros.",
                             packet.time().value_or(decoded_until()), 0, stream_.index});
  }
  run_decoder(packet.data.get());
}

void StreamDecoder::finish(std::optional<Nanoseconds> /*end*/) { run_decoder(nullptr); }

void StreamDecoder::skip_until(Nanoseconds time) {
  if (!pad_.has_caps()) pad_.set_caps(likely_caps().get());
  pad_.push_gap(time);
}

}  // namespace itu::file
