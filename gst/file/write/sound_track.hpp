// Turns a sound stream into one continuous track, in the format in which the stream starts or the
// nearest one that the profile allows.
#pragma once

#include <gst/audio/audio.h>

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/base/record.hpp"
#include "file/resampler.hpp"
#include "file/write/sound_format.hpp"

namespace itu::file {

// Interleaved samples in FFmpeg's order of channels. Full scale is 1, and nothing is clipped yet.
struct PcmChunk {
  FrameNumber first = 0;  // counted from the track's first sample
  FrameNumber count = 0;
  std::vector<double> samples;
};

class SoundTrack {
 public:
  explicit SoundTrack(const Profile& profile) : profile_{profile} {}

  // The track takes the input's format until fix_format() or the first samples. After that, a
  // different input is converted. Throws Error if that is impossible.
  void set_input(const GstAudioInfo& info);
  void fix_format() { is_format_fixed_ = true; }
  // This is empty until set_input() has been called.
  [[nodiscard]] const std::optional<PcmFormat>& format() const { return pcm_; }

  // `time` is the running time of the first sample, if it has one. Holes are filled with silence,
  // and overlaps are dropped.
  void add(std::span<const std::byte> samples, std::optional<Nanoseconds> time);
  // Call this after the last samples.
  void finish() { drain_resampler(); }

  // Returns the running time of the first sample, or nothing before there is one.
  [[nodiscard]] std::optional<Nanoseconds> start() const { return start_; }
  // Returns the running time at which the last sample ends, or INT64_MIN before there is one.
  [[nodiscard]] Nanoseconds end() const {
    return start_ ? *start_ + length_of(length_) : INT64_MIN;
  }
  [[nodiscard]] std::size_t waiting_bytes() const { return waiting_bytes_; }
  // Returns the next chunk if it starts by running time `until`. Silence comes a second at a time.
  std::optional<PcmChunk> take(Nanoseconds until);

  // Returns true if the track is empty, or is not a sample-for-sample copy of the input.
  [[nodiscard]] bool is_altered() const;
  // Returns a phrase for each way in which the track differs from the input, apart from clipping.
  [[nodiscard]] std::vector<std::string> changes() const;
  // These report the format and what had to be changed, in words and as the counts of a message.
  [[nodiscard]] std::string description() const;
  [[nodiscard]] Record record() const;

 private:
  [[nodiscard]] std::vector<double> unpack(std::span<const std::byte> samples) const;
  void drain_resampler();
  void sync_to_time(Nanoseconds time);
  void append(std::span<const double> samples);
  [[nodiscard]] Nanoseconds length_of(FrameNumber samples) const;

  const Profile& profile_;
  GstAudioInfo input_{};
  AVChannelLayout input_layout_{};
  std::optional<PcmFormat> pcm_;
  bool is_format_fixed_ = false;
  // This exists only while the input's rate or channel count differs from the track's.
  std::optional<Resampler> resampler_;
  std::optional<Nanoseconds> start_;
  FrameNumber length_ = 0;
  FrameNumber to_drop_ = 0;
  // An overlap that is longer than a buffer is dropped completely, even if the rest is tiny.
  bool is_dropping_ = false;
  std::deque<PcmChunk> waiting_;  // Here a chunk with no samples stands for silence.
  std::size_t waiting_bytes_ = 0;

  FrameNumber filled_ = 0;
  FrameNumber dropped_ = 0;
  std::uint64_t clipped_ = 0;
  double peak_ = 0;  // full scale is 1
  std::string first_converted_from_;
  std::string converted_from_;
};

}  // namespace itu::file
