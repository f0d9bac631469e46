#include "file/read/frame_rate.hpp"

#include <algorithm>
#include <cmath>

#include "engine/standard/systems.hpp"

namespace itu::file {
namespace {

constexpr int kFastestRate = 1000;

struct Fit {
  // Most frames last about one period. Phones jitter, and drop a frame now and then.
  bool is_steady = false;
  // Every time is on the grid, as nearly as the container can say.
  bool is_exact = false;
  friend auto operator<=>(const Fit&, const Fit&) = default;
};

Fit fit_of(const Rational& rate, const RateEvidence& evidence) {
  const auto field = static_cast<double>(kSecond / rate / 2);
  const double allowance = std::min<double>(rounding_allowance(evidence.tick), field / 2);
  const std::span times = evidence.times;
  int usual_steps = 0;
  bool is_exact = true;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const auto lasts = [&](int fields) {
      return std::abs(static_cast<double>(times[i] - times[i - 1]) - fields * field) <=
             std::max(allowance, field / 5);
    };
    usual_steps += lasts(2) || (rate == evidence.pulldown_rate && lasts(3)) ? 1 : 0;
    is_exact &= std::abs(std::remainder(times[i] - times[0], field)) <= allowance;
  }
  const bool is_steady = 4 * usual_steps >= 3 * (std::ssize(times) - 1);
  return {is_steady, is_steady && is_exact};
}

}  // namespace

Rational standard_rate(const Rational& rate) {
  if (rate <= 0 || rate > kFastestRate) return rate;
  const auto whole = static_cast<int>(rate.round());
  for (const Rational& standard : {Rational{whole}, over_1001(whole)}) {
    if ((standard / rate - 1).abs() <= Rational{1, 5000}) return standard;
  }
  return rate;
}

Nanoseconds rounding_allowance(Nanoseconds tick) {
  // The first frame, from which the grid counts, was rounded too: so it is a whole step.
  constexpr Nanoseconds kMargin = 20'000;
  return std::max(tick, kSecond / 1000) + kMargin;
}

Rational choose_frame_rate(const RateEvidence& evidence) {
  Rational best;
  Fit best_fit;
  for (const Rational& suggested : evidence.suggested) {
    const Rational rate = standard_rate(suggested);
    if (rate < Rational{1, 3600} || rate > kFastestRate) continue;
    if (const Fit fit = fit_of(rate, evidence); fit > best_fit) {
      best = rate;
      best_fit = fit;
    }
  }
  return best;
}

FieldGrid::FieldGrid(const Rational& frame_rate, Nanoseconds first_frame, Nanoseconds tick)
    : from_start_{2 * frame_rate, 0, first_frame},
      from_last_slip_{from_start_},
      allowance_{std::min(rounding_allowance(tick),
                          static_cast<Nanoseconds>((kSecond / frame_rate / 4).floor()))} {}

Nanoseconds FieldGrid::snap(Nanoseconds time) {
  for (const Timeline& grid : {from_start_, from_last_slip_}) {
    const Nanoseconds even = grid.time_of(grid.frame_at(time + allowance_));
    if (time - even <= allowance_) return even;
  }
  return from_last_slip_.origin_time = time;
}

}  // namespace itu::file
