#include "file/write/recorder.hpp"

#include <algorithm>
#include <chrono>

#include "elements/buffers/frame.hpp"
#include "elements/buffers/mapped_bytes.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/system_caps.hpp"
#include "engine/standard/systems.hpp"
#include "file/input_location.hpp"

namespace itu::file {
namespace {

using namespace std::chrono_literals;

// The longest time for which one stream waits for another.
constexpr auto kMaxWait = 2s;

}  // namespace

void Recorder::add_sound_track(TrackId track) {
  const std::scoped_lock lock{mutex_};
  if (movie_) throw Error{"The movie has begun. Ask for every sound pad before its first picture."};
  sounds_.try_emplace(track, Sound{SoundTrack{profile_}});
}

void Recorder::set_video_caps(GstCaps* caps) {
  VideoCaps next{caps};
  profile_.check(next);
  if (movie_) {
    const VideoCaps& first = video_.value();
    const Encoding before = first.resolved_colour().encoding;
    const Encoding after = next.resolved_colour().encoding;
    const char* changed =
        next.frame_size() != first.frame_size()                                      ? "size"
        : next.pixel_aspect() != first.pixel_aspect()                                ? "shape"
        : next.info().finfo != first.info().finfo                                    ? "format"
        : after.colorimetry != before.colorimetry || after.grid(1) != before.grid(1) ? "colour"
        : !profile_.file().has_timestamps && next.frame_rate() != first.frame_rate() ? "frame rate"
                                                                                     : nullptr;
    if (changed != nullptr) {
      throw Error{
          "The picture changes its {}, and the file has one throughout. Put ituconform "
          "before this element.",
          changed};
    }
    if (HdrMetadata::of(next.fields()).peak() > HdrMetadata::of(first.fields()).peak())
      element_.warn(
          "The HDR metadata states a higher peak on the way, and the file keeps that of its start. "
          "Measure the file with gst-itu check.");
  }
  video_ = std::move(next);
}

void Recorder::set_caps(TrackId track, GstCaps* caps) {
  const std::scoped_lock lock{mutex_};
  if (track == TrackId::video) return set_video_caps(caps);
  GstAudioInfo info;
  if (!gst_audio_info_from_caps(&info, caps))
    throw Error{"The sound's caps are incomplete. Give a format, a rate and the channels."};
  sounds_.at(track).pcm.set_input(info);
  changed_.notify_all();
}

void Recorder::set_language(TrackId track, const std::string& language) {
  const std::scoped_lock lock{mutex_};
  if (track != TrackId::video) sounds_.at(track).language = language;
}

void Recorder::set_input_id(const std::string& id) {
  const std::scoped_lock lock{mutex_};
  input_id_ = id;
}

void Recorder::set_preroll_time(TrackId track, std::optional<Nanoseconds> time) {
  const std::scoped_lock lock{mutex_};
  if (track != TrackId::video) sounds_.at(track).expected_start = time;
}

void Recorder::start_movie(std::unique_lock<std::mutex>& lock, GstBuffer* picture,
                           Nanoseconds time) {
  if (!is_stream(location_) && InputLocation{location_, 0}.facts().id == input_id_)
    throw WriteError{"The location is the file that is being read. Choose another."};
  // Only a live pipeline plays before each of its streams has caps.
  const bool has_sound_caps = changed_.wait_for(lock, 10s, [this] {
    return std::ranges::all_of(sounds_, [](const auto& entry) {
      return entry.second.pcm.format() || entry.second.has_ended;
    });
  });
  if (!has_sound_caps)
    throw Error{"A sound pad has had no caps for ten seconds. Link it, or release it."};

  const VideoCaps& video = video_.value();
  first_timecode_ = rated_timecode_of(picture, video.frame_rate());
  nominal_rate_ = video.frame_rate();
  if (first_timecode_ && profile_.file().has_timestamps &&
      nominal_rate_.round() != first_timecode_->rate.round())
    nominal_rate_ = first_timecode_->rate;
  first_order_ = field_order_of(picture);
  MovieDescription description{
      location_, {video, nominal_rate_, first_order_, {}}, picture, {}, {}};
  if (first_timecode_) description.video.timecode = first_timecode_->label;
  if (!input_id_.empty()) description.comment = "gst-itu input " + input_id_;
  origin_ = video_start_ = time;
  for (auto& [track, sound] : sounds_) {
    if (!sound.pcm.format() || profile_.file().sound == SoundCodec::none) continue;
    sound.pcm.fix_format();
    sound.index = static_cast<int>(description.sounds.size());
    description.sounds.push_back({sound.pcm.format().value(), sound.language});
    if (profile_.file().has_timestamps)
      origin_ = std::min(origin_, sound.pcm.start().value_or(sound.expected_start.value_or(time)));
  }
  movie_.emplace(element_, profile_, description);
}

void Recorder::check_timecode(GstBuffer* picture, Nanoseconds time) {
  const std::optional<RatedTimecode> label = rated_timecode_of(picture, nominal_rate_);
  if (!label) return;
  if (!first_timecode_)
    return element_.warn("The timecode starts after the first picture, and is left out.");
  const auto frames =
      static_cast<FrameNumber>((Rational{time - video_start_, kSecond} * nominal_rate_).round());
  const TimecodeCounter counter{first_timecode_->rate, first_timecode_->label.drop_frame};
  const FrameNumber off =
      first_timecode_->count().value_or(0) + frames - label->count().value_or(0);
  // The difference wraps at midnight, as timecode does. One frame either way is only rounding.
  if (counter.count_of(counter.label_of(off + 1)) > 2) {
    element_.warn(
        "The timecode has a break, which this movie cannot hold. It counts on from its first "
        "label.");
  }
}

// The pictures of PsF are progressive, and a codec does best to treat them so. Only v210 keeps the
// two segments, as a capture from SDI does.
std::optional<FieldOrder> Recorder::field_order_of(GstBuffer* picture) const {
  const VideoCaps& video = video_.value();
  const StreamScan scan = scan_of(video, picture);
  if (scan.scan == Scan::progressive ||
      (scan.scan == Scan::segmented && profile_.encoder != nullptr))
    return std::nullopt;
  return scan.order.value_or(usual_field_order(video.frame_size()));
}

void Recorder::write_picture(GstBuffer* picture, Nanoseconds time) {
  const VideoCaps& video = video_.value();
  const GstVideoInfo& info = video.info();
  if (time < video_end_ - kSecond)
    throw Error{
        "The video's times go back, and a movie's cannot. Do not seek while it is written."};
  check_buffer(picture, info);
  check_timecode(picture, time);
  const std::optional<FieldOrder> order = field_order_of(picture);
  ++scan_counts_[order];
  if (order && order != first_order_ && profile_.encoder != nullptr) {
    throw Error{
        "The picture changes its scan to {}, and the file has one throughout. Put ituconform "
        "before this element.",
        field_order_name(*order)};
  }

  const Rational rate = video.frame_rate() > 0 ? video.frame_rate() : 25;
  const Nanoseconds duration = picture->duration < kMaxTime
                                   ? static_cast<Nanoseconds>(picture->duration)
                                   : Timeline{rate}.time_of(1);
  movie_.value().write_picture(picture, time - origin_, duration);
  video_end_ = time + duration;
}

bool Recorder::write_sound(Sound& sound, Nanoseconds until) {
  if (!movie_ || !sound.index || !sound.pcm.start()) return false;
  const std::size_t waiting = sound.pcm.waiting_bytes();
  const Rational lead{sound.pcm.start().value() - origin_, kSecond};
  const auto offset = static_cast<FrameNumber>((lead * sound.pcm.format().value().rate).round());
  while (const std::optional<PcmChunk> chunk = sound.pcm.take(until))
    movie_->write_sound(*sound.index, chunk->samples, offset + chunk->first);
  return sound.pcm.waiting_bytes() < waiting;
}

void Recorder::add_sound(std::unique_lock<std::mutex>& lock, Sound& sound, GstBuffer* buffer,
                         std::optional<Nanoseconds> time) {
  constexpr std::size_t kMaxBacklogBytes = 3 << 20;
  constexpr std::size_t kMaxBytesBeforeVideo = 1 << 30;
  if (profile_.file().sound == SoundCodec::none) {
    sound.reached = INT64_MAX;
    changed_.notify_all();
    return element_.warn("The sound is left out: {} holds only pictures.", profile_.file().name);
  }
  sound.pcm.add(MappedBytes{buffer, GST_MAP_READ}.bytes(), time);
  sound.reached = sound.pcm.end();
  sound.is_stalled = false;
  changed_.notify_all();
  if (has_video_ended_) write_sound(sound, INT64_MAX);
  if (!movie_ && sound.pcm.waiting_bytes() > kMaxBytesBeforeVideo)
    throw Error{"1 GiB of sound has come, and no picture. Link the video, or trim the sound."};
  // Sound that runs ahead waits for the video. If no picture comes, the video may be blocked behind
  // this sound, so the sound is written after a timeout.
  while (movie_ && sound.pcm.waiting_bytes() > kMaxBacklogBytes) {
    if (changed_.wait_for(lock, kMaxWait) == std::cv_status::timeout) write_sound(sound, INT64_MAX);
  }
}

void Recorder::write(TrackId track, GstBuffer* buffer, std::optional<Nanoseconds> time) {
  std::unique_lock lock{mutex_};
  if (is_finished_)
    throw Error{"The movie is finished. Stop the element before it writes another."};
  if (track != TrackId::video) return add_sound(lock, sounds_.at(track), buffer, time);
  if (!video_) throw Error{"Video has come with no caps. Give the stream its caps first."};
  if (!movie_) start_movie(lock, buffer, time.value_or(0));
  await_sound(lock, time.value_or(video_end_));
  write_picture(buffer, time.value_or(video_end_));
}

// Writes all the sound that starts before `time`, so that it is stored before that picture.
void Recorder::await_sound(std::unique_lock<std::mutex>& lock, Nanoseconds time) {
  for (auto& entry : sounds_) {
    Sound& sound = entry.second;
    sound.is_stalled = !changed_.wait_for(lock, kMaxWait, [&] {
      if (write_sound(sound, time - 1)) changed_.notify_all();
      return sound.reached >= time || sound.has_ended || sound.is_stalled;
    }) || sound.is_stalled;
  }
  changed_.notify_all();
}

void Recorder::add_gap(TrackId track, Nanoseconds until) {
  const std::scoped_lock lock{mutex_};
  if (track != TrackId::video) sounds_.at(track).reached = until;
  changed_.notify_all();
}

void Recorder::end(TrackId track) {
  const std::scoped_lock lock{mutex_};
  changed_.notify_all();
  if (track == TrackId::video) {
    if (!movie_) throw Error{"There was no picture to write. Check the video before this element."};
    has_video_ended_ = true;
    movie_->end_video();
    for (auto& [id, sound] : sounds_) write_sound(sound, INT64_MAX);
  } else {
    sounds_.at(track).has_ended = true;
  }
  const auto has_ended = [](const auto& entry) { return entry.second.has_ended; };
  if (has_video_ended_ && std::ranges::all_of(sounds_, has_ended)) finish();
}

void Recorder::stop() {
  const std::scoped_lock lock{mutex_};
  if (movie_ && !is_finished_)
    element_.warn(
        "The stream was stopped before its end, so no file is kept. End it with EOS, as "
        "gst-launch-1.0 -e does.");
}

// A progressive frame displays correctly as two fields, so only the interlaced frames decide.
std::optional<FieldOrder> Recorder::majority_field_order() {
  const bool has_changed = scan_counts_.size() > 1;
  const FrameNumber top = scan_counts_[FieldOrder::top_first];
  const FrameNumber bottom = scan_counts_[FieldOrder::bottom_first];
  if (top + bottom == 0) return std::nullopt;
  const FieldOrder order = top >= bottom ? FieldOrder::top_first : FieldOrder::bottom_first;
  if (has_changed) {
    element_.warn(formatted(
        "The scan changes from frame to frame, and the file has one. It says {}, which {} "
        "of {} frames are.",
        field_order_name(order), std::max(top, bottom), top + bottom + scan_counts_[std::nullopt]));
  }
  return order;
}

void Recorder::finish() {
  if (!movie_ || std::exchange(is_finished_, true)) return;
  for (auto& [track, sound] : sounds_) {
    sound.pcm.finish();
    write_sound(sound, INT64_MAX);
  }
  const std::string captions = movie_->finish(majority_field_order());
  for (const auto& [track, sound] : sounds_) {
    if (profile_.file().sound == SoundCodec::none) continue;
    const std::string pad = formatted("audio_{}", static_cast<int>(track));
    const auto [words, cut] =
        sound.index ? movie_->outcome_of(*sound.index) : MovieWriter::SoundOutcome{};
    const std::string description = sound.pcm.description() + words;
    element_.post_always(
        "itufilesink-sound",
        Record{{"pad", pad}, {"description", description}, {"cut", as_count(cut)}} +
            sound.pcm.record());
    if (sound.pcm.is_altered() || cut > 0)
      element_.warn(formatted("The sound of {}: {}.", pad, description));
  }
  element_.post_always("itufilesink-summary", {{"captions", captions}});
}

}  // namespace itu::file
