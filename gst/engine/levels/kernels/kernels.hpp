// The kernels that measure levels and bring them inside limits.
//
// A level is Y', R', G' or B', unclipped, on the limited-range scale. The kernels only estimate
// levels, to a known error, and say where that leaves doubt. Lines of pixels are whole blocks long.
#pragma once

#include <array>
#include <limits>
#include <span>

#include "engine/base/matrix3.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

// Y', R', G' and B', in that order.
inline constexpr int kChannels = 4;
template <class T>
using PerChannel = std::array<T, kChannels>;

using Level = std::int32_t;

// Both ends included. The default holds nothing.
struct LevelSpan {
  Level low = 1 << 18;
  Level high = -(1 << 18);
  friend constexpr bool operator==(const LevelSpan&, const LevelSpan&) = default;

  [[nodiscard]] constexpr bool holds(Level level) const { return level >= low && level <= high; }
  [[nodiscard]] constexpr LevelSpan joined(LevelSpan other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  [[nodiscard]] constexpr LevelSpan within(LevelSpan other) const {
    return {std::max(low, other.low), std::min(high, other.high)};
  }
};
using LevelBounds = PerChannel<LevelSpan>;

// One bit for each pixel of a block, the first in the lowest.
using BlockMarks = std::uint32_t;
inline constexpr int kBlockPixels = 32;
// The most pixels in one call.
inline constexpr int kStripPixels = 512;

// Samples times whole weights.
using Weighted = std::int32_t;

// Linear interpolation along a row. Pixel `factor * i + p` takes `phases[p]` of the samples from
// `i - 1` to `i + 1`. At most two weights are not zero.
struct ChromaUpsampling {
  int factor = 1;
  std::array<std::array<int, 3>, 4> phases{{{0, 1, 0}}};
};

// level = floor(gains . components + offset), before any error.
struct LevelMap {
  bool from_rgb = false;
  bool in_doubles = false;
  PerChannel<Vector3<double>> gains{};
  PerChannel<double> offsets{};
  double error = 0;
};

// Estimates of levels in units of 2^-kLevelFractionBits, never too low.
inline constexpr int kLevelFractionBits = 12;

struct Tally {
  Level least = std::numeric_limits<Level>::max();
  Level greatest = std::numeric_limits<Level>::min();
  int below = 0;
  int above = 0;
  // The least distance by which an estimate reaches either bound.
  std::uint32_t closest = std::numeric_limits<std::uint32_t>::max();
};

struct SampleStats {
  std::int64_t outside = 0;
  // The bits that any sample has set, and those that differ from the bit 8 and 10 places higher.
  std::array<std::uint16_t, 3> bits{};
};

// How R', G' and B' depart from Y', and how far they may.
struct DesaturationParams {
  std::array<std::array<float, 2>, 3> departures{};  // for one step of the Cb and the Cr sample
  float luma_gain = 0;                               // level = luma_gain * sample + luma_offset
  float luma_offset = 0;
  float floor = 0;  // the levels that round to the limits end here
  float ceiling = 0;
  float error = 0;
  float slack = 0;  // the most by which rounding a chroma sample moves a level
};

// The chroma rows that a luma row takes. The first is the one whose samples are being scaled.
struct ChromaRows {
  std::array<const Sample*, 2> cb{};
  std::array<const Sample*, 2> cr{};
  std::array<float, 2> weights{};
};

// A first look at Y'CbCr in 16-bit lanes, whose unit is four steps of a luma sample.
struct PrecheckParams {
  int factor = 1;  // pixels to a chroma sample
  // Times 2^16: R' by Cr, G' by Cb, G' by Cr, and B' by Cb.
  std::array<std::int16_t, 4> gains{};
  PerChannel<std::int16_t> lows{};
  PerChannel<std::int16_t> highs{};
};

struct LevelKernels {
  static LevelKernels make(Backend backend);

  // Marks whole blocks, where a pixel would be outside with any one of the chroma samples around
  // it. The interpolated chroma lies between those. Other marks stay.
  void (*precheck)(std::span<BlockMarks> blocks, const Lines3<const Sample>& in,
                   const PrecheckParams& precheck) = nullptr;
  // A weighted sum of rows, interpolated along the row.
  void (*expand)(std::span<Weighted> out, std::span<const Tap<Sample>> rows,
                 const ChromaUpsampling& spread) = nullptr;
  // 1 2 3 4 3 2 1, undivided.
  void (*smooth)(std::span<Weighted> out, const Weighted* in) = nullptr;
  // Marks the pixels that may have a level outside the window, and those that surely have. If
  // `surely` is null it does the first alone.
  void (*screen)(std::span<BlockMarks> maybe, BlockMarks* surely, const Lines3<const Weighted>& in,
                 const LevelMap& map, const LevelBounds& bounds) = nullptr;
  void (*estimate)(const PerChannel<Level*>& out, const Lines3<const Weighted>& in,
                   const LevelMap& map, int count) = nullptr;
  // Of any length. Counts what is below `from`, and from `end` on.
  Tally (*tally)(std::span<const Level> estimates, Level from, Level end) = nullptr;
  // Of any length. Adds to `census`.
  void (*count)(SampleStats& census, std::span<const Sample> line, Sample low,
                Sample high) = nullptr;
  // Up to a strip. Lowers the scale of each chroma sample to what the illegal pixels need. `scales`
  // and the chroma rows are used from one before their first element to one after their last.
  void (*desaturate)(float* scales, std::span<const Sample> luma, const ChromaRows& chroma,
                     const ChromaUpsampling& spread, const DesaturationParams& relief) = nullptr;
  // Of any length. Multiplies by the scales, and rounds to multiples of `step`.
  void (*scale)(std::span<Sample> out, const Sample* in, const float* scales, int step) = nullptr;
};

// By how much to scale each of a pixel's chroma samples, whose departures in one channel are
// `departures`, so that their weighted sum is `room`. Only those that exceed `guilty` give way, and
// all to the same departure. One that is `fixed` cannot.
template <std::size_t Taps>
[[gnu::always_inline]] inline std::array<float, Taps> scales_for(
    const std::array<float, Taps>& departures, const std::array<float, Taps>& weights, float room,
    const std::array<bool, Taps>& fixed, float guilty) {
  float left = room;
  float sharers = 1e-9F;
  for (std::size_t t = 0; t < Taps; ++t) {
    const bool gives = departures[t] > guilty && !fixed[t];
    left -= gives ? 0 : weights[t] * departures[t];
    sharers += gives ? weights[t] : 0;
  }
  const float cap = std::max(left / sharers, 0.0F);
  std::array<float, Taps> scales{};
  for (std::size_t t = 0; t < Taps; ++t) {
    const float scale = cap / std::max(departures[t], 1e-9F);
    scales[t] = departures[t] > guilty && !fixed[t] ? std::min(scale, 1.0F) : 1;
  }
  return scales;
}

namespace highway {
void install_levels(LevelKernels& table);
}  // namespace highway

}  // namespace itu
