#include "file/read/jump_closer.hpp"

#include <algorithm>

namespace itu::file {

Nanoseconds JumpCloser::longest_step_back(const Packet& packet, StreamKind kind) const {
  // Some times are the library's estimates, which in a program stream may be a few frames off.
  // Times of showing step back at every B frame, but never at a key frame.
  if (has_rough_times_) return 10 * kSecond;
  if (kind != StreamKind::video) return kSecond / 10;
  if (packet.is_key() && !packet.is_hidden()) return kSecond / 4;
  return may_be_spliced_ ? kSecond : 10 * kSecond;
}

bool JumpCloser::follows(const Track& track, Nanoseconds time, Nanoseconds step_back) const {
  const Nanoseconds longest_hole = may_be_spliced_ ? 10 * kSecond : kLongestHold;
  return time >= track.last.value_or(time) - step_back &&
         time <= furthest_.value_or(time) + longest_hole;
}

std::optional<Nanoseconds> JumpCloser::place(Packet& packet, StreamKind kind) {
  Track& track = tracks_.try_emplace(packet.stream(), Track{newest_, {}, 0}).first->second;
  // Other containers may have no times of decoding, and the library's estimates fail at a jump.
  const std::optional<Nanoseconds> stamp =
      may_be_spliced_ || packet.edit ? packet.decoding_time() : packet.time();
  if (!stamp) return std::nullopt;
  const bool is_video = kind == StreamKind::video;
  // Captions, and packets that are only there to be predicted from, go along with the others.
  if ((!is_video && kind != StreamKind::sound) || (packet.is_hidden() && !packet.edit)) {
    packet.shift(newest_->offset);
    return std::nullopt;
  }

  std::optional<Nanoseconds> jump;
  if (!follows(track, *stamp + track.part->offset, longest_step_back(packet, kind))) {
    const Nanoseconds seamless =
        (track.last ? *track.last + track.step : furthest_.value()) - *stamp;
    // Another stream may have crossed this jump first. A stream that ended its part earlier than
    // that one then has a hole, and one that ended later has an overlap.
    const bool is_known = newest_ != track.part && follows({}, *stamp + newest_->offset, 0) &&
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
  track.last = is_video && !may_be_spliced_ ? std::max(track.last.value_or(time), time) : time;
  furthest_ = std::max(furthest_.value_or(time), time);
  return jump;
}

}  // namespace itu::file
