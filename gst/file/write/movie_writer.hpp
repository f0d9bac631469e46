// Writes one file of a profile, from pictures and sound that come in order of time.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "file/libav_log.hpp"
#include "file/write/ancillary_writer.hpp"
#include "file/write/sound_encoder.hpp"
#include "file/write/video_encoder.hpp"

namespace itu::file {

struct SoundDescription {
  PcmFormat pcm;
  std::string language;
};

struct MovieDescription {
  std::string location;
  VideoDescription video;
  GstBuffer* first_picture;
  std::vector<SoundDescription> sounds;
  std::string comment;
};

// Throws Error unless the profile has room for so many channels in all.
void check_channel_count(const Profile& profile, int channels);

// Every function throws Error. Times count from the movie's start. If finish() is never called, no
// file remains.
class MovieWriter final : private LogListener {
 public:
  // What the file's tracks did to a sound. The words continue the sound's own description.
  struct SoundOutcome {
    std::string words;
    FrameNumber cut = 0;  // in samples
  };

  MovieWriter(Element& element, const Profile& profile, const MovieDescription& movie);

  // All the sound that starts before the picture must have been written first.
  void write_picture(GstBuffer* picture, Nanoseconds time, Nanoseconds duration);
  // `sound` is an index into the description's sounds.
  void write_sound(int sound, std::span<const double> samples, FrameNumber first_sample);
  // This must come before finish().
  void end_video();
  // Call this after end_video(), and after the last samples of that sound.
  [[nodiscard]] SoundOutcome outcome_of(int sound) const;
  // The field order is given last, because a mixed stream shows it only in its frames. Returns the
  // name of the sidecar file of captions, which is empty if there is none.
  std::string finish(std::optional<FieldOrder> order);

 private:
  // A sound has one track, or else one for each of its channels.
  struct Sound {
    PcmFormat format;
    std::size_t first_track;
    int tracks;
  };

  void on_log(const LogLine& line) override;
  void add_tracks(const std::vector<SoundDescription>& sounds);
  void write_frame(GstBuffer* picture, std::int64_t time, std::int64_t duration);
  [[nodiscard]] FrameNumber samples_in(FrameNumber frames) const;

  Element& element_;
  const Profile& profile_;
  Muxer muxer_;
  std::optional<VideoEncoder> video_;
  std::vector<Sound> sounds_;
  std::deque<SoundEncoder> tracks_;
  std::optional<AncillaryWriter> ancillary_;
  std::int64_t last_time_ = -1;  // This is in the time base of the video.
  Owned<GstBuffer> last_picture_;
  bool has_video_ended_ = false;
};

}  // namespace itu::file
