#include "engine/cadence/input_offset.hpp"

#include <algorithm>

namespace itu {

void InputOffset::observe(Nanoseconds lateness, const Limits& limits) {
  constexpr std::size_t kJudgedFrames = 25;
  const auto [period, delay, reserve, is_live, must_catch_up] = limits;
  constexpr Nanoseconds kSlowestStart = 5 * kSecond;
  if (must_catch_up && lateness - offset_ < kSlowestStart) return;
  recent_.push_back(lateness);
  if (recent_.size() > kJudgedFrames) recent_.pop_front();
  const auto [least, most] = std::ranges::minmax(recent_);
  const Nanoseconds margin = std::min(period, reserve / 2);

  // One late frame among punctual ones is a stall, after which the input catches up. If even the
  // most punctual has little time to spare, the input has fallen behind for good.
  if (lateness - offset_ > delay && least - offset_ > delay - margin) {
    const Nanoseconds behind = least - offset_ - (delay - margin);
    offset_ = recent_.size() == 1 || behind > 2 * period
                  ? least - (delay - reserve)
                  : offset_ + (behind + period - 1) / period * period;
  }
  if (!is_live) return;

  if (offset_ > 0) {
    // What looked like a lasting delay was a backlog, or has ended.
    if (lateness < delay - margin * 3 / 2) {
      offset_ = 0;
    } else if (lateness - offset_ < delay - reserve - 2 * period) {
      offset_ = lateness - (delay - reserve - period);
    }
  }
  if (recent_.size() == 1 && lateness < -kLongestLead) offset_ = lateness;
  offset_ = std::min(offset_, lateness + kLongestLead);

  // A source may send ahead of its timestamps on purpose. If it gains on that, it runs fast.
  if (recent_.size() < kJudgedFrames) return;
  if (!usual_lead_) usual_lead_ = std::max<Nanoseconds>(offset_ - most, 0);
  if (const Nanoseconds gain = offset_ - most - *usual_lead_; gain >= period)
    offset_ -= gain / period * period;
}

}  // namespace itu
