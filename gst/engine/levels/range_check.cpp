// In this file, levels are 8-bit codes, and a share is a percentage of all the samples.
#include "engine/levels/range_check.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>
#include <span>

#include "engine/base/text.hpp"

namespace itu {
namespace {

constexpr Level kBlack = 16;
constexpr Level kWhite = 235;
constexpr Level kTop = 255;
// A second conversion from full to limited range puts black and white at these levels.
constexpr LevelSpan kSqueezed{30, 218};
// These lie beyond the sub-black of PLUGE, and as far above white.
constexpr Level kFarBelow = 10;
constexpr Level kFarAbove = 241;
// This share of the samples at each end is too small to count as evidence.
constexpr double kOutlierPercent = 0.05;

// One end of the histogram, seen so that the same rules can judge black and white.
class ScaleEnd {
 public:
  // `outward` is -1 at black and 1 at white.
  ScaleEnd(const Histogram& luma, std::int64_t total, Level outward)
      : luma_{luma}, total_{total}, outward_{outward} {}

  // Returns the share that lies far outside limited range.
  [[nodiscard]] double far() const { return share(kFar, last()); }

  // Ringing from compression, and the sub-black and super-white of test signals, also pass the
  // nominal level. But they leave a peak at that level, which a full-range picture does not.
  [[nodiscard]] bool runs_past_nominal() const {
    constexpr double kMinShare = 0.25;
    const double inside = share(1 - 3 * kFar, -kFar);
    const bool piles_up = near() > 2 * far() && near() > 1.5 * inside;
    return far() >= kMinShare && !piles_up;
  }

  // Heavy ringing flattens that peak, but the counts still fall toward the outside.
  [[nodiscard]] bool fades() const { return far() < 0.75 * near(); }

  // Legalized video, and a ramp through every video code, stop before the last code (0 or 255). SDI
  // and ProRes cannot carry that code, so there a full-range picture has a peak at 1 or 254.
  [[nodiscard]] bool reaches_last_code() const {
    const double before_last = share(last() - 1, last() - 1);
    return share(last(), last()) > kOutlierPercent || before_last > far() / 3;
  }

  // Limited range ends sharply. A scene that only lacks contrast thins out gradually, and has few
  // samples at any one level.
  [[nodiscard]] bool stops_at_nominal() const {
    constexpr double kMinShare = 0.75;
    const double at_nominal = share(-2, 2);
    return at_nominal >= kMinShare && share(3, last()) <= at_nominal / 4;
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

bool looks_full(const ScaleEnd& black, const ScaleEnd& white) {
  // Cameras make super-whites, and test signals have sub-blacks, so one end alone proves nothing.
  return black.runs_past_nominal() && white.runs_past_nominal() &&
         !(black.fades() && white.fades()) &&
         (black.reaches_last_code() || white.reaches_last_code());
}

// Returns true if both ends of `span` are near those of `range`. The tolerance is wider inward,
// because scenes stop short of black and white by more than noise goes past them.
bool fills(LevelSpan span, LevelSpan range) {
  return LevelSpan{range.low - 4, range.low + 5}.contains(span.low) &&
         LevelSpan{range.high - 6, range.high + 4}.contains(span.high);
}

// Scaling 8-bit codes by 219/255 merges two codes into one at 36 of the 219 levels, so the
// histogram looks like a comb. This looks for that period in the excess of each count over the
// local mean. It accepts any phase, because the phase depends on how the converter rounded.
bool has_squeeze_comb(const Histogram& luma) {
  constexpr double kRadiansPerCode = 2 * std::numbers::pi * 36 / 219;
  constexpr Level kHalfPeriod = 3;
  constexpr int kMinCodes = 64;
  constexpr double kMinMean = 4;
  // A comb that nothing has blurred has a depth of 0.135.
  constexpr double kMinDepth = 0.05;
  // Random counts have more power than this at a given period about once in a thousand.
  constexpr double kMinPower = 7;

  std::complex<double> coefficient;
  double energy = 0;
  int codes = 0;
  for (Level code = kSqueezed.low + 2 * kHalfPeriod; code <= kSqueezed.high - 2 * kHalfPeriod;
       ++code) {
    const auto around = std::span{luma}.subspan(code - kHalfPeriod, 2 * kHalfPeriod + 1);
    const double sum = std::accumulate(around.begin(), around.end(), 0.0);
    const double mean = (sum - (around.front() + around.back()) / 2.0) / (2 * kHalfPeriod);
    if (mean < kMinMean || std::ranges::min(around) == 0) continue;
    // A flat area makes one tall count, which must not outweigh the teeth of the comb.
    const double excess = std::min(around[kHalfPeriod] / mean - 1, 1.0);
    coefficient += excess * std::polar(1.0, kRadiansPerCode * code);
    energy += excess * excess;
    ++codes;
  }
  return codes >= kMinCodes && std::abs(coefficient) >= kMinDepth * codes &&
         std::norm(coefficient) >= kMinPower * energy;
}

}  // namespace

RangeCheck::RangeCheck(const Histogram& luma, Range tag) {
  constexpr std::int64_t kMinSamples = 100;
  Histogram up_to{};
  std::partial_sum(luma.begin(), luma.end(), up_to.begin());
  const std::int64_t total = up_to.back();
  if (total < kMinSamples) return;
  const auto outliers = static_cast<std::int64_t>(total * kOutlierPercent / 100);
  span = {static_cast<Level>(std::ranges::upper_bound(up_to, outliers) - up_to.begin()),
          static_cast<Level>(std::ranges::lower_bound(up_to, total - outliers) - up_to.begin())};
  const ScaleEnd black{luma, total, -1};
  const ScaleEnd white{luma, total, 1};
  far_below = black.far();
  far_above = white.far();

  if (tag == Range::full) {
    if (black.stops_at_nominal() && white.stops_at_nominal())
      doubt = RangeDoubt::limited_tagged_full;
  } else if (fills(span, kSqueezed) && has_squeeze_comb(luma)) {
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
