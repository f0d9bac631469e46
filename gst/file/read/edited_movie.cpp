#include "file/read/edited_movie.hpp"

#include <algorithm>

namespace itu::file {

bool EditedMovie::is_needed_for(const Contents& contents) {
  bool has_cuts = false;
  for (const Stream& stream : contents.streams) {
    if (!stream.has_pad()) continue;
    if (std::ranges::any_of(stream.edits, &Edit::changes_speed)) return false;
    has_cuts |= std::ranges::count_if(stream.edits, [](const Edit& edit) {
                  return edit.media_start.has_value();
                }) > 1;
  }
  return has_cuts && contents.is_seekable;
}

EditedMovie::EditedMovie(Contents contents,
                         const std::function<std::unique_ptr<Container>(int)>& open_track)
    : contents_{std::move(contents)} {
  constexpr Nanoseconds kEndless = INT64_MAX / 4;
  contents_.length.reset();
  for (Stream& stream : contents_.streams) {
    if (!stream.has_pad() && stream.kind != StreamKind::captions) continue;
    Track& track = tracks_.emplace_back();
    track.stream = &stream;
    track.container = open_track(stream.index);
    Nanoseconds end = 0;
    for (const Edit& edit : stream.edits) {
      const Nanoseconds start = std::exchange(end, std::min(end + edit.length, kEndless));
      if (edit.media_start && start < end) track.clips.push_back({{start, end}, *edit.media_start});
    }
    // The cuts have confused the library about the frames' times, and how far they are reordered.
    const Stream media = track.container->contents().streams.at(stream.index);
    stream.sample_times = media.sample_times;
    stream.codec = media.codec;
    if (track.clips.empty()) {
      track.clips.push_back({{0, kEndless}, 0});
    } else {
      stream.stated_end = track.clips.back().shown.end;
    }
    stream.start = track.clips.front().shown.start;
    contents_.length = std::max(contents_.length, stream.stated_end);
    enter(track, 0, 0);
    advance(track);
  }
}

void EditedMovie::enter(Track& track, std::size_t clip, Nanoseconds from) {
  // Sound needs some packets before it to decode, and a key frame may be shown after it is decoded.
  constexpr Nanoseconds kLeadIn = kSecond / 2;
  track.clip = clip;
  track.is_clip_new = true;
  if (clip == track.clips.size()) return;
  const auto& [shown, media_start] = track.clips[clip];
  track.container->seek(media_start + std::max<Nanoseconds>(from - shown.start, 0) - kLeadIn);
}

void EditedMovie::advance(Track& track) {
  // An edit's length is rounded to the movie's ticks, which must not gain or lose a frame.
  constexpr Nanoseconds kRounding = 2 * kSecond / 1000;
  track.next.reset();
  while (track.clip < track.clips.size()) {
    const auto& [shown, media_start] = track.clips[track.clip];
    std::optional<Packet> packet = track.container->read();
    if (packet) packet->shift(shown.start - media_start);
    if (!packet || packet->decoding_time() >= shown.end) {
      enter(track, track.clip + 1, 0);
      continue;
    }
    const bool is_outside =
        packet->time() < shown.start - kRounding || packet->time() >= shown.end - kRounding;
    if (is_outside && track.stream->kind == StreamKind::captions) continue;
    if (is_outside && track.stream->kind == StreamKind::video)
      packet->data->flags |= AV_PKT_FLAG_DISCARD;
    packet->edit = shown;
    // A new decoder starts each edit, so that nothing is predicted across the cut.
    if (std::exchange(track.is_clip_new, false)) packet->new_codec = track.stream->codec;
    track.next = std::move(packet);
    return;
  }
}

std::optional<Packet> EditedMovie::read() {
  const auto earliest = std::ranges::min_element(tracks_, {}, [](const Track& track) {
    return track.next ? track.next->decoding_time().value_or(0) : INT64_MAX;
  });
  std::optional<Packet> packet = std::move(earliest->next);
  advance(*earliest);
  return packet;
}

bool EditedMovie::seek(Nanoseconds time) {
  for (Track& track : tracks_) {
    const auto clip =
        std::ranges::find_if(track.clips, [&](const Clip& one) { return one.shown.end > time; });
    enter(track, clip - track.clips.begin(), time);
    advance(track);
  }
  return true;
}

std::vector<Damage> EditedMovie::take_damage() {
  std::vector<Damage> all;
  for (const Track& track : tracks_)
    std::ranges::move(track.container->take_damage(), std::back_inserter(all));
  return all;
}

}  // namespace itu::file
