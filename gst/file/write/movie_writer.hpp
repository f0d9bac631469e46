// Writes a QuickTime file of v210 video and PCM sound through libavformat.
#pragma once

#include <gst/video/video.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "elements/caps/video_caps.hpp"
#include "engine/standard/timecode.hpp"
#include "file/libav.hpp"

namespace itu::file {

// The samples are little-endian, and the channels are interleaved.
struct PcmFormat {
  int rate = 0;
  int bytes = 0;  // of one sample
  AVChannelLayout layout{};

  [[nodiscard]] int frame_bytes() const { return bytes * layout.nb_channels; }
};

struct SoundDescription {
  PcmFormat pcm;
  std::string language;
};

struct MovieDescription {
  const VideoCaps& video;
  // The frame rate of the caps or, if that is variable, of the timecode. Zero means it is unknown.
  Rational nominal_rate;
  std::optional<Timecode> timecode;
  std::vector<SoundDescription> sounds;
  std::string comment;
};

// Every function throws WriteError. Times count from the movie's start.
class MovieWriter {
 public:
  MovieWriter(const std::string& location, const MovieDescription& movie);

  // `picture` holds v210 rows at the standard stride, with no extra padding.
  void write_picture(std::span<const std::byte> picture, Nanoseconds time, Nanoseconds duration);
  void write_sound(int track, std::span<const std::byte> samples, FrameNumber first_sample);
  // The field order is given last, because a mixed stream shows it only in its frames.
  void finish(std::optional<FieldOrder> order);

 private:
  struct Close {
    void operator()(AVFormatContext* context) const {
      avio_closep(&context->pb);
      avformat_free_context(context);
    }
  };

  AVStream& add_stream();
  void add_video(const MovieDescription& movie);
  void add_sound(const SoundDescription& sound);
  void write(int stream, std::span<const std::byte> bytes, std::int64_t timestamp,
             std::int64_t length);
  void check(int result) const;

  std::unique_ptr<AVFormatContext, Close> context_;
  AvOwned<AVPacket> packet_ = allocated(av_packet_alloc());
  std::int64_t last_timestamp_ = -1;  // of the video
};

}  // namespace itu::file
