// Turns a sound stream into one continuous PCM track, in the format in which the stream starts.
#pragma once

#include <gst/audio/audio.h>

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/base/record.hpp"
#include "file/write/movie_writer.hpp"

namespace itu::file {

// Samples that wait to be written. A chunk with no bytes stands for silence.
struct PcmChunk {
  FrameNumber first = 0;  // counted from the track's first sample
  FrameNumber count = 0;
  std::vector<std::byte> bytes;
};

class SoundTrack {
 public:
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
  // These report the format and what had to be changed, in words and as message fields.
  [[nodiscard]] std::string description() const;
  [[nodiscard]] Record record() const;

 private:
  [[nodiscard]] std::vector<double> unpack(std::span<const std::byte> samples) const;
  std::vector<double> resample(std::span<const double> samples);
  void drain_resampler();
  void sync_to_time(Nanoseconds time);
  void append(std::span<const double> samples);
  [[nodiscard]] Nanoseconds length_of(FrameNumber samples) const;

  GstAudioInfo input_{};
  AVChannelLayout input_layout_{};
  std::optional<PcmFormat> pcm_;
  bool is_format_fixed_ = false;
  // This exists only while the input's rate or channel count differs from the track's.
  AvOwned<SwrContext> resampler_;
  std::optional<Nanoseconds> start_;
  FrameNumber length_ = 0;
  FrameNumber to_drop_ = 0;
  // An overlap that is longer than a buffer is dropped completely, even if the rest is tiny.
  bool is_dropping_ = false;
  std::deque<PcmChunk> waiting_;
  std::size_t waiting_bytes_ = 0;

  FrameNumber filled_ = 0;
  FrameNumber dropped_ = 0;
  std::uint64_t clipped_ = 0;
  double peak_ = 0;  // full scale is 1
  std::string converted_from_;
};

}  // namespace itu::file
