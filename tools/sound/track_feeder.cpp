#include "sound/track_feeder.hpp"

#include <cmath>

namespace tool {

TrackFeeder::TrackFeeder(const Pipeline& pipeline, const char* appsrc_name, const Mix& mix,
                         Mix::Track track, const SoundLeader& leader)
    : pipeline_{pipeline},
      sound_{mix.sound},
      track_{std::move(track)},
      positions_{itu::file::positions_of(track_.format.layout)},
      // itufilesink stores floating-point sound in 24 bits.
      info_{itu::file::info_for(
          track_.format.bytes == 2 ? GST_AUDIO_FORMAT_S16 : GST_AUDIO_FORMAT_F32, sound_.rate(),
          track_.format.channels(), positions_)},
      leader_length_{static_cast<SampleCount>((leader.length * sound_.rate()).round())},
      tone_length_{static_cast<SampleCount>((leader.tone_length * sound_.rate()).round())},
      tone_{{itu::Wave::tone, leader.tone_level, sound_.rate(), 1}} {
  const Owned<GstElement> source = pipeline.element(appsrc_name);
  g_object_set(source.get(), "caps", Owned<GstCaps>{gst_audio_info_to_caps(&info_)}.get(), "format",
               GST_FORMAT_TIME, nullptr);
  const auto on_need_data = [](GstElement* asking, guint /*bytes*/, TrackFeeder* self) {
    self->pipeline_.guarded([&] { self->feed(asking); });
  };
  g_signal_connect(source.get(), "need-data", G_CALLBACK(+on_need_data), this);
}

std::vector<float> TrackFeeder::samples(SampleCount first, SampleCount count) const {
  const int channels = info_.channels;
  const std::vector<float> all = sound_.read(first - leader_length_, count);
  std::vector<float> own(count * channels);
  std::vector<double> tone(std::clamp<SampleCount>(tone_length_ - first, 0, count));
  tone_.render(first, tone);
  for (SampleCount i = 0; i < count; ++i) {
    const auto to = own.begin() + i * channels;
    if (i < std::ssize(tone)) {
      std::fill_n(to, channels, static_cast<float>(tone[i]));
    } else {
      std::copy_n(all.begin() + i * sound_.channels() + track_.first_channel, channels, to);
    }
  }
  if (positions_.size() > 2) {
    gst_audio_reorder_channels(own.data(), own.size() * sizeof(float), GST_AUDIO_FORMAT_F32,
                               channels, positions_.data(), info_.position);
  }
  return own;
}

void TrackFeeder::feed(GstElement* source) {
  GstFlowReturn flow = GST_FLOW_OK;
  const SampleCount count =
      std::min(sound_.samples_in(0.1) + 1, leader_length_ + sound_.length() - position_);
  if (count == 0) return g_signal_emit_by_name(source, "end-of-stream", &flow);
  if (position_ == 0 && !track_.language.empty())
    gst_element_send_event(source, gst_event_new_tag(gst_tag_list_new(
                                       GST_TAG_LANGUAGE_CODE, track_.language.c_str(), nullptr)));

  const std::vector<float> block = samples(position_, count);
  std::vector<std::int16_t> words(info_.finfo->format == GST_AUDIO_FORMAT_S16 ? block.size() : 0);
  for (std::size_t i = 0; i < words.size(); ++i)
    words[i] = static_cast<std::int16_t>(
        std::clamp<long>(std::lround(block[i] * 32768), INT16_MIN, INT16_MAX));
  const std::span bytes =
      words.empty() ? std::as_bytes(std::span{block}) : std::as_bytes(std::span{words});
  const Owned<GstBuffer> buffer{gst_buffer_new_memdup(bytes.data(), bytes.size())};
  buffer->pts = itu::Timeline{sound_.rate()}.time_of(position_);
  position_ += count;
  g_signal_emit_by_name(source, "push-buffer", buffer.get(), &flow);
}

}  // namespace tool
