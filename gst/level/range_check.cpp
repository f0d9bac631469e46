#include "level/range_check.hpp"

#include <cmath>
#include <numeric>

#include "standard/refusal.hpp"

namespace itu {
namespace {

// Beyond PLUGE's sub-black, and as far above white.
constexpr int kFarBelow = 10;
constexpr int kFarAbove = 241;
constexpr double kStrays = 0.05;  // percent

// Black and white both lie near where a range would put them. Noise spreads outward less than a
// scene stops short.
bool fills(LevelSpan span, LevelSpan range) {
  return LevelSpan{range.low - 4, range.low + 5}.holds(span.low) &&
         LevelSpan{range.high - 6, range.high + 4}.holds(span.high);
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
  far_below = 100.0 * up_to[kFarBelow] / total;
  far_above = 100.0 * (total - up_to[kFarAbove - 1]) / total;

  // As a legalizer leaves it.
  const bool is_clipped = span.low == 5 && span.high <= 246;
  if (tag == Range::full) {
    if (fills(span, {16, 235})) doubt = RangeDoubt::limited_tagged_full;
  } else if (fills(span, {30, 218})) {
    doubt = RangeDoubt::squeezed_twice;
  } else if (span.low <= kFarBelow && span.high >= kFarAbove && !is_clipped) {
    // Cameras leave super-whites and test signals sub-blacks, so one end alone shows nothing.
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
  const std::string runs = text("luma runs from ", span.low, " to ", span.high, " in 8-bit codes");
  switch (doubt) {
    case RangeDoubt::full_tagged_limited:
      return text("The video is tagged as limited range but looks full: ", runs, ", with ",
                  std::round(far_below * 100) / 100, "% far below black and ",
                  std::round(far_above * 100) / 100,
                  "% far above white. If so, use iturange in-range=0-255 out-range=16-235.");
    case RangeDoubt::squeezed_twice:
      return text("The video looks squeezed to limited range twice: ", runs,
                  ", and that puts black at 30 and white at 218. If so, undo one squeeze with "
                  "iturange out-range=0-255 ! iturange in-range=16-235.");
    case RangeDoubt::limited_tagged_full:
      return text("The video is tagged as full range but looks limited: ", runs,
                  ". If so, use iturange in-range=16-235.");
    case RangeDoubt::none:
      break;
  }
  return "";
}

}  // namespace itu
