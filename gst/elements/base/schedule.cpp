#include "elements/base/schedule.hpp"

#include <algorithm>
#include <utility>

namespace itu {

void Schedule::set_rate(const Rational& rate) {
  if (rate != rate_) grid_.reset();
  rate_ = rate;
}

void Schedule::seek(const GstSegment& segment) {
  segment_ = segment;
  position_ = static_cast<Nanoseconds>(std::min<guint64>(segment.position, INT64_MAX));
  has_played_ = false;
  grid_.reset();
}

void Schedule::start_grid(const std::optional<ClockReading>& clock) {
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

// The next, unless it is too late even for the sink. Then the present one.
FrameNumber Schedule::frame_for(const ClockReading& clock) const {
  const auto frame_at = [&](Nanoseconds time) {
    if (is_reverse() || time < clock.base_time) return next_;
    const guint64 position =
        gst_segment_position_from_running_time(&segment_, GST_FORMAT_TIME, time - clock.base_time);
    if (!GST_CLOCK_TIME_IS_VALID(position)) return next_;
    return grid_.value().frame_at(static_cast<Nanoseconds>(position));
  };
  return frame_at(clock.now - clock.latency) > next_ ? frame_at(clock.now) : next_;
}

std::optional<Slot> Schedule::next(const std::optional<ClockReading>& clock) {
  Slot slot;
  if (rate_ == 0) {
    slot.time = position_;
    return std::exchange(has_played_, true) ? std::nullopt : std::optional{slot};
  }
  const auto aligned_to = clock && clock->aligned ? std::optional{clock->base_time} : std::nullopt;
  slot.starts_grid = std::exchange(aligned_to_, aligned_to) != aligned_to || !grid_;
  if (slot.starts_grid) start_grid(clock);
  if (next_ < 0) return std::nullopt;

  slot.number = clock ? frame_for(*clock) : next_;
  slot.elapsed = slot.number - at_time_zero_;
  slot.time = grid_.value().time_of(slot.number);
  const Nanoseconds end = grid_.value().time_of(slot.number + 1);
  slot.duration = end - slot.time;
  if (has_played_ && !is_reverse() && slot.time > position_) {
    slot.skipped = slot.number - next_;
    slot.gap_from = position_;
  }
  if (clock) {
    const guint64 running =
        gst_segment_to_running_time(&segment_, GST_FORMAT_TIME, is_reverse() ? end : slot.time);
    // A frame that began before the segment is due at once.
    if (GST_CLOCK_TIME_IS_VALID(running)) {
      slot.due = clock->base_time + running;
      slot.lead = *slot.due - clock->now;
    }
  }
  next_ = slot.number + (is_reverse() ? -1 : 1);
  position_ = is_reverse() ? slot.time : end;
  has_played_ = true;
  return slot;
}

}  // namespace itu
