// Gives received frames their rate and their timestamps. The timestamps follow the sender's RTP
// times, so they have none of the network's jitter, and they stay near the times of arrival.
#pragma once

#include <optional>

#include "engine/rtp/stream.hpp"

namespace itu::rtp {

// Returns the frame rate at which frames are `step` apart, or zero if that is no usual rate.
Rational usual_rate_for(Ticks step);

class ReceiveClock {
 public:
  // The next frame's RTP time has no relation to the last.
  void restart() { origin_.reset(); }
  // `rate` is zero if it is not known. The results always rise.
  Nanoseconds timestamp_of(Ticks time, std::optional<Nanoseconds> arrival, const Rational& rate);
  // Returns the length of the last frame, which is rounded so that it ends where the next starts.
  [[nodiscard]] Nanoseconds duration() const { return duration_; }

 private:
  struct Origin {
    Ticks ticks;
    Nanoseconds timestamp;
  };

  std::optional<Origin> origin_;
  std::optional<Nanoseconds> last_;
  Nanoseconds duration_ = 0;
  // This is how late the most punctual of the last few frames arrived.
  Nanoseconds least_delay_ = INT64_MAX;
  int delays_seen_ = 0;
};

}  // namespace itu::rtp
