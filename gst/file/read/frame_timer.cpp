#include "file/read/frame_timer.hpp"

#include <algorithm>

namespace itu::file {
namespace {

Nanoseconds length_of_fields(int fields, const Rational& rate) {
  return static_cast<Nanoseconds>((Rational{fields * kSecond, 2} / rate).round());
}

}  // namespace

void FrameTimer::expect(const Packet& packet) {
  const std::optional<Nanoseconds> time =
      stream_.stamps == TimeStamps::decoding ? packet.decoding_time() : packet.time();
  if (!time || packet.is_hidden()) return;
  if (packet.follows_jump) joins_.insert(*time);
  earliest_ = std::min(earliest_.value_or(*time), *time);
  // The B frames that lead an open GOP cannot be decoded if the stream starts there. If the first
  // key frame has no stamp, they cannot be told from the others until the next one.
  const bool is_stamped =
      packet.data->pts != AV_NOPTS_VALUE || stream_.stamps == TimeStamps::decoding;
  if (packet.is_key() && first_key_.value_or(INT64_MAX) == INT64_MAX)
    first_key_ = is_stamped ? *time : INT64_MAX;
  if (first_key_ > time) return;
  // MPEG-4 has packets of a few bytes that only say to hold the picture.
  constexpr int kLongestSkipPacket = 20;
  const bool only_holds =
      stream_.codec->codec_id == AV_CODEC_ID_MPEG4 && packet.data->size <= kLongestSkipPacket;
  const bool names_its_frame =
      is_stamped && (stream_.stamps != TimeStamps::decoding ||
                     reordering_.value_or(stream_.codec->video_delay) == 0);
  if (names_its_frame && !only_holds) expected_.insert(*time);
}

void FrameTimer::add(AvOwned<AVFrame> frame, const Rational& coded_rate, int reordering) {
  if (!reordering_) reordering_ = reordering;
  TimedFrame added;
  added.stamp = to_nanoseconds(
      stream_.stamps == TimeStamps::decoding ? frame->pkt_dts : frame->best_effort_timestamp,
      kNanosecondBase);
  if (added.stamp) expected_.erase(*added.stamp);
  expected_.erase(frame->pts);
  added.frame = std::move(frame);
  waiting_.push_back(std::move(added));
  coded_rates_.push_back(standard_rate(coded_rate));
}

void FrameTimer::finish(std::optional<Nanoseconds> end) {
  is_finished_ = true;
  end_ = end;
}

Nanoseconds FrameTimer::decoded_until() const {
  if (waiting_.empty()) return has_started_ ? taken_until_ : earliest();
  return waiting_.back().stamp.value_or(taken_until_ + last_length_ * std::ssize(waiting_));
}

// H.264 and HEVC may have a packet for each field. The frames themselves then say more than the
// packets.
std::vector<Nanoseconds> FrameTimer::times_of_frames() const {
  std::vector<Nanoseconds> stamps;
  for (const TimedFrame& frame : waiting_) {
    if (frame.stamp) stamps.push_back(*frame.stamp);
  }
  const std::vector<Nanoseconds>& packets = stream_.sample_times;
  if (stamps.size() < 2 || packets.size() < stamps.size() || !field_order_of(*waiting_[0].frame))
    return packets;
  const Nanoseconds packets_span = packets[stamps.size() - 1] - packets[0];
  return 2 * (stamps.back() - stamps[0]) > 3 * packets_span ? stamps : packets;
}

void FrameTimer::choose_rate() {
  coded_rate_ = coded_rates_.front();
  std::vector<Rational> rates = stream_.suggested_rates;
  rates.insert(stream_.stamps == TimeStamps::broadcast ? rates.begin() : rates.end(), coded_rate_);
  rate_ = choose_frame_rate({rates, times_of_frames(), stream_.tick, coded_rate_});
  const bool repeats = std::ranges::any_of(
      waiting_, [](const TimedFrame& timed) { return timed.frame->repeat_pict > 0; });
  if (rate_ == 0 && repeats) rate_ = choose_frame_rate({{&coded_rate_, 1}, {}, 1, {}});
  if (rate_ == 0 && stream_.stamps == TimeStamps::none) {
    rate_ = kAssumedRate;
    findings_.report_warning(
        "The bitstream states no frame rate, so 25 is assumed. Give the rate if that is wrong.");
  }
  if (rate_ > 0) grid_.emplace(rate_, stream_.start.value_or(0), stream_.tick);
}

// A broadcast stream may change its system at a splice.
void FrameTimer::follow_coded_rate(std::size_t index) {
  const Rational coded = choose_frame_rate({{&coded_rates_[index], 1}, {}, 1, {}});
  const bool can_change =
      stream_.stamps == TimeStamps::broadcast || stream_.stamps == TimeStamps::none;
  if (!can_change || coded == 0 || coded == rate_ || rate_ != coded_rate_) return;
  // The decoder knows the new rate while the last frames at the old one are still coming out.
  const TimedFrame& frame = waiting_[index];
  const std::optional<Nanoseconds> next =
      index + 1 < waiting_.size() ? waiting_[index + 1].stamp : std::nullopt;
  const bool keeps_old_step =
      next && frame.stamp &&
      std::abs(*next - *frame.stamp - length_of_fields(2, rate_)) <= stream_.tick;
  if (frame.frame->pict_type != AV_PICTURE_TYPE_I || keeps_old_step) return;
  rate_ = coded_rate_ = coded;
  const TimedFrame& before = waiting_[index - 1];
  const Nanoseconds time = waiting_[index].stamp.value_or(before.time + usual_length(before));
  grid_.emplace(rate_, time, stream_.tick);
  joins_.insert(time);
}

Nanoseconds FrameTimer::usual_length(const TimedFrame& frame) const {
  if (frame.rate > 0) return length_of_fields(frame.fields, frame.rate);
  const Nanoseconds stated = duration_of(*frame.frame);
  if (stated > 0 && stated <= kSecond) return stated;
  return last_length_ > 0 && last_length_ <= kSecond ? last_length_
                                                     : length_of_fields(2, kAssumedRate);
}

// A program stream stamps only some of its frames, and the library now and then gives a stamp to
// the wrong one. A stamp is stray if the frames after it go on as if it were not there.
bool FrameTimer::is_stray(std::size_t index, Nanoseconds due) const {
  if (stream_.stamps != TimeStamps::broadcast || rate_ == 0) return false;
  // With pull-down, the library's estimate for a frame that has no stamp may be one field off.
  const Nanoseconds off = std::abs(waiting_[index].stamp.value_or(due) - due);
  if (std::abs(off - length_of_fields(1, rate_)) < kSecond / 1000) return true;
  for (std::size_t later = index + 1; later < waiting_.size(); ++later) {
    due += length_of_fields(2 + std::max(waiting_[later - 1].frame->repeat_pict, 0), rate_);
    const std::optional<Nanoseconds> stamp = waiting_[later].stamp;
    if (stamp && std::abs(*stamp - due) < kSecond / 1000) return true;
  }
  return false;
}

void FrameTimer::place(std::size_t index) {
  TimedFrame& frame = waiting_[index];
  const TimedFrame* before = index > 0 ? &waiting_[index - 1] : nullptr;
  if (before != nullptr) follow_coded_rate(index);
  frame.rate = rate_;
  // A container that has evened out the times of film has made its flags meaningless.
  constexpr int kMostRepeats = 4;
  if (rate_ > 0 && rate_ == coded_rate_)
    frame.fields += std::clamp(frame.frame->repeat_pict, 0, kMostRepeats);

  const Nanoseconds due = before != nullptr ? before->time + usual_length(*before)
                                            : std::max<Nanoseconds>(earliest(), 0);
  Nanoseconds time = frame.stamp.value_or(due);
  // AVI's stamp is that of the packet which pushed the frame out of the decoder.
  if (frame.stamp && stream_.stamps == TimeStamps::decoding)
    time -= reordering_.value_or(0) * usual_length(frame);
  if (before == nullptr) {
    if (time < 0) time = due;
  } else if (time <= before->time + kSecond / 10'000) {
    // Every frame needs a time of its own. At a variable rate, a short step delays no later one.
    time = rate_ > 0 ? due : before->time + kSecond / 1000;
  } else if (is_stray(index, due)) {
    time = due;
  }
  frame.time = grid_ ? grid_->snap(time) : time;
  if (before != nullptr && frame.time <= before->time) frame.time = due;
  look_for_lost(before, &frame);
}

// Either frame is null at an end of the stream.
void FrameTimer::look_for_lost(const TimedFrame* before, const TimedFrame* after) {
  // Nearer than this, a packet is a second field, or one that only serves for prediction.
  const Nanoseconds near = rate_ > 0 ? length_of_fields(2, rate_) * 3 / 4 : kSecond / 100;
  const Nanoseconds due = before != nullptr ? before->time + usual_length(*before) : earliest();
  const auto from =
      before == nullptr ? expected_.begin() : expected_.lower_bound(before->time + near);
  const bool has_lost_packet =
      from != expected_.end() && (after == nullptr || *from <= after->time - near);
  const bool has_hole =
      before != nullptr && after != nullptr && rate_ > 0 && after->time - due >= near;
  const auto join = joins_.lower_bound(due - kSecond / 2);
  const bool is_at_join =
      join != joins_.end() &&
      *join <= (after != nullptr ? std::max(after->time, due) : due) + kSecond / 2;
  if (has_lost_packet && !is_at_join) {
    const Nanoseconds end = after != nullptr ? after->time : *expected_.rbegin() + near * 4 / 3;
    findings_.report_damage({DamageCause::missing_frames,
                             before == nullptr ? "The first frames cannot be decoded: the start is "
                                                 "damaged, or lies inside a GOP."
                                               : "Frames could not be decoded, and are missing.",
                             std::max<Nanoseconds>(*from, 0), end - *from, stream_.index});
  } else if (has_hole && !is_at_join && stream_.stamps == TimeStamps::broadcast) {
    findings_.report_damage({DamageCause::missing_frames, "Frames are missing from the stream.",
                             due, after->time - due, stream_.index});
  } else if (has_hole && !is_at_join) {
    findings_.report_info("The frame times are uneven: the file holds some frames for longer.");
  }
  expected_.erase(expected_.begin(),
                  after != nullptr ? expected_.upper_bound(after->time) : expected_.end());
  joins_.erase(joins_.begin(), join);
}

// Each frame that waits takes room in the cache from the decoder, so no more wait than must.
std::size_t FrameTimer::frames_needed() const {
  constexpr std::size_t kPulldownCycle = 5;
  if (!has_started_) return kPulldownCycle;
  if (waiting_.size() < 2 || stream_.stamps != TimeStamps::broadcast) return 2;
  // Two more show whether a surprising stamp is stray, or the rate has changed.
  const Nanoseconds due = waiting_[0].time + usual_length(waiting_[0]);
  const bool is_expected = std::abs(waiting_[1].stamp.value_or(due) - due) < kSecond / 1000;
  return is_expected && coded_rates_[1] == coded_rate_ ? 2 : 4;
}

std::optional<TimedFrame> FrameTimer::take() {
  if (waiting_.empty() || (waiting_.size() < frames_needed() && !is_finished_)) return std::nullopt;
  if (!std::exchange(has_started_, true)) {
    choose_rate();
    place(0);
  }
  TimedFrame& frame = waiting_.front();
  if (waiting_.size() > 1) {
    place(1);
    taken_until_ = waiting_[1].time;
  } else {
    look_for_lost(&frame, nullptr);
    const Nanoseconds usual = usual_length(frame);
    taken_until_ = grid_ ? grid_->snap(frame.time + usual) : frame.time + usual;
    const bool is_held = rate_ > 0 ? !stream_.end_is_the_files && end_ > taken_until_ + usual / 2
                                   : end_ > frame.time;
    if (is_held) taken_until_ = grid_ ? grid_->snap(end_.value()) : end_.value();
  }
  last_length_ = frame.duration = taken_until_ - frame.time;
  TimedFrame taken = std::move(frame);
  waiting_.pop_front();
  coded_rates_.pop_front();
  return taken;
}

}  // namespace itu::file
