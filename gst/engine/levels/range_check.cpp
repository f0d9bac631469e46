#include "engine/levels/range_check.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <span>

#include "engine/base/error.hpp"

namespace itu {
namespace {

// Levels are 8-bit codes, and shares are percentages of all the samples.
constexpr Level kBlack = 16;
constexpr Level kWhite = 235;
constexpr Level kTop = 255;
// Where a second conversion from full to limited range puts black and white.
constexpr LevelSpan kSqueezed{30, 218};
// These lie beyond the sub-black of PLUGE, and as far above white.
constexpr Level kFarBelow = 10;
constexpr Level kFarAbove = 241;
// The share at each end that is too small to count.
constexpr double kStrays = 0.05;

// The luma at one end of the scale, so that black and white can be judged by the same rules.
class End {
 public:
  // `outward` is -1 at black and 1 at white.
  End(const Histogram& luma, std::int64_t total, Level outward)
      : luma_{luma}, total_{total}, outward_{outward} {}

  // The share far beyond limited range.
  [[nodiscard]] double far() const { return share(kFar, last()); }

  // Coded edges ring, and test signals have sub-black and super-white. Both leave far more at the
  // nominal level than beyond it or inside it, and a full-range picture has no reason to.
  [[nodiscard]] bool runs_past_nominal() const {
    constexpr double kLeastShare = 0.25;
    const double inside = share(1 - 3 * kFar, -kFar);
    const bool piles_up = near() > 2 * far() && near() > 1.5 * inside;
    return far() >= kLeastShare && !piles_up;
  }

  // Heavy ringing flattens the pile, but it still fades outward.
  [[nodiscard]] bool fades() const { return far() < 0.75 * near(); }

  // A legalizer, or a ramp through every video code, stops before the last code. SDI and ProRes
  // cannot carry that code, so they pile a full-range picture up on the one before it.
  [[nodiscard]] bool reaches_last_code() const {
    const double before_last = share(last() - 1, last() - 1);
    return share(last(), last()) > kStrays || before_last > far() / 3;
  }

  // A scene that merely lacks contrast thins out toward its ends, and has little on any one level.
  [[nodiscard]] bool stops_at_nominal() const {
    constexpr double kLeastShare = 0.75;
    const double at_nominal = share(-2, 2);
    return at_nominal >= kLeastShare && share(3, last()) <= at_nominal / 4;
  }

 private:
  // These and the arguments of share() count codes outward from nominal black or white.
  static constexpr Level kFar = kBlack - kFarBelow;
  static_assert(kFar == kFarAbove - kWhite);
  [[nodiscard]] Level last() const { return outward_ < 0 ? kBlack : kTop - kWhite; }

  [[nodiscard]] double near() const { return share(1 - kFar, kFar - 1); }

  [[nodiscard]] double share(Level from, Level to) const {
    const Level nominal = outward_ < 0 ? kBlack : kWhite;
    std::int64_t count = 0;
    for (Level step = from; step <= to; ++step) count += luma_.at(nominal + outward_ * step);
    return 100.0 * count / total_;
  }

  const Histogram& luma_;
  std::int64_t total_;
  Level outward_;
};

bool looks_full(const End& black, const End& white) {
  // Cameras leave super-whites and test signals sub-blacks, so one end alone shows nothing.
  return black.runs_past_nominal() && white.runs_past_nominal() &&
         !(black.fades() && white.fades()) &&
         (black.reaches_last_code() || white.reaches_last_code());
}

// Black and white both lie near where a range would put them. Noise spreads outward less than a
// scene stops short.
bool fills(LevelSpan span, LevelSpan range) {
  return LevelSpan{range.low - 4, range.low + 5}.holds(span.low) &&
         LevelSpan{range.high - 6, range.high + 4}.holds(span.high);
}

// Scaling 8-bit codes by 219/255 sends two codes to one, 36 times in 219. This looks for that
// period in each count's excess over the mean around it. The phase is left free, because it depends
// on how the converter rounded.
bool has_comb_of_a_squeeze(const Histogram& luma) {
  constexpr double kRadiansPerCode = 2 * std::numbers::pi * 36 / 219;
  constexpr Level kHalfPeriod = 3;
  constexpr int kFewestCodes = 64;
  constexpr double kLeastMean = 4;
  // A comb that nothing has blurred has a depth of 0.135.
  constexpr double kLeastDepth = 0.05;
  // Random counts have more power than this at a given period about once in a thousand.
  constexpr double kLeastPower = 7;

  std::complex<double> coefficient;
  double energy = 0;
  int codes = 0;
  for (Level code = kSqueezed.low + 2 * kHalfPeriod; code <= kSqueezed.high - 2 * kHalfPeriod;
       ++code) {
    const auto around = std::span{luma}.subspan(code - kHalfPeriod, 2 * kHalfPeriod + 1);
    const double sum = std::accumulate(around.begin(), around.end(), 0.0);
    const double mean = (sum - (around.front() + around.back()) / 2.0) / (2 * kHalfPeriod);
    if (mean < kLeastMean || std::ranges::min(around) == 0) continue;
    // A flat area makes one tall count, which must not outweigh the teeth.
    const double excess = std::min(around[kHalfPeriod] / mean - 1, 1.0);
    coefficient += excess * std::polar(1.0, kRadiansPerCode * code);
    energy += excess * excess;
    ++codes;
  }
  return codes >= kFewestCodes && std::abs(coefficient) >= kLeastDepth * codes &&
         std::norm(coefficient) >= kLeastPower * energy;
}

}  // namespace

RangeCheck::RangeCheck(const Histogram& luma, Range tag) {
  constexpr std::int64_t kFewestSamples = 100;
  Histogram up_to{};
  std::partial_sum(luma.begin(), luma.end(), up_to.begin());
  const std::int64_t total = up_to.back();
  if (total < kFewestSamples) return;
  const auto strays = static_cast<std::int64_t>(total * kStrays / 100);
  span = {static_cast<Level>(std::ranges::upper_bound(up_to, strays) - up_to.begin()),
          static_cast<Level>(std::ranges::lower_bound(up_to, total - strays) - up_to.begin())};
  const End black{luma, total, -1};
  const End white{luma, total, 1};
  far_below = black.far();
  far_above = white.far();

  if (tag == Range::full) {
    if (black.stops_at_nominal() && white.stops_at_nominal())
      doubt = RangeDoubt::limited_tagged_full;
  } else if (fills(span, kSqueezed) && has_comb_of_a_squeeze(luma)) {
    doubt = RangeDoubt::squeezed_twice;
  } else if (looks_full(black, white)) {
    doubt = RangeDoubt::full_tagged_limited;
  }
}

Record RangeCheck::evidence() const {
  constexpr std::array kNicks{"none", "full-tagged-limited", "squeezed-twice",
                              "limited-tagged-full"};
  return {{"range-doubt", std::string{kNicks.at(static_cast<std::size_t>(doubt))}},
          {"luma-low", span.low},
          {"luma-high", span.high},
          {"luma-far-below", far_below},
          {"luma-far-above", far_above}};
}

std::string RangeCheck::advice() const {
  const std::string runs = formatted("luma runs from {} to {} in 8-bit codes", span.low, span.high);
  switch (doubt) {
    case RangeDoubt::full_tagged_limited:
      return formatted(
          "The video is tagged as limited range but looks full: {}, with {:g}% far below black and "
          "{:g}% far above white. If so, use iturange in-range=0-255 out-range=16-235.",
          runs, std::round(far_below * 100) / 100, std::round(far_above * 100) / 100);
    case RangeDoubt::squeezed_twice:
      return formatted(
          "The video looks squeezed to limited range twice: {}, where that puts black and white, "
          "and its histogram has the comb that a squeeze leaves. If so, undo one squeeze with "
          "iturange out-range=0-255 ! iturange in-range=16-235.",
          runs);
    case RangeDoubt::limited_tagged_full:
      return formatted(
          "The video is tagged as full range but looks limited: {}, and stops sharply at 16 and "
          "235. If so, use iturange in-range=16-235.",
          runs);
    case RangeDoubt::none:
      break;
  }
  return "";
}

}  // namespace itu
