// Decides which pictures make each output frame, from their times alone.
//
// The output has a grid of ticks, at each of which it can start to show a new picture. A tick is a
// frame, a field, or under pull-down a film frame. Each tick shows the picture that is nearest in
// time, so a picture may be repeated or dropped.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <optional>

#include "engine/cadence/cadence.hpp"

namespace itu {

// A "place" is a field of the output, or a whole frame if `places_per_frame` is 1.
struct TickGrid {
  Rational rate;  // It is in ticks a second.
  int places_per_frame = 1;
  const Cadence* pulldown = nullptr;
  int phase = 0;  // Under pull-down, tick zero is film frame A (0) to D (3).

  [[nodiscard]] double period() const { return static_cast<double>(kSecond / rate); }

  // The number of frame zero in the count of the cadence.
  [[nodiscard]] FrameNumber first_cadence_frame() const {
    const bool has_spare_field = pulldown->fields.at(phase) > 2;
    return (pulldown->first_field(phase) + (has_spare_field ? places_per_frame - 1 : 0)) /
           places_per_frame;
  }

  [[nodiscard]] std::int64_t place_of(std::int64_t tick) const {
    if (pulldown == nullptr) return tick;
    return pulldown->first_field(tick + phase) - first_cadence_frame() * places_per_frame;
  }
};

// For each picture, call advance_to() and then add(), and after each of them take the frames that
// are ready. Times are nanoseconds after the start of frame zero.
template <class Picture>
class PictureScheduler {
 public:
  struct Frame {
    FrameNumber slot;
    // These are the pictures of the two fields, in order of time. They may be the same.
    Picture first;
    Picture second;
  };

  // `input_rate` is in pictures a second, and is zero if it is variable.
  PictureScheduler(const TickGrid& grid, const Rational& input_rate, FrameNumber first_free_slot)
      : grid_{grid},
        step_{input_rate > 0 ? static_cast<double>(grid.rate / input_rate) : 0},
        slot_{first_free_slot} {}

  // Says when the next picture starts, which ends the one before it. Returns how many ticks that
  // one got.
  std::optional<std::int64_t> advance_to(double time) {
    const double at = time / grid_.period();
    const bool is_first = shown_.empty();
    const std::int64_t tick = tick_at(at, is_first ? (step_ > 0 ? step_ : 1) : at - at_);
    const std::int64_t ticks = tick - tick_;
    at_ = at;
    tick_ = tick;
    if (is_first)
      slot_ =
          std::max(slot_, floor_div<std::int64_t>(grid_.place_of(tick), grid_.places_per_frame));
    settle_until(grid_.place_of(tick));
    return is_first ? std::nullopt : std::optional{ticks};
  }

  void add(Picture picture, double duration) {
    const std::int64_t start = std::max(grid_.place_of(tick_), slot_ * grid_.places_per_frame);
    while (!shown_.empty() && shown_.back().start >= start) shown_.pop_back();
    shown_.push_back({std::move(picture), start});
    length_ = duration / grid_.period();
    // At a steady rate, the next picture cannot take this tick, so its frame need not wait.
    if (step_ > 0 && tick_at(at_ + step_, step_) > tick_) settle_until(grid_.place_of(tick_ + 1));
  }

  // Ends the last picture, at the nearest tick or, with `covers_whole_picture`, at the next one.
  void end(bool covers_whole_picture) {
    if (shown_.empty()) return;
    const std::int64_t place =
        grid_.place_of(tick_at(at_ + length_, covers_whole_picture ? 0 : length_));
    // A spare field makes another frame only if its picture has not had a whole frame.
    const int per_frame = grid_.places_per_frame;
    const bool was_whole = place - shown_.back().start > per_frame && !covers_whole_picture;
    settle_until(was_whole ? place : place + per_frame - 1);
  }

  // Makes sure that there is one more frame, as even the shortest stream must give one.
  void add_frame() { settle_until((slot_ + 1) * grid_.places_per_frame); }

  [[nodiscard]] FrameNumber next_slot() const { return slot_; }
  [[nodiscard]] bool has_frame() const {
    return !shown_.empty() && (slot_ + 1) * grid_.places_per_frame <= settled_;
  }

  Frame take_frame() {
    const std::int64_t place = slot_ * grid_.places_per_frame;
    Picture first = picture_at(place);
    return {slot_++, std::move(first), picture_at(place + grid_.places_per_frame - 1)};
  }

 private:
  struct Shown {
    Picture picture;
    std::int64_t start;
  };

  // A picture takes over a little less than half way from the one before, so that no usual pair of
  // rates has a tie for rounding errors to decide.
  static std::int64_t tick_at(double at, double since_previous) {
    return static_cast<std::int64_t>(
        std::ceil(at - 0.45 * std::clamp(since_previous, 0.0, 1.0) - 1e-6));
  }

  void settle_until(std::int64_t place) { settled_ = std::max(settled_, place); }

  const Picture& picture_at(std::int64_t place) {
    while (shown_.size() > 1 && shown_[1].start <= place) shown_.pop_front();
    return shown_.front().picture;
  }

  TickGrid grid_;
  double step_;  // These three are in ticks.
  double at_ = 0;
  double length_ = 0;
  std::int64_t tick_ = 0;
  FrameNumber slot_;
  std::int64_t settled_ = INT64_MIN;  // The pictures of the places before this one cannot change.
  std::deque<Shown> shown_;
};

}  // namespace itu
