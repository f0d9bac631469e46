#include "sound/pip_listener.hpp"

#include "elements/buffers/mapped_bytes.hpp"
#include "elements/wrappers/pads.hpp"

namespace tool {

PipListener::PipListener(const Pipeline& pipeline, GstPad* pad) {
  pipeline.on_event(pad, [this](GstEvent* event) {
    GstAudioInfo info;
    if (GstCaps* caps = itu::caps_of(event); caps && gst_audio_info_from_caps(&info, caps))
      track_.set_input(info);
  });
  pipeline.on_buffer(pad, [this](GstPad* /*pad*/, const Owned<GstBuffer>& buffer) {
    track_.add(itu::MappedBytes{buffer.get(), GST_MAP_READ}.bytes(),
               static_cast<itu::Nanoseconds>(buffer->pts));
    take_samples();
  });
}

void PipListener::take_samples() {
  while (const std::optional<itu::file::PcmChunk> chunk = track_.take(INT64_MAX)) {
    const int rate = track_.format().value().rate;
    channels_.resize(track_.format().value().channels(), itu::PipFinder{rate});
    std::vector<float> samples(chunk->count);
    for (std::size_t c = 0; c < channels_.size(); ++c) {
      for (std::size_t i = 0; i < samples.size(); ++i)
        samples[i] = static_cast<float>(chunk->samples[i * channels_.size() + c]);
      channels_[c].add(samples,
                       itu::Timeline{rate, 0, track_.start().value()}.time_of(chunk->first));
    }
  }
}

std::vector<std::vector<itu::SyncMark>> PipListener::finish() {
  std::vector<std::vector<itu::SyncMark>> pips;
  pips.reserve(channels_.size());
  for (itu::PipFinder& channel : channels_) pips.push_back(channel.finish());
  return pips;
}

}  // namespace tool
