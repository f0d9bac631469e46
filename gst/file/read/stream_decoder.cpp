#include "file/read/stream_decoder.hpp"

#include <algorithm>

namespace itu::file {

void StreamDecoder::run_decoder(const AVPacket* packet) {
  if (!decoder_) return;
  const auto report_damage = [this, &decoder = *decoder_] {
    for (Damage& damage : decoder.take_damage()) {
      damage.stream = stream_.index;
      damage.time = std::max<Nanoseconds>(damage.time.value_or(decoded_until()), 0);
      // A decoder that starts in the middle, after a seek, lacks what came before.
      if (damage.time >= pad_.start()) findings_.report_damage(damage);
    }
  };
  decoder_->decode(packet, [&](AvOwned<AVFrame> frame) {
    report_damage();
    take_frame(std::move(frame), decoder_.value().context());
  });
  report_damage();
}

void StreamDecoder::decode(const Packet& packet) {
  if (packet.new_codec) run_decoder(nullptr);
  if (packet.new_codec || !decoder_)
    decoder_.emplace(packet.new_codec ? *packet.new_codec : *stream_.codec);
  run_decoder(packet.data.get());
}

void StreamDecoder::finish(std::optional<Nanoseconds> /*end*/) { run_decoder(nullptr); }

void StreamDecoder::skip_until(Nanoseconds time) {
  if (!pad_.has_caps()) pad_.set_caps(likely_caps().get());
  pad_.push_gap(time);
}

}  // namespace itu::file
