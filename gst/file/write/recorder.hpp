// Takes one video stream and any number of sound streams, each from its own thread, and
// interleaves them into a movie.
#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "elements/base/element.hpp"
#include "elements/metas/timecode.hpp"
#include "file/write/movie_writer.hpp"
#include "file/write/sound_track.hpp"

namespace itu::file {

// The number of a sound pad, or this for the video.
enum class TrackId : int { video = -1 };

// Each stream waits for the others, so the same input gives the same bytes. None waits for long, so
// no layout of the input can stall it. Times are running times, and any function may throw Error.
class Recorder {
 public:
  Recorder(Element& element, std::string location)
      : element_{element}, location_{std::move(location)} {}

  void add_sound_track(TrackId track);
  void set_caps(TrackId track, GstCaps* caps);
  void set_language(TrackId track, const std::string& language);
  void set_input_id(const std::string& id);
  // The track's first buffer has come, and waits for the pipeline to play.
  void expect(TrackId track, std::optional<Nanoseconds> time);
  void write(TrackId track, GstBuffer* buffer, std::optional<Nanoseconds> time);
  // The track has nothing before that time.
  void skip(TrackId track, Nanoseconds until);
  // The end of the last track finishes the file.
  void end(TrackId track);
  // Makes a whole movie of what has come so far.
  void finish();

 private:
  struct Sound {
    SoundTrack pcm;
    std::string language;
    std::optional<Nanoseconds> expected_start;
    std::optional<int> index;  // among the movie's sound tracks
    // It has given all that starts before this time.
    Nanoseconds reached = INT64_MIN;
    // It has kept the video waiting too long, and is not waited for until it gives more.
    bool is_stalled = false;
    bool has_ended = false;
  };

  void set_video_caps(GstCaps* caps);
  void start_movie(std::unique_lock<std::mutex>& lock, GstBuffer* picture, Nanoseconds time);
  void await_sound(std::unique_lock<std::mutex>& lock, Nanoseconds time);
  void write_picture(GstBuffer* picture, Nanoseconds time);
  void name_what_is_lost(GstBuffer* picture, Nanoseconds time);
  void add_sound(std::unique_lock<std::mutex>& lock, Sound& sound, GstBuffer* buffer,
                 std::optional<Nanoseconds> time);
  // True if it has made room for more.
  bool write_sound(Sound& sound, Nanoseconds until);
  void finish_locked();
  [[nodiscard]] std::optional<FieldOrder> prevailing_order();

  Element& element_;
  std::string location_;
  std::string input_id_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<VideoCaps> video_;
  std::map<TrackId, Sound> sounds_;
  std::optional<MovieWriter> movie_;
  bool is_finished_ = false;
  bool has_video_ended_ = false;
  // The running time of the movie's start, of its first picture, and of the last one's end.
  Nanoseconds origin_ = 0;
  Nanoseconds video_start_ = 0;
  Nanoseconds video_end_ = 0;
  Rational nominal_rate_;
  std::optional<RatedTimecode> first_label_;
  // How many pictures had each scan; no order means progressive.
  std::map<std::optional<FieldOrder>, FrameNumber> scans_;
};

}  // namespace itu::file
