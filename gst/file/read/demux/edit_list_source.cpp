#include "file/read/demux/edit_list_source.hpp"

#include <algorithm>

namespace itu::file {

bool EditListSource::is_needed_for(const FileInfo& info) {
  bool has_cuts = false;
  for (const Stream& stream : info.streams) {
    if (!stream.has_pad()) continue;
    if (std::ranges::any_of(stream.edits, &Edit::changes_speed)) return false;
    has_cuts |= std::ranges::count_if(stream.edits, [](const Edit& edit) {
                  return edit.media_start.has_value();
                }) > 1;
  }
  return has_cuts && info.is_seekable;
}

EditListSource::EditListSource(
    FileInfo info, const std::function<std::unique_ptr<ContainerSource>(int)>& open_track)
    : info_{std::move(info)} {
  info_.length.reset();
  for (Stream& stream : info_.streams) {
    if (!stream.has_pad() && stream.kind != StreamKind::captions) continue;
    Track& track = tracks_.emplace_back();
    track.stream = &stream;
    track.container = open_track(stream.index);
    Nanoseconds end = 0;
    for (const Edit& edit : stream.edits) {
      const Nanoseconds start = std::exchange(end, std::min(end + edit.length, kMaxTime));
      if (edit.media_start && start < end) track.clips.push_back({{start, end}, *edit.media_start});
    }
    // With the edit list applied, FFmpeg gets the frame times and the reordering depth wrong.
    const Stream media = track.container->info().streams.at(stream.index);
    stream.first_frame_times = media.first_frame_times;
    stream.codec = media.codec;
    if (track.clips.empty()) {
      track.clips.push_back({{0, kMaxTime}, 0});
    } else {
      stream.stated_end = track.clips.back().shown.end;
    }
    stream.start = track.clips.front().shown.start;
    info_.length = std::max(info_.length, stream.stated_end);
    start_clip(track, 0, 0);
    read_next(track);
  }
}

void EditListSource::start_clip(Track& track, std::size_t clip, Nanoseconds from) {
  // Sound needs some packets before it to decode, and a key frame may be shown after it is decoded.
  constexpr Nanoseconds kLeadIn = kSecond / 2;
  track.clip = clip;
  track.is_clip_new = true;
  if (clip == track.clips.size()) return;
  const auto& [shown, media_start] = track.clips[clip];
  track.container->seek(media_start + std::max<Nanoseconds>(from - shown.start, 0) - kLeadIn);
}

void EditListSource::read_next(Track& track) {
  // An edit's length is rounded to the movie's ticks, which must not gain or lose a frame.
  constexpr Nanoseconds kRounding = 2 * kSecond / 1000;
  track.next.reset();
  while (track.clip < track.clips.size()) {
    const auto& [shown, media_start] = track.clips[track.clip];
    std::optional<Packet> packet = track.container->read();
    if (packet) packet->shift(shown.start - media_start);
    if (!packet || packet->decoding_time() >= shown.end) {
      start_clip(track, track.clip + 1, 0);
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

std::optional<Packet> EditListSource::read() {
  const auto earliest = std::ranges::min_element(tracks_, {}, [](const Track& track) {
    return track.next ? track.next->decoding_time().value_or(0) : INT64_MAX;
  });
  std::optional<Packet> packet = std::move(earliest->next);
  read_next(*earliest);
  return packet;
}

bool EditListSource::seek(Nanoseconds time) {
  for (Track& track : tracks_) {
    const auto clip =
        std::ranges::find_if(track.clips, [&](const Clip& one) { return one.shown.end > time; });
    start_clip(track, clip - track.clips.begin(), time);
    read_next(track);
  }
  return true;
}

std::vector<Damage> EditListSource::take_damage() {
  std::vector<Damage> all;
  for (const Track& track : tracks_)
    std::ranges::move(track.container->take_damage(), std::back_inserter(all));
  return all;
}

}  // namespace itu::file
