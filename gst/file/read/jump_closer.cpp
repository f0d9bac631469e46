#include "file/read/jump_closer.hpp"

#include <algorithm>

namespace itu::file {

bool JumpCloser::follows(const Track& track, Nanoseconds time, StreamKind kind) const {
  // The times of sound in a broadcast stream are partly estimates, which may step back a little.
  // Containers without times of decoding step back at every B frame.
  const Nanoseconds longest_step_back = !may_be_spliced_            ? 10 * kSecond
                                        : kind == StreamKind::video ? kSecond / 20
                                                                    : kSecond / 10;
  const Nanoseconds longest_hole = may_be_spliced_ ? 10 * kSecond : kLongestHold;
  return time >= track.last.value_or(time) - longest_step_back &&
         time <= furthest_.value_or(time) + longest_hole;
}

std::optional<Nanoseconds> JumpCloser::place(Packet& packet, StreamKind kind) {
  Track& track = tracks_.try_emplace(packet.stream(), Track{newest_, {}, 0}).first->second;
  const std::optional<Nanoseconds> stamp = packet.decoding_time();
  if (!stamp) return std::nullopt;
  const bool is_video = kind == StreamKind::video;
  // Captions come when they please, so they only go along with the others.
  if (!is_video && kind != StreamKind::sound) {
    packet.shift(newest_->offset);
    return std::nullopt;
  }

  std::optional<Nanoseconds> jump;
  if (!follows(track, *stamp + track.part->offset, kind)) {
    const Nanoseconds seamless =
        (track.last ? *track.last + track.step : furthest_.value()) - *stamp;
    // Another stream may have crossed this jump first. A stream that ended its part earlier than
    // that one then has a hole, and one that ended later has an overlap.
    const bool is_known = newest_ != track.part && follows({}, *stamp + newest_->offset, kind) &&
                          newest_->offset > seamless - kSecond;
    if (!is_known) {
      jump = track.part->offset - seamless;
      // A stream that fell silent long ago must not pull the others back to where it stopped.
      newest_ = std::make_shared<Part>(
          Part{*stamp + seamless < furthest_.value() - kSecond ? *furthest_ - *stamp : seamless});
    } else if (is_video && !newest_->has_video && newest_->offset < seamless + kSecond) {
      // The frames stay on their grid, and the sound makes room.
      newest_->offset = seamless;
    }
    track.part = newest_;
    track.last.reset();
    packet.follows_jump = true;
  }
  track.part->has_video |= is_video;
  packet.shift(track.part->offset);
  const Nanoseconds time = *stamp + track.part->offset;
  const Nanoseconds step =
      packet.data->duration > 0 ? packet.data->duration : time - track.last.value_or(time);
  if (step > 0 && step < kSecond) track.step = step;
  track.last = time;
  furthest_ = std::max(furthest_.value_or(time), time);
  return jump;
}

}  // namespace itu::file
