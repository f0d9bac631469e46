// Plays one track of a mix into a pipeline, after the tone and the silence of a line-up.
#pragma once

#include <gst/audio/audio.h>

#include "engine/testsignal/tones.hpp"
#include "file/channel_layout.hpp"
#include "sound/mix.hpp"

namespace tool {

// What comes before the programme's sound. The lengths are in seconds, and start together.
struct SoundLeader {
  itu::Rational length;
  itu::Rational tone_length;
  double tone_level = 0;  // in dBFS
};

class TrackFeeder {
 public:
  // The mix must outlive the feeder, and the feeder must outlive the run of the pipeline.
  TrackFeeder(const Pipeline& pipeline, const char* appsrc_name, const Mix& mix, Mix::Track track,
              const SoundLeader& leader);
  TrackFeeder(const TrackFeeder&) = delete;
  TrackFeeder& operator=(const TrackFeeder&) = delete;

 private:
  void feed(GstElement* source);
  [[nodiscard]] std::vector<float> samples(SampleCount first, SampleCount count) const;

  const Pipeline& pipeline_;
  const SoundFile& sound_;
  Mix::Track track_;
  itu::file::ChannelPositions positions_;
  GstAudioInfo info_;
  SampleCount leader_length_;
  SampleCount tone_length_;
  itu::ToneGenerator tone_;
  SampleCount position_ = 0;
};

}  // namespace tool
