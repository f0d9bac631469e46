#include "engine/rtp/receive_clock.hpp"

#include "engine/standard/systems.hpp"

namespace itu::rtp {

Rational usual_rate_for(Ticks step) {
  if (step <= 0) return 0;
  const auto error = [&](const Rational& rate) { return (kTicksPerSecond / rate - step).abs(); };
  Rational best = std::max<Int128>(Rational{kTicksPerSecond, step}.round(), 1);
  for (const System& system : kSystems) {
    if (error(system.frame_rate) < error(best)) best = system.frame_rate;
  }
  return error(best) <= 1 ? best : 0;
}

Nanoseconds ReceiveClock::timestamp_of(Ticks time, std::optional<Nanoseconds> arrival,
                                       const Rational& rate) {
  const Timeline frames{rate > 0 ? rate : 25};
  const Nanoseconds period = frames.time_of(1);
  if (!origin_) {
    origin_ = {time, std::max(arrival.value_or(0), last_ ? *last_ + period : 0)};
    least_delay_ = INT64_MAX;
    delays_seen_ = 0;
  }
  // RTP times are rounded to ticks, and a count of frames gives the exact time back.
  const Ticks elapsed = time - origin_->ticks;
  const Rational count = elapsed * frames.rate / kTicksPerSecond;
  const bool is_on_grid = (count - count.round()).abs() * kTicksPerSecond / frames.rate <= 2;
  const auto frame = static_cast<FrameNumber>(count.round());
  Nanoseconds timestamp =
      origin_->timestamp +
      (is_on_grid ? frames.time_of(frame) : Timeline{kTicksPerSecond}.time_of(elapsed));
  duration_ = frames.time_of(frame + 1) - frames.time_of(frame);

  // If the two clocks run apart, the timestamps make a step each time that the error is 10 ms.
  constexpr int kJudgedFrames = 12;
  constexpr Nanoseconds kLargestError = kSecond / 100;
  if (arrival) least_delay_ = std::min(least_delay_, *arrival - timestamp);
  // After a jump in RTP time, such as a step of the sender's clock, only the arrival is of use.
  const bool has_jumped = arrival && *arrival - timestamp < -kSecond;
  if (arrival && (++delays_seen_ == kJudgedFrames || has_jumped)) {
    const Nanoseconds step = std::abs(least_delay_) < kLargestError ? 0
                             : last_ ? std::max(least_delay_, *last_ + period / 2 - timestamp)
                                     : least_delay_;
    origin_->timestamp += step;
    timestamp += step;
    least_delay_ = INT64_MAX;
    delays_seen_ = 0;
  }
  last_ = last_ ? std::max(timestamp, *last_ + 1) : timestamp;
  return *last_;
}

}  // namespace itu::rtp
