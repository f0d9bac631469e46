// Decodes a sound stream to interleaved samples at the decoder's own depth. Times come from
// counting samples, so the container's rounding does not show.
#pragma once

#include <gst/audio/audio.h>

#include <optional>

#include "file/channel_layout.hpp"
#include "file/read/decode/stream_decoder.hpp"

namespace itu::file {

class SoundDecoder final : public StreamDecoder {
 public:
  using StreamDecoder::StreamDecoder;

 private:
  void on_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) override;
  [[nodiscard]] Owned<GstCaps> provisional_caps() const override;
  [[nodiscard]] Nanoseconds decoded_until() const override;

  void sync_to_timestamp(const AVFrame& frame);

  GstAudioInfo info_{};
  // Gives the time of each sample. It restarts at a jump in the timestamps or a change of rate.
  std::optional<Timeline> samples_;
  FrameNumber count_ = 0;
};

}  // namespace itu::file
