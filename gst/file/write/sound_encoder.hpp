// One sound track of a file. It holds all the channels of a sound stream, or only one of them.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "file/write/muxer.hpp"
#include "file/write/sound_format.hpp"

namespace itu::file {

// Positions count the samples of one channel from the start of the movie. Every function throws
// Error.
class SoundEncoder {
 public:
  SoundEncoder(const Profile& profile, const PcmFormat& format, const std::string& language,
               Muxer& muxer);

  // Takes interleaved samples, whose full scale is 1. Silence fills any space before them. In a
  // file without timestamps they wait for write_until(), and those that come too late for it are
  // cut.
  void add(std::span<const double> samples, FrameNumber first);
  // Writes up to a position, with silence for what has not come.
  void write_until(FrameNumber end);
  // Says where the track ends. All that follows is cut, and finish() fills what is missing.
  void end_at(FrameNumber end);
  void finish();

  // Returns how many samples of a channel were cut, not counting silence.
  [[nodiscard]] FrameNumber cut() const { return cut_; }

 private:
  void open_encoder(SoundCodec kind);
  [[nodiscard]] FrameNumber waiting() const { return std::ssize(waiting_) / format_.channels(); }
  void cut_at_end();
  void note_cut(std::span<const double> samples);
  void write_waiting(FrameNumber count);
  void write_block(std::span<const double> samples);
  void send(const AVFrame* frame);

  const Profile& profile_;
  PcmFormat format_;
  Muxer& muxer_;
  AVStream& stream_;
  AvOwned<AVCodecContext> encoder_;  // PCM needs none.
  std::vector<double> waiting_;
  std::optional<FrameNumber> next_;  // This is the position of the first waiting sample.
  std::optional<FrameNumber> end_;
  FrameNumber cut_ = 0;
};

}  // namespace itu::file
