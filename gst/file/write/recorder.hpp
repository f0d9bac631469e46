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

// A track is identified by the number of its sound pad, or by `video`.
enum class TrackId : int { video = -1 };

// Each stream waits for the others, so the same input always gives the same bytes. Every wait has a
// timeout, so no input can stall it. Times are running times. Any function may throw Error.
class Recorder {
 public:
  Recorder(Element& element, const Profile& profile, std::string location)
      : element_{element}, profile_{profile}, location_{std::move(location)} {}

  void add_sound_track(TrackId track);
  void set_caps(TrackId track, GstCaps* caps);
  void set_language(TrackId track, const std::string& language);
  void set_input_id(const std::string& id);
  // Gives the time of the track's first buffer, which is waiting in preroll.
  void set_preroll_time(TrackId track, std::optional<Nanoseconds> time);
  void write(TrackId track, GstBuffer* buffer, std::optional<Nanoseconds> time);
  // Reports a gap: the track has no more data before `until`.
  void add_gap(TrackId track, Nanoseconds until);
  // Ends one track. Ending the last one finishes the file.
  void end(TrackId track);
  // Warns if a file was begun and not finished. Such a file is removed with the recorder.
  void stop();

 private:
  struct Sound {
    SoundTrack pcm;
    std::string language{};
    std::optional<Nanoseconds> expected_start{};
    std::optional<int> index{};  // among the movie's sound tracks
    // The stream has delivered all the sound that starts before this time.
    Nanoseconds reached = INT64_MIN;
    // The video has timed out waiting for it, and does not wait again until more sound arrives.
    bool is_stalled = false;
    bool has_ended = false;
  };

  void set_video_caps(GstCaps* caps);
  void start_movie(std::unique_lock<std::mutex>& lock, GstBuffer* picture, Nanoseconds time);
  void await_sound(std::unique_lock<std::mutex>& lock, Nanoseconds time);
  void write_picture(GstBuffer* picture, Nanoseconds time);
  void check_timecode(GstBuffer* picture, Nanoseconds time);
  void add_sound(std::unique_lock<std::mutex>& lock, Sound& sound, GstBuffer* buffer,
                 std::optional<Nanoseconds> time);
  // Writes the queued sound that starts by `until`. Returns true if the queue became smaller.
  bool write_sound(Sound& sound, Nanoseconds until);
  void finish();
  [[nodiscard]] std::optional<FieldOrder> field_order_of(GstBuffer* picture) const;
  [[nodiscard]] std::optional<FieldOrder> majority_field_order();

  Element& element_;
  const Profile& profile_;
  std::string location_;
  std::string input_id_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::optional<VideoCaps> video_;
  std::map<TrackId, Sound> sounds_;
  std::optional<MovieWriter> movie_;
  bool is_finished_ = false;
  bool has_video_ended_ = false;
  // The running times at which the movie starts, its first picture starts, and its last one ends.
  Nanoseconds origin_ = 0;
  Nanoseconds video_start_ = 0;
  Nanoseconds video_end_ = 0;
  Rational nominal_rate_;
  std::optional<RatedTimecode> first_timecode_;
  std::optional<FieldOrder> first_order_;
  // Counts the pictures of each field order. The empty key counts the progressive ones.
  std::map<std::optional<FieldOrder>, FrameNumber> scan_counts_;
};

}  // namespace itu::file
