#include "elements/base/frame_scheduler.hpp"

#include <algorithm>
#include <utility>

namespace itu {

void FrameScheduler::set_rate(const Rational& rate) {
  if (rate != rate_) grid_.reset();
  rate_ = rate;
}

void FrameScheduler::seek(const GstSegment& segment) {
  segment_ = segment;
  position_ = static_cast<Nanoseconds>(std::min<guint64>(segment.position, INT64_MAX));
  has_played_ = false;
  grid_.reset();
}

void FrameScheduler::start_grid(const std::optional<ClockReading>& clock) {
  const Timeline from_zero{rate_};
  if (clock && clock->aligned) {
    grid_ = Timeline{rate_, 0, -clock->base_time};
    next_ = grid_->first_frame_from(std::max(position_, clock->now - clock->base_time));
    at_time_zero_ = grid_->first_frame_from(0);
  } else if (has_played_ && !is_reverse()) {
    grid_ = Timeline{rate_, next_, position_};
    at_time_zero_ = next_ - from_zero.first_frame_from(position_);
  } else {
    grid_ = from_zero;
    next_ = from_zero.frame_at(is_reverse() ? position_ - 1 : position_);
    at_time_zero_ = 0;
  }
}

// Returns the next frame, or the frame of the present time if the next is too late for the sink.
FrameNumber FrameScheduler::next_frame_on_time(const ClockReading& clock) const {
  const auto frame_at = [&](Nanoseconds time) {
    if (is_reverse() || time < clock.base_time) return next_;
    const guint64 position =
        gst_segment_position_from_running_time(&segment_, GST_FORMAT_TIME, time - clock.base_time);
    if (!GST_CLOCK_TIME_IS_VALID(position)) return next_;
    return grid_.value().frame_at(static_cast<Nanoseconds>(position));
  };
  return frame_at(clock.now - clock.latency) > next_ ? frame_at(clock.now) : next_;
}

std::optional<ScheduledFrame> FrameScheduler::next(const std::optional<ClockReading>& clock) {
  ScheduledFrame frame;
  if (rate_ == 0) {
    frame.time = position_;
    return std::exchange(has_played_, true) ? std::nullopt : std::optional{frame};
  }
  const auto aligned_to = clock && clock->aligned ? std::optional{clock->base_time} : std::nullopt;
  frame.starts_grid = std::exchange(aligned_to_, aligned_to) != aligned_to || !grid_;
  if (frame.starts_grid) start_grid(clock);
  if (next_ < 0) return std::nullopt;

  frame.number = clock ? next_frame_on_time(*clock) : next_;
  frame.elapsed = frame.number - at_time_zero_;
  frame.time = grid_.value().time_of(frame.number);
  const Nanoseconds end = grid_.value().time_of(frame.number + 1);
  frame.epoch_offset = aligned_to.value_or(0);
  frame.duration = end - frame.time;
  if (has_played_ && !is_reverse() && frame.time > position_) {
    frame.skipped = frame.number - next_;
    frame.gap_from = position_;
  }
  if (clock) {
    const guint64 running =
        gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, is_reverse() ? end : frame.time);
    // A frame that began before the segment is due at once.
    if (GST_CLOCK_TIME_IS_VALID(running)) {
      frame.due = clock->base_time + running;
      frame.lead = *frame.due - clock->now;
    }
  }
  next_ = frame.number + (is_reverse() ? -1 : 1);
  position_ = is_reverse() ? frame.time : end;
  has_played_ = true;
  return frame;
}

}  // namespace itu
