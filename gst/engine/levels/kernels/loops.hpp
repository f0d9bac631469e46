// The level kernels, written once as loops that compilers turn into vector code. Everything is
// inlined, so a back end that calls these gets them compiled for its own instruction set.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "engine/levels/kernels/kernels.hpp"

namespace itu::level_lines {

template <class T>
struct alignas(64) Strip : std::array<T, kStripPixels + 4 * kBlockPixels> {};

// Rounds down to whole vectors. The compiler then needs no scalar code for the end of a loop.
[[gnu::always_inline]] inline int round_down(std::size_t count, int step = 16) {
  return static_cast<int>(count) / step * step;
}

template <int Factor>
[[gnu::always_inline]] inline void precheck_by(std::span<BlockMask> blocks,
                                               const Lines3<const Sample>& in,
                                               const PrecheckParams& params) {
  constexpr int kSamples = kBlockPixels / Factor;
  constexpr int kLead = Factor > 1 ? 1 : 0;
  const int count = round_down(blocks.size() * kSamples + 31, 32);
  const auto word = [](int value) { return static_cast<std::int16_t>(value); };
  const auto [luma, cb, cr] = in;
  const auto lesser = [](std::int16_t a, std::int16_t b) { return a < b ? a : b; };
  const auto greater = [](std::int16_t a, std::int16_t b) { return a > b ? a : b; };
  const auto gains = params.gains;
  const auto l = params.lows;
  const auto h = params.highs;
  // For each chroma sample, find the range of luma that keeps all four channels inside the bounds.
  Strip<std::int16_t> lows;
  Strip<std::int16_t> highs;
  for (int i = 0; i < count + 32 * kLead; ++i) {
    const auto share = [](Sample sample, std::int16_t gain) {
      return static_cast<std::int16_t>(sample * gain >> 16);
    };
    const std::int16_t red = share(cr[i - kLead], gains[0]);
    const std::int16_t green =
        word(share(cb[i - kLead], gains[1]) + share(cr[i - kLead], gains[2]));
    const std::int16_t blue = share(cb[i - kLead], gains[3]);
    const std::int16_t low =
        greater(greater(l[0], word(l[1] - red)), greater(word(l[2] - green), word(l[3] - blue)));
    const std::int16_t high =
        lesser(lesser(h[0], word(h[1] - red)), lesser(word(h[2] - green), word(h[3] - blue)));
    lows[i] = low;
    highs[i] = high;
  }
  Strip<std::uint8_t> outside;
  for (int i = 0; i < count; ++i) {
    std::int16_t least = luma[Factor * i];
    std::int16_t most = least;
    for (int p = 1; p < Factor; ++p) {
      least = lesser(least, luma[Factor * i + p]);
      most = greater(most, luma[Factor * i + p]);
    }
    const std::int16_t low = greater(lows[i], greater(lows[i + kLead], lows[i + 2 * kLead]));
    const std::int16_t high = lesser(highs[i], lesser(highs[i + kLead], highs[i + 2 * kLead]));
    outside[i] = greater(word(low - (least >> 2)), word((most >> 2) - high)) > 0 ? 1 : 0;
  }
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    std::uint64_t any = 0;
    for (int i = 0; i < kSamples; i += 8) {
      std::uint64_t eight = 0;
      std::memcpy(&eight, &outside[block * kSamples + i], sizeof eight);
      any |= eight;
    }
    blocks[block] |= -BlockMask{any != 0};
  }
}

[[gnu::always_inline]] inline void precheck(std::span<BlockMask> blocks,
                                            const Lines3<const Sample>& in,
                                            const PrecheckParams& params) {
  if (params.factor == 1) return precheck_by<1>(blocks, in, params);
  if (params.factor == 2) return precheck_by<2>(blocks, in, params);
  precheck_by<4>(blocks, in, params);
}

template <std::size_t Rows>
[[gnu::always_inline]] inline void sum_fixed_rows(Weighted* __restrict out,
                                                  std::span<const Tap<Sample>> rows, int first,
                                                  int count) {
  std::array<const Sample*, Rows> lines{};
  std::array<std::int16_t, Rows> weights{};
  for (std::size_t r = 0; r < Rows; ++r) {
    lines[r] = rows[r < rows.size() ? r : 0].line + first;
    weights[r] = static_cast<std::int16_t>(r < rows.size() ? rows[r].weight : 0);
  }
  for (int x = 0; x < count; ++x) {
    Weighted sum = 0;
    for (std::size_t r = 0; r < Rows; ++r) sum += Weighted{lines[r][x]} * weights[r];
    out[x] = sum;
  }
}

[[gnu::always_inline]] inline void sum_rows(Weighted* __restrict out,
                                            std::span<const Tap<Sample>> rows, int first,
                                            int count) {
  if (rows.size() == 1 && rows[0].weight == 1) {
    const Sample* line = rows[0].line + first;
    for (int x = 0; x < count; ++x) out[x] = line[x];
  } else if (rows.size() <= 3) {
    sum_fixed_rows<3>(out, rows, first, count);
  } else {
    sum_fixed_rows<6>(out, rows, first, count);
  }
}

template <int Factor>
[[gnu::always_inline]] inline void upsample_by(Weighted* __restrict out, const Weighted* in,
                                               int count, const ChromaUpsampling& upsampling) {
  const auto phases = upsampling.phases;
  for (int i = 0; i < count; ++i) {
    for (int p = 0; p < Factor; ++p) {
      out[Factor * i + p] =
          phases[p][0] * in[i - 1] + phases[p][1] * in[i] + phases[p][2] * in[i + 1];
    }
  }
}

[[gnu::always_inline]] inline void expand(std::span<Weighted> out,
                                          std::span<const Tap<Sample>> rows,
                                          const ChromaUpsampling& upsampling) {
  const int count = round_down(out.size(), kBlockPixels);
  if (upsampling.factor == 1) return sum_rows(out.data(), rows, 0, count);
  Strip<Weighted> sums;
  sum_rows(sums.data(), rows, -16, round_down(count / upsampling.factor + 32 + 16, 32));
  if (upsampling.factor == 2) return upsample_by<2>(out.data(), &sums[16], count / 2, upsampling);
  upsample_by<4>(out.data(), &sums[16], count / 4, upsampling);
}

[[gnu::always_inline]] inline void smooth(std::span<Weighted> out, const Weighted* in) {
  Weighted* __restrict to = out.data();
  for (int x = 0, count = round_down(out.size()); x < count; ++x) {
    const Weighted middle = in[x - 1] + in[x] + in[x + 1];
    const Weighted wider = middle + in[x - 2] + in[x + 2];
    to[x] = in[x] + middle + 2 * wider + in[x - 3] + in[x + 3];
  }
}

// Applies a LevelMap, but skips its zero terms. From Y'CbCr, every channel has the same luma term,
// R' needs only Cr, and B' needs only Cb.
template <class Real, bool FromRgb>
class Estimator {
 public:
  [[gnu::always_inline]] explicit Estimator(const LevelMap& map) {
    for (int c = 0; c < kChannels; ++c) {
      for (int k = 0; k < 3; ++k) gains_[c][k] = Real(map.gains[c][k]);
      offsets_[c] = Real(map.offsets[c]);
    }
  }

  [[gnu::always_inline]] PerChannel<Real> operator()(Weighted first, Weighted second,
                                                     Weighted third) const {
    const Vector3<Real> v{Real(first), Real(second), Real(third)};
    const auto& g = gains_;
    const Real base = g[0][0] * v[0] + offsets_[0];
    if constexpr (FromRgb) {
      return {base + g[0][1] * v[1] + g[0][2] * v[2], g[1][0] * v[0] + offsets_[1],
              g[2][1] * v[1] + offsets_[2], g[3][2] * v[2] + offsets_[3]};
    }
    return {base, base + g[1][2] * v[2], base + g[2][1] * v[1] + g[2][2] * v[2],
            base + g[3][1] * v[1]};
  }

 private:
  PerChannel<Vector3<Real>> gains_;
  PerChannel<Real> offsets_;
};

alignas(64) inline constexpr auto kBits = [] {
  std::array<BlockMask, kBlockPixels> bits{};
  for (int i = 0; i < kBlockPixels; ++i) bits[i] = BlockMask{1} << i;
  return bits;
}();

template <class Real, bool FromRgb, bool Both>
[[gnu::always_inline]] inline void mark_outside_as(std::span<BlockMask> maybe, BlockMask* surely,
                                                   const Lines3<const Weighted>& lines,
                                                   const LevelMap& map, const LevelBounds& bounds) {
  const Estimator<Real, FromRgb> estimate{map};
  const auto error = Real(map.error);
  PerChannel<Real> middles;
  PerChannel<Real> halves;
  for (int c = 0; c < kChannels; ++c) {
    middles[c] = Real(bounds[c].high + 1 + bounds[c].low) / 2;
    halves[c] = Real(bounds[c].high + 1 - bounds[c].low) / 2;
  }
  auto [first, second, third] = lines;
  for (std::size_t block = 0; block < maybe.size(); ++block) {
    BlockMask some = 0;
    BlockMask sure = 0;
    for (int x = 0; x < kBlockPixels; ++x) {
      const PerChannel<Real> v = estimate(first[x], second[x], third[x]);
      const auto past = [&](int c) { return std::abs(v[c] - middles[c]) - halves[c]; };
      const Real most = std::max(std::max(past(0), past(1)), std::max(past(2), past(3)));
      some |= kBits[x] & -BlockMask{most > -error};
      sure |= kBits[x] & -BlockMask{most > error};
    }
    maybe[block] = some;
    if constexpr (Both) surely[block] = sure;
    first += kBlockPixels;
    second += kBlockPixels;
    third += kBlockPixels;
  }
}

[[gnu::always_inline]] inline void mark_outside(std::span<BlockMask> maybe, BlockMask* surely,
                                                const Lines3<const Weighted>& in,
                                                const LevelMap& map, const LevelBounds& bounds) {
  std::array<BlockMask, kStripPixels / kBlockPixels> discarded;
  BlockMask* sure = surely != nullptr ? surely : discarded.data();
  if (map.from_rgb) {
    if (map.in_doubles) return mark_outside_as<double, true, true>(maybe, sure, in, map, bounds);
    return mark_outside_as<float, true, true>(maybe, sure, in, map, bounds);
  }
  if (map.in_doubles) return mark_outside_as<double, false, true>(maybe, sure, in, map, bounds);
  if (surely != nullptr) return mark_outside_as<float, false, true>(maybe, sure, in, map, bounds);
  mark_outside_as<float, false, false>(maybe, sure, in, map, bounds);
}

template <class Real, bool FromRgb>
[[gnu::always_inline]] inline void estimate_as(Level* __restrict luma, Level* __restrict red,
                                               Level* __restrict green, Level* __restrict blue,
                                               const Lines3<const Weighted>& lines,
                                               const LevelMap& map, int count) {
  constexpr Real kUnits = 1 << kLevelFractionBits;
  const Estimator<Real, FromRgb> estimate{map};
  // The cast can lose one unit. Adding that and the error means that no estimate is too low.
  const auto raise = Real(map.error * kUnits + 1);
  const auto [first, second, third] = lines;
  for (int x = 0; x < count; ++x) {
    const PerChannel<Real> v = estimate(first[x], second[x], third[x]);
    luma[x] = static_cast<Level>(v[0] * kUnits + raise);
    red[x] = static_cast<Level>(v[1] * kUnits + raise);
    green[x] = static_cast<Level>(v[2] * kUnits + raise);
    blue[x] = static_cast<Level>(v[3] * kUnits + raise);
  }
}

[[gnu::always_inline]] inline void estimate(const PerChannel<Level*>& out,
                                            const Lines3<const Weighted>& in, const LevelMap& map,
                                            int count) {
  const auto [y, r, g, b] = out;
  const int n = round_down(count);
  if (map.from_rgb) {
    if (map.in_doubles) return estimate_as<double, true>(y, r, g, b, in, map, n);
    return estimate_as<float, true>(y, r, g, b, in, map, n);
  }
  if (map.in_doubles) return estimate_as<double, false>(y, r, g, b, in, map, n);
  estimate_as<float, false>(y, r, g, b, in, map, n);
}

[[gnu::always_inline]] inline EstimateStats summarize(std::span<const Level> estimates, Level from,
                                                      Level end) {
  auto [least, greatest, below, above, closest] = EstimateStats{};
  for (const Level value : estimates) {
    least = std::min(least, value);
    greatest = std::max(greatest, value);
    below += value < from ? 1 : 0;
    above += value >= end ? 1 : 0;
    const auto past = [value](Level bound) {
      return static_cast<std::uint32_t>(value) - static_cast<std::uint32_t>(bound);
    };
    closest = std::min(closest, std::min(past(from), past(end)));
  }
  return {least, greatest, below, above, closest};
}

[[gnu::always_inline]] inline void count(SampleStats& samples, std::span<const Sample> line,
                                         Sample low, Sample high) {
  std::uint16_t outside = 0;  // A line has fewer than 2^16 samples, so this cannot overflow.
  std::uint16_t set = 0;
  std::uint16_t unlike_8 = 0;
  std::uint16_t unlike_10 = 0;
  for (const Sample sample : line) {
    const auto code = static_cast<std::uint16_t>(sample ^ 0x8000);
    outside += static_cast<std::uint16_t>((sample < low ? 1 : 0) | (sample > high ? 1 : 0));
    set |= code;
    unlike_8 |= static_cast<std::uint16_t>(code ^ code >> 8);
    unlike_10 |= static_cast<std::uint16_t>(code ^ code >> 10);
  }
  samples.outside += outside;
  samples.bits[0] |= set;
  samples.bits[1] |= unlike_8;
  samples.bits[2] |= unlike_10;
}

// Lowers `left` and `right`, the scales of the first two taps, to what one channel needs at the
// pixels of one interpolation phase. `differences` has one line for each tap.
template <std::size_t Taps>
[[gnu::always_inline]] inline void desaturate_phase(float* __restrict left, float* __restrict right,
                                                    const float* levels,
                                                    std::array<const float*, Taps> differences,
                                                    std::array<float, Taps> weights,
                                                    DesaturationParams params, int count) {
  for (int i = 0; i < count; ++i) {
    float sum = 0;
    std::array<float, Taps> own{};
    for (std::size_t t = 0; t < Taps; ++t) {
      own[t] = differences[t][i];
      sum += weights[t] * own[t];
    }
    const float sign = std::copysign(1.0F, sum);
    const float headroom = sum > 0 ? params.ceiling - levels[i] : levels[i] - params.floor;
    for (std::size_t t = 0; t < Taps; ++t) own[t] *= sign;
    const float aim = std::max(headroom - params.rounding_margin, 0.0F);
    const auto scales = chroma_scales(own, weights, aim, {}, aim);
    const float is_legal = std::abs(sum) > headroom + params.error ? 0 : 1;
    left[i] = std::min(left[i], std::max(scales[0], is_legal));
    right[i] = std::min(right[i], std::max(scales[1], is_legal));
  }
}

// Converts luma to levels, and groups the pixels by interpolation phase.
template <int Factor>
[[gnu::always_inline]] inline void split_phases(float* __restrict out, const Sample* luma,
                                                int count, float gain, float offset) {
  for (int i = 0; i < count; ++i) {
    for (int p = 0; p < Factor; ++p) {
      out[p * (kStripPixels / Factor) + i] =
          static_cast<float>(luma[Factor * i + p]) * gain + offset;
    }
  }
}

[[gnu::always_inline]] inline void desaturate(float* scales, std::span<const Sample> luma,
                                              const ChromaRows& chroma,
                                              const ChromaUpsampling& upsampling,
                                              const DesaturationParams& params) {
  const auto pixels = static_cast<int>(luma.size());
  const int count = ceil_div(pixels, kBlockPixels) * kBlockPixels / upsampling.factor;
  Strip<float> levels;
  const auto [gain, offset] = std::pair{params.luma_gain, params.luma_offset};
  if (upsampling.factor == 1) split_phases<1>(levels.data(), luma.data(), count, gain, offset);
  if (upsampling.factor == 2) split_phases<2>(levels.data(), luma.data(), count, gain, offset);
  if (upsampling.factor == 4) split_phases<4>(levels.data(), luma.data(), count, gain, offset);

  const int rows = chroma.weights[1] != 0 ? 2 : 1;
  std::array<std::array<Strip<float>, 2>, 3> differences;  // Each starts one sample early.
  for (int c = 0; c < 3; ++c) {
    const auto [by_cb, by_cr] = params.differences[c];
    for (int r = 0; r < rows; ++r) {
      const Sample* cb = chroma.cb[r] - 1;
      const Sample* cr = chroma.cr[r] - 1;
      for (int i = 0, end = round_down(count + 2 + 31, 32); i < end; ++i) {
        differences[c][r][i] =
            by_cb * static_cast<float>(cb[i]) + by_cr * static_cast<float>(cr[i]);
      }
    }
  }

  for (int p = 0; p < upsampling.factor; ++p) {
    const std::array<int, 3>& phase = upsampling.phases[p];
    const int first = phase[0] != 0 ? 0 : 1;
    const auto total = static_cast<float>(phase[0] + phase[1] + phase[2]);
    const float near = static_cast<float>(phase[first]) / total;
    const float far = static_cast<float>(phase[first + 1]) / total;
    const auto [own, other] = chroma.weights;
    const float* level = &levels[p * (kStripPixels / upsampling.factor)];
    std::array<Strip<float>, 2> found;
    for (int i = 0; i < count; ++i) found[0][i] = found[1][i] = 1;
    for (const auto& lines : differences) {
      const float* a = &lines[0][first];
      const float* b = &lines[1][first];
      if (rows == 1) {
        desaturate_phase<2>(found[0].data(), found[1].data(), level, {a, a + 1}, {near, far},
                            params, count);
      } else {
        desaturate_phase<4>(found[0].data(), found[1].data(), level, {a, a + 1, b, b + 1},
                            {near * own, far * own, near * other, far * other}, params, count);
      }
    }
    for (int t = 0; t < (far != 0 ? 2 : 1); ++t) {
      float* __restrict to = scales + first - 1 + t;
      const int real = ceil_div(pixels - p, upsampling.factor);
      for (int i = 0; i < real; ++i) to[i] = std::min(to[i], found[t][i]);
    }
  }
}

[[gnu::always_inline]] inline void scale(std::span<Sample> out, const Sample* in,
                                         const float* scales, int step) {
  // Adding and then subtracting this rounds a float to a multiple of `step`.
  const float rounder = 0x1.8p23F * static_cast<float>(step);
  Sample* __restrict to = out.data();
  for (std::size_t i = 0; i < out.size(); ++i) {
    to[i] = static_cast<Sample>(
        static_cast<int>(static_cast<float>(in[i]) * scales[i] + rounder - rounder));
  }
}

// The table of these loops, compiled by ForBaseline or ForThisTarget.
template <template <auto> class Compiled>
LevelKernels table() {
  return {Compiled<precheck>::run,     Compiled<expand>::run,     Compiled<smooth>::run,
          Compiled<mark_outside>::run, Compiled<estimate>::run,   Compiled<summarize>::run,
          Compiled<count>::run,        Compiled<desaturate>::run, Compiled<scale>::run};
}

}  // namespace itu::level_lines
