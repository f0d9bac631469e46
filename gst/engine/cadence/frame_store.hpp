// The store of a frame synchronizer. Frames wait in it, and each tick of the output takes one.
//
// Successive frames go to successive ticks for as long as possible. A frame is repeated or dropped
// only if all recent frames and all waiting ones are off their ticks in the same direction. So
// jitter and bursts cost nothing, and a drifting input slips once for each frame of drift.
#pragma once

#include <algorithm>
#include <deque>
#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu {

template <class Frame>
class FrameStore {
 public:
  struct Entry {
    Frame frame;
    Nanoseconds time = 0;     // It should be shown at this time, plus the offset.
    bool starts_run = false;  // It does not follow the frame before it.
    bool is_uneven = false;   // Its stream has no steady rate.
  };
  struct Tick {
    Nanoseconds time = 0;
    Nanoseconds period = 0;
    Nanoseconds offset = 0;
    Nanoseconds reserve = 0;  // A frame is never shown more than this late while a newer one waits.
  };

  void add(Entry entry) { waiting_.push_back(std::move(entry)); }
  [[nodiscard]] std::deque<Entry>& waiting() { return waiting_; }

  // Returns the frame for a tick, or nothing if the last must be repeated. It calls `drop` for each
  // frame that it passes over.
  template <class Drop>
  std::optional<Frame> take(const Tick& tick, Drop drop) {
    for (; !waiting_.empty(); waiting_.pop_front()) {
      if (waiting_.front().starts_run || waiting_.front().is_uneven) history_.clear();
      const Choice choice = choose(tick);
      if (choice == Choice::repeat) break;
      if (choice == Choice::show) {
        history_.push_back(error_of(0, tick));
        if (history_.size() > kRememberedFrames) history_.pop_front();
        std::optional<Frame> shown{std::move(waiting_.front().frame)};
        waiting_.pop_front();
        return shown;
      }
      for (double& error : history_) error += 1;
      drop(std::move(waiting_.front().frame));
    }
    // The remembered frames are judged as if they had been shown this much later too.
    for (double& error : history_) error -= 1;
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kRememberedFrames = 25;
  // After a slip the error is a quarter of a frame, so it takes half a frame to slip back.
  static constexpr double kSlipError = 0.75;

  enum class Choice { show, repeat, drop };

  // Returns by how many frames a waiting frame would be early, if none slipped before it.
  [[nodiscard]] double error_of(std::size_t index, const Tick& tick) const {
    return static_cast<double>(waiting_[index].time + tick.offset - tick.time) /
               static_cast<double>(tick.period) -
           static_cast<double>(index);
  }

  [[nodiscard]] Choice choose(const Tick& tick) const {
    const double first = error_of(0, tick);
    const bool has_next = waiting_.size() > 1;
    if (waiting_.front().is_uneven || (has_next && waiting_[1].starts_run)) {
      if (has_next && error_of(1, tick) + 1 < 0.5) return Choice::drop;
      if (waiting_.front().is_uneven) return first > 0.5 ? Choice::repeat : Choice::show;
    }
    double least = first;
    double most = first;
    for (std::size_t i = 1; i < waiting_.size() && !waiting_[i].starts_run; ++i) {
      least = std::min(least, error_of(i, tick));
      most = std::max(most, error_of(i, tick));
    }
    const double reserve = 1 + static_cast<double>(tick.reserve) / static_cast<double>(tick.period);
    if (has_next && first < -reserve) return Choice::drop;
    if (first > reserve) return Choice::repeat;
    if (history_.empty()) {
      if (first > 0.5 && least > 0.25) return Choice::repeat;
      return has_next && first < -0.5 && most < -0.25 ? Choice::drop : Choice::show;
    }
    // An error is either a lasting one, or a step that is well beyond the jitter seen so far.
    const auto [past_least, past_most] = std::ranges::minmax(history_);
    if (least > 0.5 && (std::min(least, past_least) > kSlipError || least > past_most + 0.5))
      return Choice::repeat;
    const bool has_stepped_back = history_.size() > 8 && most < past_least - 0.5;
    if (has_next && most < -0.5 && (std::max(most, past_most) < -kSlipError || has_stepped_back))
      return Choice::drop;
    return Choice::show;
  }

  std::deque<Entry> waiting_;
  std::deque<double> history_;  // These are the errors with which the last frames were shown.
};

}  // namespace itu
