// A sound stream: interleaved samples at the decoder's own depth, timed by their count.
#pragma once

#include <gst/audio/audio.h>

#include <optional>

#include "file/channel_layout.hpp"
#include "file/read/stream_decoder.hpp"

namespace itu::file {

class SoundDecoder final : public StreamDecoder {
 public:
  using StreamDecoder::StreamDecoder;

 private:
  void take_frame(AvOwned<AVFrame> frame, const AVCodecContext& decoder) override;
  [[nodiscard]] Owned<GstCaps> likely_caps() const override;
  [[nodiscard]] Nanoseconds decoded_until() const override;

  void follow_time(const AVFrame& frame);

  GstAudioInfo info_{};
  // It counts samples from the last stamp that did not follow on.
  std::optional<Timeline> samples_;
  FrameNumber count_ = 0;
};

}  // namespace itu::file
