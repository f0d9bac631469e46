#include "file/read/demux/jump_remover.hpp"

#include <algorithm>

namespace itu::file {

Nanoseconds JumpRemover::max_step_back(const Packet& packet, StreamKind kind) const {
  // Some times are FFmpeg's estimates, which in a program stream may be a few frames off.
  // Presentation times step back at every B frame, but never at a key frame.
  if (has_rough_times_) return 10 * kSecond;
  if (kind != StreamKind::video) return kSecond / 10;
  if (packet.is_key() && !packet.is_hidden()) return kSecond / 4;
  return may_be_spliced_ ? kSecond : 10 * kSecond;
}

bool JumpRemover::is_continuous(const Track& track, Nanoseconds time, Nanoseconds step_back) const {
  const Nanoseconds max_hole = may_be_spliced_ ? 10 * kSecond : kMaxHold;
  return time >= track.last.value_or(time) - step_back &&
         time <= furthest_.value_or(time) + max_hole;
}

std::optional<Nanoseconds> JumpRemover::shift(Packet& packet, StreamKind kind) {
  Track& track = tracks_.try_emplace(packet.stream(), Track{newest_, {}, 0}).first->second;
  // Other containers may have no decoding times, and FFmpeg's estimates of them fail at a jump.
  const std::optional<Nanoseconds> timestamp =
      may_be_spliced_ || packet.edit ? packet.decoding_time() : packet.time();
  if (!timestamp) return std::nullopt;
  const bool is_video = kind == StreamKind::video;
  // Captions, and packets that are only used for prediction, take the newest offset.
  if ((!is_video && kind != StreamKind::sound) || (packet.is_hidden() && !packet.edit)) {
    packet.shift(newest_->offset);
    return std::nullopt;
  }

  std::optional<Nanoseconds> jump;
  if (!is_continuous(track, *timestamp + track.part->offset, max_step_back(packet, kind))) {
    const Nanoseconds seamless =
        (track.last ? *track.last + track.step : furthest_.value()) - *timestamp;
    // Another stream may have crossed this jump first. If this stream ended its part earlier than
    // that one, it gets a hole. If it ended later, it gets an overlap.
    const bool is_known = newest_ != track.part &&
                          is_continuous({}, *timestamp + newest_->offset, 0) &&
                          newest_->offset > seamless - kSecond;
    if (!is_known) {
      jump = track.part->offset - seamless;
      // A stream that fell silent long ago must not pull the others back to where it stopped.
      newest_ = std::make_shared<Part>(Part{*timestamp + seamless < furthest_.value() - kSecond
                                                ? *furthest_ - *timestamp
                                                : seamless});
    } else if (is_video && !newest_->has_video && newest_->offset < seamless + kSecond) {
      // The video decides the offset, so that its frames stay on their grid. The sound adapts.
      newest_->offset = seamless;
    }
    track.part = newest_;
    track.last.reset();
    packet.follows_jump = true;
  }
  track.part->has_video |= is_video;
  packet.shift(track.part->offset);
  const Nanoseconds time = *timestamp + track.part->offset;
  const Nanoseconds step =
      packet.data->duration > 0 ? packet.data->duration : time - track.last.value_or(time);
  if (step > 0 && step < kSecond) track.step = step;
  track.last = is_video && !may_be_spliced_ ? std::max(track.last.value_or(time), time) : time;
  furthest_ = std::max(furthest_.value_or(time), time);
  return jump;
}

}  // namespace itu::file
