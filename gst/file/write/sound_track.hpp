// Makes one unbroken run of PCM of a sound stream, in the format that the stream starts in.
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

// Samples that wait to be written, or a stretch of silence if there are no bytes.
struct PcmChunk {
  FrameNumber first = 0;  // counted from the track's first sample
  FrameNumber count = 0;
  std::vector<std::byte> bytes;
};

class SoundTrack {
 public:
  // Until the format is settled, the track's own follows the input's. Throws Error.
  void set_input(const GstAudioInfo& info);
  void settle_format() { is_settled_ = true; }
  // Empty until there has been an input.
  [[nodiscard]] const std::optional<PcmFormat>& format() const { return pcm_; }

  // `time` is the running time of the first sample, if it has one. Holes are filled with silence,
  // and overlaps are dropped.
  void add(std::span<const std::byte> samples, std::optional<Nanoseconds> time);
  // There will be no more.
  void finish() { drain_resampler(); }

  // The running time of its first sample, once there is one.
  [[nodiscard]] std::optional<Nanoseconds> start() const { return start_; }
  // The running time at which its last sample ends.
  [[nodiscard]] Nanoseconds end() const {
    return start_ ? *start_ + length_of(length_) : INT64_MIN;
  }
  [[nodiscard]] std::size_t waiting_bytes() const { return waiting_bytes_; }
  // The next chunk, if it starts by that running time. Silence comes a second at a time.
  std::optional<PcmChunk> take(Nanoseconds until);

  // True if the track is not the input's samples, one for one.
  [[nodiscard]] bool is_altered() const;
  // What it is and what had to be changed, as words and as figures.
  [[nodiscard]] std::string description() const;
  [[nodiscard]] Record record() const;

 private:
  [[nodiscard]] std::vector<double> unpack(std::span<const std::byte> samples) const;
  std::vector<double> resample(std::span<const double> samples);
  void drain_resampler();
  void follow_time(Nanoseconds time);
  void append(std::span<const double> samples);
  [[nodiscard]] Nanoseconds length_of(FrameNumber samples) const;

  GstAudioInfo input_{};
  AVChannelLayout input_layout_{};
  std::optional<PcmFormat> pcm_;
  bool is_settled_ = false;
  // Only while the input has another rate or other channels than the track.
  AvOwned<SwrContext> resampler_;
  std::optional<Nanoseconds> start_;
  FrameNumber length_ = 0;
  FrameNumber to_drop_ = 0;
  // An overlap that outlasts a buffer is dropped to its end, however little of it is left.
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
