// Decides what a frame synchronizer adds to the timestamps of its input.
//
// While frames arrive in time for their timestamps, it adds nothing, so the picture stays in step
// with sound that takes another way. Timestamps can also be unrelated to the clock, or can count
// frames while the source runs fast or slow. The times of arrival then decide.
#pragma once

#include <deque>
#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu {

class InputOffset {
 public:
  // A live frame is held for its timestamp if it is up to this early.
  static constexpr Nanoseconds kLongestLead = kSecond / 2;

  struct Limits {
    Nanoseconds period = 0;      // This is the length of an output frame.
    Nanoseconds delay = 0;       // A frame is needed this long after its timestamp.
    Nanoseconds reserve = 0;     // This part of the delay is our own, and not upstream's.
    bool is_live = true;         // A source that is not live waits for us, so it is never early.
    bool must_catch_up = false;  // It is a file whose sound is playing, and it can hurry.
  };

  // The next frame has no relation to the last.
  void restart() { *this = {}; }
  // `lateness` is a frame's time of arrival less its timestamp.
  void observe(Nanoseconds lateness, const Limits& limits);
  [[nodiscard]] Nanoseconds get() const { return offset_; }

 private:
  Nanoseconds offset_ = 0;
  std::deque<Nanoseconds> recent_;  // These are the latest values of `lateness`.
  std::optional<Nanoseconds> usual_lead_;
};

}  // namespace itu
