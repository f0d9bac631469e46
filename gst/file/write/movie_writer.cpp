#include "file/write/movie_writer.hpp"

#include <algorithm>
#include <array>

#include "engine/cadence/input_clock.hpp"

namespace itu::file {
namespace {

// FLAC and AAC take a track's positions from its number of channels, unless it has others to state.
bool needs_mono_tracks(const Profile& profile, const PcmFormat& format) {
  constexpr int kMostChannels = 8;
  const bool has_positions = format.layout.order == AV_CHANNEL_ORDER_NATIVE;
  return profile.container == Container::mxf ||
         (profile.file().sound != SoundCodec::pcm &&
          format.channels() > (has_positions ? kMostChannels : 2));
}

PcmFormat mono(int rate, int bytes) {
  PcmFormat format{rate, bytes};
  av_channel_layout_default(&format.layout, 1);
  return format;
}

}  // namespace

void check_channel_count(const Profile& profile, int channels) {
  if (profile.mono_tracks == 0 || channels <= profile.mono_tracks) return;
  throw Error{
      "The sound has {} channels, and the profile {} has {} tracks. Choose at most that many. In "
      "gst-itu conform, --tracks does so.",
      channels, profile.nick, profile.mono_tracks};
}

MovieWriter::MovieWriter(Element& element, const Profile& profile, const MovieDescription& movie)
    : element_{element}, profile_{profile}, muxer_{profile, movie.location} {
  const LogScope scope{this};
  const VideoDescription& video = movie.video;
  video_.emplace(element, profile, video, muxer_);
  add_tracks(movie.sounds);
  const Size size = video.caps.frame_size();
  ancillary_.emplace(
      element, profile,
      AncillaryWriter::Setup{movie.location, video.nominal_rate,
                             video.timecode
                                 ? std::optional{RatedTimecode{*video.timecode, video.nominal_rate}}
                                 : std::nullopt,
                             video.order.has_value(),
                             video.caps.pixel_aspect() * size.width / size.height > Rational{3, 2},
                             movie.first_picture},
      muxer_);
  if (video.timecode && profile.container == Container::y4m)
    element.warn("The timecode is left out: Y4M cannot hold it.");
  if (video.timecode) muxer_.set_timecode(*video.timecode);
  if (!movie.comment.empty()) muxer_.set_comment(movie.comment);
  muxer_.start();
}

void MovieWriter::on_log(const LogLine& line) {
  if (line.pattern.starts_with("rc buffer underflow")) {
    element_.warn(
        "Some pictures have more noise or detail than the bit rate allows, so the stream breaks "
        "its buffer model. Reduce the noise.");
  }
}

void MovieWriter::add_tracks(const std::vector<SoundDescription>& sounds) {
  for (const auto& [format, language] : sounds) {
    const bool splits = needs_mono_tracks(profile_, format);
    sounds_.push_back({format, tracks_.size(), splits ? format.channels() : 1});
    for (int track = 0; track < sounds_.back().tracks; ++track)
      tracks_.emplace_back(profile_, splits ? mono(format.rate, format.bytes) : format, language,
                           muxer_);
    if (profile_.container == Container::mxf && !language.empty())
      element_.warn(
          "The language of the sound is left out: FFmpeg cannot label the tracks of MXF.");
  }
  check_channel_count(profile_, static_cast<int>(tracks_.size()));
  while (std::ssize(tracks_) < profile_.mono_tracks)
    tracks_.emplace_back(profile_, mono(kBroadcastRate, 3), "", muxer_);
}

// Only MXF has sound and no timestamps, and all its tracks have the same rate.
FrameNumber MovieWriter::samples_in(FrameNumber frames) const {
  return av_rescale_q(frames, video_->time_base(), {1, kBroadcastRate});
}

void MovieWriter::write_frame(GstBuffer* picture, std::int64_t time, std::int64_t duration) {
  if (!profile_.file().has_timestamps) {
    // The sound stays one frame behind, because its last sample before the picture may still be to
    // come.
    for (SoundEncoder& track : tracks_) track.write_until(samples_in(time - 1));
  }
  VideoEncoder& video = video_.value();
  video.write(picture, time, duration, ancillary_.value().write(time, duration, video.time_base()));
  last_time_ = time;
}

void MovieWriter::write_picture(GstBuffer* picture, Nanoseconds time, Nanoseconds duration) {
  const LogScope scope{this};
  const AVRational base = video_.value().time_base();
  const auto ticks = [&](Nanoseconds at) { return av_rescale_q(at, kNanosecondBase, base); };
  if (profile_.file().has_timestamps) {
    const std::int64_t start = std::max(ticks(time), last_time_ + 1);
    ancillary_.value().read(picture);
    return write_frame(picture, start, std::max<std::int64_t>(ticks(time + duration) - start, 1));
  }
  // Jitter of less than a frame moves nothing.
  const Nanoseconds expected = av_rescale_q(last_time_ + 1, base, kNanosecondBase);
  const Nanoseconds period = av_rescale_q(1, base, kNanosecondBase);
  const std::int64_t frame =
      std::abs(time - expected) < period * 3 / 4 ? last_time_ + 1 : ticks(time);
  if (static_cast<double>(time - expected) > kLongestHold)
    throw Error{
        "The video's times jump by more than ten minutes. Put ituconform before this element."};
  if (frame != last_time_ + 1) {
    element_.warn("The frame times are uneven, and {} only counts frames, so some are {}.",
                  profile_.file().name, frame > last_time_ ? "repeated" : "dropped");
  }
  while (last_picture_ && last_time_ + 1 < frame)
    write_frame(last_picture_.get(), last_time_ + 1, 1);
  ancillary_.value().read(picture);
  if (frame > last_time_) write_frame(picture, last_time_ + 1, 1);
  last_picture_ = share(picture);
}

void MovieWriter::write_sound(int sound, std::span<const double> samples,
                              FrameNumber first_sample) {
  const LogScope scope{this};
  const Sound& own = sounds_.at(sound);
  if (own.tracks == 1) return tracks_[own.first_track].add(samples, first_sample);
  std::vector<double> one(samples.size() / own.tracks);
  for (int channel = 0; channel < own.tracks; ++channel) {
    for (std::size_t i = 0; i < one.size(); ++i) one[i] = samples[i * own.tracks + channel];
    tracks_[own.first_track + channel].add(one, first_sample);
  }
}

void MovieWriter::end_video() {
  if (std::exchange(has_video_ended_, true)) return;
  const LogScope scope{this};
  video_.value().drain();
  last_picture_.reset();
  if (profile_.file().has_timestamps) return;
  for (SoundEncoder& track : tracks_) track.end_at(samples_in(last_time_ + 1));
}

MovieWriter::SoundOutcome MovieWriter::outcome_of(int sound) const {
  const Sound& own = sounds_.at(sound);
  FrameNumber cut = 0;
  for (int track = 0; track < own.tracks; ++track)
    cut = std::max(cut, tracks_[own.first_track + track].cut());
  std::string words;
  if (needs_mono_tracks(profile_, own.format)) {
    std::array<char, 64> layout{};
    av_channel_layout_describe(&own.format.layout, layout.data(), layout.size());
    const bool has_positions = own.format.layout.order == AV_CHANNEL_ORDER_NATIVE;
    words = own.tracks == 1 ? formatted("; on track {}", own.first_track + 1)
                            : formatted("; {}on the unlabelled mono tracks {} to {}",
                                        has_positions ? formatted("{} ", layout.data()) : "",
                                        own.first_track + 1, own.first_track + own.tracks);
  }
  if (cut > 0)
    words += formatted("; {} ms outside the picture cut",
                       static_cast<long>(Rational{1000 * cut, own.format.rate}.ceil()));
  return {words, cut};
}

std::string MovieWriter::finish(std::optional<FieldOrder> order) {
  const LogScope scope{this};
  for (SoundEncoder& track : tracks_) track.finish();
  video_.value().set_field_order(order);
  muxer_.finish();
  return ancillary_.value().finish();
}

}  // namespace itu::file
