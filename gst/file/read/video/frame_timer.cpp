#include "file/read/video/frame_timer.hpp"

#include <algorithm>

namespace itu::file {
namespace {

Nanoseconds length_of_fields(int fields, const Rational& rate) {
  return static_cast<Nanoseconds>((Rational{fields * kSecond, 2} / rate).round());
}

}  // namespace

void FrameTimer::expect(const Packet& packet) {
  const std::optional<Nanoseconds> time = packet.frame_time(stream_);
  if (!time || packet.is_hidden()) return;
  if (packet.follows_jump) joins_.insert(*time);
  earliest_ = std::min(earliest_.value_or(*time), *time);
  // The B frames that lead an open GOP cannot be decoded if the stream starts there. If the first
  // key frame has no timestamp, they cannot be told from other frames until the next key frame.
  const bool has_timestamp =
      packet.data->pts != AV_NOPTS_VALUE || stream_.timestamps == TimestampKind::decoding;
  if (packet.is_key() && first_key_.value_or(INT64_MAX) == INT64_MAX)
    first_key_ = has_timestamp ? *time : INT64_MAX;
  if (first_key_ > time) return;
  // MPEG-4 has packets of a few bytes that only say to hold the picture.
  constexpr int kLongestSkipPacket = 20;
  const bool only_holds =
      stream_.codec->codec_id == AV_CODEC_ID_MPEG4 && packet.data->size <= kLongestSkipPacket;
  const bool time_identifies_frame =
      has_timestamp && (stream_.timestamps != TimestampKind::decoding ||
                        reordering_.value_or(stream_.codec->video_delay) == 0);
  if (time_identifies_frame && !only_holds) expected_.insert(*time);
}

void FrameTimer::add(AvOwned<AVFrame> frame, const Rational& coded_rate, int reordering) {
  if (!reordering_) reordering_ = reordering;
  TimedFrame added;
  added.timestamp = to_nanoseconds(
      stream_.timestamps == TimestampKind::decoding ? frame->pkt_dts : frame->best_effort_timestamp,
      kNanosecondBase);
  if (added.timestamp) expected_.erase(*added.timestamp);
  expected_.erase(frame->pts);
  added.frame = std::move(frame);
  added.coded_rate = standard_rate(coded_rate);
  waiting_.push_back(std::move(added));
}

void FrameTimer::finish(std::optional<Nanoseconds> end) {
  is_finished_ = true;
  end_ = end;
}

Nanoseconds FrameTimer::decoded_until() const {
  if (waiting_.empty()) return has_started_ ? taken_until_ : earliest();
  return waiting_.back().timestamp.value_or(taken_until_ + last_length_ * std::ssize(waiting_));
}

// H.264 and HEVC may have a packet for each field. The times of the decoded frames are then better
// evidence of the rate than those of the packets.
std::vector<Nanoseconds> FrameTimer::times_of_frames() const {
  std::vector<Nanoseconds> stamps;
  for (const TimedFrame& frame : waiting_) {
    if (frame.timestamp) stamps.push_back(*frame.timestamp);
  }
  const std::vector<Nanoseconds>& packets = stream_.first_frame_times;
  if (stamps.size() < 2 || packets.size() < stamps.size() || !field_order_of(*waiting_[0].frame))
    return packets;
  const Nanoseconds packets_span = packets[stamps.size() - 1] - packets[0];
  return 2 * (stamps.back() - stamps[0]) > 3 * packets_span ? stamps : packets;
}

void FrameTimer::choose_rate() {
  coded_rate_ = waiting_.front().coded_rate;
  std::vector<Rational> rates = stream_.suggested_rates;
  rates.insert(stream_.timestamps == TimestampKind::broadcast ? rates.begin() : rates.end(),
               coded_rate_);
  rate_ = choose_frame_rate({rates, times_of_frames(), stream_.tick, coded_rate_});
  const bool repeats = std::ranges::any_of(
      waiting_, [](const TimedFrame& timed) { return timed.frame->repeat_pict > 0; });
  if (rate_ == 0 && repeats) rate_ = usable_rate(coded_rate_);
  if (rate_ == 0 && stream_.timestamps == TimestampKind::none) {
    rate_ = kAssumedRate;
    reporter_.report_warning(
        "The bitstream states no frame rate, so 25 is assumed. Give the rate if that is wrong.");
  }
  if (rate_ > 0) grid_.emplace(rate_, stream_.start.value_or(0), stream_.tick);
}

// A broadcast stream may change its frame rate at a splice.
void FrameTimer::update_coded_rate(std::size_t index) {
  const Rational coded = usable_rate(waiting_[index].coded_rate);
  const bool can_change =
      stream_.timestamps == TimestampKind::broadcast || stream_.timestamps == TimestampKind::none;
  if (!can_change || coded == 0 || coded == rate_ || rate_ != coded_rate_) return;
  // The decoder reports the new rate while the last frames at the old rate are still coming out.
  const TimedFrame& frame = waiting_[index];
  const std::optional<Nanoseconds> next =
      index + 1 < waiting_.size() ? waiting_[index + 1].timestamp : std::nullopt;
  const bool keeps_old_step =
      next && frame.timestamp &&
      std::abs(*next - *frame.timestamp - length_of_fields(2, rate_)) <= stream_.tick;
  if (frame.frame->pict_type != AV_PICTURE_TYPE_I || keeps_old_step) return;
  rate_ = coded_rate_ = coded;
  const TimedFrame& before = waiting_[index - 1];
  const Nanoseconds time =
      waiting_[index].timestamp.value_or(before.time + nominal_duration(before));
  grid_.emplace(rate_, time, stream_.tick);
  joins_.insert(time);
}

Nanoseconds FrameTimer::nominal_duration(const TimedFrame& frame) const {
  if (frame.rate > 0) return length_of_fields(frame.fields, frame.rate);
  const Nanoseconds stated = duration_of(*frame.frame);
  if (stated > 0 && stated <= kSecond) return stated;
  return last_length_ > 0 && last_length_ <= kSecond ? last_length_
                                                     : length_of_fields(2, kAssumedRate);
}

// A program stream has timestamps for only some frames, and FFmpeg sometimes gives one to the wrong
// frame. A timestamp is an outlier if the later frames continue as if it were not there.
bool FrameTimer::is_outlier(std::size_t index, Nanoseconds due) const {
  if (stream_.timestamps != TimestampKind::broadcast || rate_ == 0) return false;
  // With pull-down, FFmpeg's estimate for a frame with no timestamp may be one field off.
  const Nanoseconds off = std::abs(waiting_[index].timestamp.value_or(due) - due);
  if (std::abs(off - length_of_fields(1, rate_)) < kSecond / 1000) return true;
  for (std::size_t later = index + 1; later < waiting_.size(); ++later) {
    due += length_of_fields(2 + std::max(waiting_[later - 1].frame->repeat_pict, 0), rate_);
    const std::optional<Nanoseconds> timestamp = waiting_[later].timestamp;
    if (timestamp && std::abs(*timestamp - due) < kSecond / 1000) return true;
  }
  return false;
}

void FrameTimer::assign_time(std::size_t index) {
  TimedFrame& frame = waiting_[index];
  const TimedFrame* before = index > 0 ? &waiting_[index - 1] : nullptr;
  if (before != nullptr) update_coded_rate(index);
  frame.rate = rate_;
  // The repeat flags count only at the coded rate. At another, the container has evened the times.
  constexpr int kMaxRepeats = 4;
  if (rate_ > 0 && rate_ == coded_rate_)
    frame.fields += std::clamp(frame.frame->repeat_pict, 0, kMaxRepeats);

  const Nanoseconds due = before != nullptr ? before->time + nominal_duration(*before)
                                            : std::max<Nanoseconds>(earliest(), 0);
  Nanoseconds time = frame.timestamp.value_or(due);
  // In AVI, the timestamp is that of the later packet which pushed this frame out of the decoder.
  if (frame.timestamp && stream_.timestamps == TimestampKind::decoding)
    time -= reordering_.value_or(0) * nominal_duration(frame);
  if (before == nullptr) {
    if (time < 0) time = due;
  } else if (time <= before->time + kSecond / 10'000) {
    // Every frame needs a time of its own. At a variable rate, a short step delays no later one.
    time = rate_ > 0 ? due : before->time + kSecond / 1000;
  } else if (is_outlier(index, due)) {
    time = due;
  }
  frame.time = grid_ ? grid_->snap(time) : time;
  if (before != nullptr && frame.time <= before->time) frame.time = due;
  report_missing_frames(before, &frame);
}

// Reports frames that are missing between two frames. A null frame is an end of the stream.
void FrameTimer::report_missing_frames(const TimedFrame* before, const TimedFrame* after) {
  // A packet that is nearer to a frame than this is a second field, or is only used for prediction.
  const Nanoseconds near = rate_ > 0 ? length_of_fields(2, rate_) * 3 / 4 : kSecond / 100;
  const Nanoseconds due = before != nullptr ? before->time + nominal_duration(*before) : earliest();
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
    reporter_.report_damage({DamageCause::missing_frames,
                             before == nullptr ? "The first frames cannot be decoded: the start is "
                                                 "damaged, or lies inside a GOP."
                                               : "Frames could not be decoded, and are missing.",
                             std::max<Nanoseconds>(*from, 0), end - *from, stream_.index});
  } else if (has_hole && !is_at_join && stream_.timestamps == TimestampKind::broadcast) {
    reporter_.report_damage({DamageCause::missing_frames, "Frames are missing from the stream.",
                             due, after->time - due, stream_.index});
  } else if (has_hole && !is_at_join) {
    reporter_.report_info("The frame times are uneven: the file holds some frames for longer.");
  }
  expected_.erase(expected_.begin(),
                  after != nullptr ? expected_.upper_bound(after->time) : expected_.end());
  joins_.erase(joins_.begin(), join);
}

// Waiting frames push the decoder's data out of the CPU cache, so as few as possible wait.
std::size_t FrameTimer::frames_needed() const {
  constexpr std::size_t kPulldownCycle = 5;
  if (!has_started_) return kPulldownCycle;
  if (waiting_.size() < 2 || stream_.timestamps != TimestampKind::broadcast) return 2;
  // Two more frames show whether a surprising timestamp is an outlier, or the rate has changed.
  const Nanoseconds due = waiting_[0].time + nominal_duration(waiting_[0]);
  const bool is_expected = std::abs(waiting_[1].timestamp.value_or(due) - due) < kSecond / 1000;
  return is_expected && waiting_[1].coded_rate == coded_rate_ ? 2 : 4;
}

std::optional<TimedFrame> FrameTimer::take() {
  if (waiting_.empty() || (waiting_.size() < frames_needed() && !is_finished_)) return std::nullopt;
  if (!std::exchange(has_started_, true)) {
    choose_rate();
    assign_time(0);
  }
  TimedFrame& frame = waiting_.front();
  if (waiting_.size() > 1) {
    assign_time(1);
    taken_until_ = waiting_[1].time;
  } else {
    report_missing_frames(&frame, nullptr);
    const Nanoseconds usual = nominal_duration(frame);
    taken_until_ = grid_ ? grid_->snap(frame.time + usual) : frame.time + usual;
    const bool is_held =
        rate_ > 0 ? !stream_.has_file_end && end_ > taken_until_ + usual / 2 : end_ > frame.time;
    if (is_held) taken_until_ = grid_ ? grid_->snap(end_.value()) : end_.value();
  }
  last_length_ = frame.duration = taken_until_ - frame.time;
  TimedFrame taken = std::move(frame);
  waiting_.pop_front();
  return taken;
}

}  // namespace itu::file
