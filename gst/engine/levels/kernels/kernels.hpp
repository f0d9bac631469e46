// The kernels that measure levels and bring them inside limits, and their parameters.
//
// A level is Y', R', G' or B', unclipped, as a code of the limited-range scale. The kernels only
// estimate levels, with a known error, and report which results that error makes uncertain. Unless
// a kernel says otherwise, its lines are a whole number of blocks long.
#pragma once

#include <algorithm>
#include <array>
#include <limits>
#include <span>

#include "engine/base/matrix3.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

// The channels are Y', R', G' and B', in that order.
inline constexpr int kChannels = 4;
template <class T>
using PerChannel = std::array<T, kChannels>;

using Level = std::int32_t;

// A range of levels that includes both of its ends. The default is empty.
struct LevelSpan {
  Level low = 1 << 18;
  Level high = -(1 << 18);
  friend constexpr bool operator==(const LevelSpan&, const LevelSpan&) = default;

  [[nodiscard]] constexpr bool contains(Level level) const { return level >= low && level <= high; }
  [[nodiscard]] constexpr LevelSpan united_with(LevelSpan other) const {
    return {std::min(low, other.low), std::max(high, other.high)};
  }
  [[nodiscard]] constexpr LevelSpan intersected_with(LevelSpan other) const {
    return {std::max(low, other.low), std::min(high, other.high)};
  }
};
using LevelBounds = PerChannel<LevelSpan>;

// A block is 32 pixels of a row. Its mask has one bit for each, with the first in the lowest bit.
using BlockMask = std::uint32_t;
inline constexpr int kBlockPixels = 32;
// A strip is the most pixels that one call of a kernel takes.
inline constexpr int kStripPixels = 1024;
inline constexpr int kStripBlocks = kStripPixels / kBlockPixels;
using StripMask = std::array<BlockMask, kStripBlocks>;

// A sum of Samples with integer weights, which is not divided by the total weight.
using Weighted = std::int32_t;

// The `average` kernel takes this weight as one.
inline constexpr int kWholeWeight = 1 << 15;

// The first and the last pixel that use a chroma sample. They count from its own first pixel.
struct PixelReach {
  int first = 0;
  int last = 0;
};

// Linear interpolation along a row. Pixel `factor * i + p` takes `phases[p]` of the samples from
// `i - 1` to `i + 1`. At most two weights are not zero.
struct ChromaUpsampling {
  int factor = 1;
  std::array<std::array<int, 3>, 4> phases{{{0, 1, 0}}};

  [[nodiscard]] PixelReach reach() const {
    PixelReach pixels{0, factor - 1};
    for (int p = 0; p < factor; ++p) {
      if (phases[p][2] != 0) pixels.first = std::min(pixels.first, p - factor);
      if (phases[p][0] != 0) pixels.last = std::max(pixels.last, p + factor);
    }
    return pixels;
  }
};

// A filter along a row, with one result for each pixel. Pixel `factor * i + p` takes the samples
// from `i + first` on. The factor is 1, 2 or 4, so the weights repeat after four pixels.
struct PixelFilter {
  int factor = 1;
  int first = 0;
  int pairs = 1;  // The weights after this many pairs of taps are zero.
  // For each pair of taps, these are its two weights at each of four pixels.
  std::array<std::array<std::int16_t, 8>, 4> weights{};

  [[nodiscard]] std::int16_t weight(int pixel, int tap) const {
    return weights[tap / 2][2 * pixel + tap % 2];
  }
  void set_weight(int pixel, int tap, int value) {
    weights.at(tap / 2).at(2 * pixel + tap % 2) = static_cast<std::int16_t>(value);
    pairs = std::max(pairs, tap / 2 + 1);
  }
};

// For each channel, level = floor(dot(gains, components) + offset). The offset includes the 0.5
// that rounds half up. A floating-point estimate is wrong by at most `error` levels.
struct LevelMap {
  bool from_rgb = false;
  bool in_doubles = false;
  PerChannel<Vector3<double>> gains{};
  PerChannel<double> offsets{};
  double error = 0;
};

// An estimate is a fixed-point level with this many fraction bits. It is never too low.
inline constexpr int kLevelFractionBits = 12;
inline constexpr Level kOneLevel = 1 << kLevelFractionBits;

// The conversion to an integer can lose one unit. Adding that and the error keeps an estimate from
// being too low.
inline double estimate_raise(const LevelMap& map) { return map.error * kOneLevel + 1; }

// An estimate is too high by less than this, in its own units.
inline Level estimate_margin(const LevelMap& map) {
  return static_cast<Level>(2 * map.error * kOneLevel) + 4;
}

// How one channel of a strip compares with its bounds.
struct ChannelTotals {
  int below = 0;
  int above = 0;
  Level least = 0;  // These two are estimates.
  Level greatest = 0;
};

// Where the estimate of a channel is too near a bound to decide, the pixel is marked in
// `uncertain`, and is left out of the counts and of `outside`.
struct StripTotals {
  PerChannel<ChannelTotals> channels{};
  StripMask outside{};
  StripMask uncertain{};
  int outside_count = 0;
};

// These masks have the bits that are set in any code, the bits that ever differ from the bit 8
// places higher, and the same for 10 places.
using BitMasks = std::array<std::uint16_t, 3>;

struct SampleStats {
  std::int64_t outside = 0;
  BitMasks bits{};
};

// How chroma moves R', G' and B' away from Y', and how far they may go. All are in levels.
struct DesaturationParams {
  // The change of R' - Y', G' - Y' and B' - Y' for one unit of the Cb and of the Cr Sample.
  std::array<std::array<float, 2>, 3> differences{};
  float luma_gain = 0;  // The level of luma, plus 0.5, is luma_gain * sample + luma_offset.
  float luma_offset = 0;
  float floor = 0;  // On that scale, a level is legal from `floor` to just below `ceiling`.
  float ceiling = 0;
  float error = 0;            // This bounds the error of the float arithmetic.
  float rounding_margin = 0;  // Rounding a chroma sample moves a level by at most this much.
  // Whether to go on to the pixels that a reduced sample has made illegal. That is only for 4:2:2,
  // where it changes no sample more than four pixels from one that was illegal before.
  bool follows_neighbours = false;
};

// The one or two chroma rows that a luma row uses. The first is the one that is being scaled.
struct ChromaRows {
  std::array<const Sample*, 2> cb{};
  std::array<const Sample*, 2> cr{};
  std::array<float, 2> weights{};
};

// The curve of the knee, in unrounded levels. A level that is at least `knee` inside both limits
// does not change. From there the curve is a parabola, which reaches the limit when the input is
// `knee` outside it. A knee of zero makes it a plain clip.
struct RollOff {
  float low = 0;
  float high = 0;
  float knee = 0;
};

struct KneeParams {
  RollOff luma;
  RollOff rgb;
  // An unrounded level is the dot product of its gains and the Samples, plus its offset. In Y'CbCr,
  // the gains of R', G' and B' are for one chroma sample, without interpolation.
  PerChannel<Vector3<float>> gains{};
  PerChannel<float> offsets{};
  Vector3<int> steps{};  // This is the difference between the Samples of two successive codes.
};

// The largest changes are in codes.
struct KneeChanges {
  int luma = 0;
  int chroma = 0;  // This counts pairs of Cb and Cr, or R'G'B' pixels.
  int largest_luma = 0;
  int largest_chroma = 0;
};

// The precheck tests Y'CbCr in 16-bit arithmetic. Its unit is four units of a luma Sample.
struct PrecheckParams {
  int factor = 1;  // There are this many pixels for each chroma sample.
  // The gains from Cr to R', Cb to G', Cr to G', and Cb to B', multiplied by 2^16.
  std::array<std::int16_t, 4> gains{};
  PerChannel<std::int16_t> lows{};
  PerChannel<std::int16_t> highs{};
};

struct LevelKernels {
  static LevelKernels make(Backend backend);

  // Marks a whole block if one of its pixels would be outside with any of the chroma samples around
  // it. Interpolated chroma lies between those, so no pixel is missed. It clears no marks.
  void (*precheck)(std::span<BlockMask> blocks, const Lines3<const Sample>& in,
                   const PrecheckParams& params) = nullptr;
  // Sums rows with weights that are fractions of kWholeWeight. The result is exact if each product
  // is an even number.
  void (*average)(std::span<Sample> out, std::span<const Tap<Sample>> rows) = nullptr;
  // Filters each row, and sums the results with the rows' weights.
  void (*expand)(std::span<Weighted> out, std::span<const Tap<Sample>> rows,
                 const PixelFilter& filter) = nullptr;
  // Marks the pixels that certainly have a level outside the bounds, and returns how many there
  // are. It marks in `uncertain` those that the estimates cannot decide. Any length up to a strip
  // works.
  int (*mark_outside)(BlockMask* outside, BlockMask* uncertain, const Lines3<const Weighted>& in,
                      int pixels, const LevelMap& map, const LevelBounds& bounds) = nullptr;
  // Compares each channel with its bounds, for any length up to a strip. The extremes include the
  // rest of the last block.
  void (*measure)(StripTotals& totals, const Lines3<const Weighted>& in, int pixels,
                  const LevelMap& map, const LevelBounds& bounds) = nullptr;
  // Counts the samples below `low` or above `high`, in a line of any length.
  int (*count_outside)(std::span<const Sample> line, Sample low, Sample high) = nullptr;
  // Adds a line of any length to the masks.
  void (*add_bits)(BitMasks& bits, std::span<const Sample> line) = nullptr;
  // Lowers the scale of each chroma sample to what the illegal pixels need, for any length up to a
  // strip. `illegal` marks those pixels. It uses `scales` and the chroma rows from one element
  // before their start to one after.
  void (*desaturate)(float* scales, std::span<const Sample> luma, const BlockMask* illegal,
                     const ChromaRows& chroma, const ChromaUpsampling& upsampling,
                     const DesaturationParams& params) = nullptr;
  // Does the same in one step, by a stricter rule: each sample alone must be legal with the luma of
  // every pixel that uses it, in any of the `luma` rows. Only the samples whose own pixel is
  // `marked` change. It reads the luma from four elements before the strip to eight after it.
  void (*desaturate_alone)(std::span<float> scales, std::span<const Sample* const> luma,
                           const BlockMask* marked, const ChromaRows& chroma,
                           const ChromaUpsampling& upsampling,
                           const DesaturationParams& params) = nullptr;
  // These apply the knee to the marked pixels of up to a strip, in place. A chroma sample is judged
  // with the luma of the first of the `factor` pixels that it covers.
  using KneeOnPixels = KneeChanges(const Lines3<Sample>& lines, std::span<const BlockMask> marks,
                                   const KneeParams& params);
  KneeOnPixels* knee_on_rgb = nullptr;
  KneeOnPixels* knee_on_luma = nullptr;
  KneeChanges (*knee_on_chroma)(const Lines3<Sample>& lines, std::span<const BlockMask> marks,
                                int factor, const KneeParams& params) = nullptr;
  // Multiplies a line of any length by the scales, and rounds to multiples of `step`.
  void (*scale)(std::span<Sample> out, const Sample* in, const float* scales, int step) = nullptr;
};

// The rule by which steps 4 and 5 of the legalizer share a reduction among a pixel's chroma
// samples. `differences` says how far each sample alone would move one channel from luma toward the
// limit. Those that exceed `threshold` and are not `fixed` are all reduced to one common
// difference, so that the weighted sum is `headroom`. Returns each sample's scale, from 0 to 1.
template <std::size_t Taps>
[[gnu::always_inline]] inline std::array<float, Taps> chroma_scales(
    const std::array<float, Taps>& differences, const std::array<float, Taps>& weights,
    float headroom, const std::array<bool, Taps>& fixed, float threshold) {
  float left = headroom;
  float reduced_weight = 1e-9F;
  for (std::size_t t = 0; t < Taps; ++t) {
    const bool is_reduced = differences[t] > threshold && !fixed[t];
    left -= is_reduced ? 0 : weights[t] * differences[t];
    reduced_weight += is_reduced ? weights[t] : 0;
  }
  const float cap = std::max(left / reduced_weight, 0.0F);
  std::array<float, Taps> scales{};
  for (std::size_t t = 0; t < Taps; ++t) {
    const float scale = cap / std::max(differences[t], 1e-9F);
    scales[t] = differences[t] > threshold && !fixed[t] ? std::min(scale, 1.0F) : 1;
  }
  return scales;
}

namespace highway {
void install_levels(LevelKernels& table);
}  // namespace highway

}  // namespace itu
