#include "file/read/frame_rate.hpp"

#include <algorithm>
#include <cmath>

#include "engine/standard/systems.hpp"

namespace itu::file {
namespace {

constexpr int kMaxRate = 1000;

struct Fit {
  // At least three frames in four last about one period. Phones jitter, and drop some frames.
  bool is_steady = false;
  // Every time is on the field grid, to within the container's rounding.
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
  if (rate <= 0 || rate > kMaxRate) return rate;
  const auto whole = static_cast<int>(rate.round());
  for (const Rational& standard : {Rational{whole}, over_1001(whole)}) {
    if ((standard / rate - 1).abs() <= Rational{1, 5000}) return standard;
  }
  return rate;
}

Rational usable_rate(const Rational& rate) {
  const Rational standard = standard_rate(rate);
  return standard >= Rational{1, 3600} && standard <= kMaxRate ? standard : 0;
}

Nanoseconds rounding_allowance(Nanoseconds tick) {
  // The allowance is a whole tick, not half, because the grid starts at a rounded time too.
  constexpr Nanoseconds kMargin = 20'000;
  return std::max(tick, kSecond / 1000) + kMargin;
}

Rational choose_frame_rate(const RateEvidence& evidence) {
  Rational best;
  Fit best_fit;
  for (const Rational& suggested : evidence.suggested) {
    const Rational rate = usable_rate(suggested);
    if (rate == 0) continue;
    if (const Fit fit = fit_of(rate, evidence); fit > best_fit) {
      best = rate;
      best_fit = fit;
    }
  }
  return best;
}

FieldGrid::FieldGrid(const Rational& frame_rate, Nanoseconds first_frame, Nanoseconds tick)
    : from_start_{2 * frame_rate, 0, first_frame},
      from_last_off_grid_time_{from_start_},
      allowance_{std::min(rounding_allowance(tick),
                          static_cast<Nanoseconds>((kSecond / frame_rate / 4).floor()))} {}

Nanoseconds FieldGrid::snap(Nanoseconds time) {
  for (const Timeline& grid : {from_start_, from_last_off_grid_time_}) {
    const Nanoseconds even = grid.time_of(grid.frame_at(time + allowance_));
    if (time - even <= allowance_) return even;
  }
  return from_last_off_grid_time_.origin_time = time;
}

}  // namespace itu::file
