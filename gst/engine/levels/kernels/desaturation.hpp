// The kernels of the legalizer's step 4, as loops that compilers turn into vector code.
#pragma once

#include <cmath>
#include <utility>

#include "engine/levels/kernels/strip.hpp"

namespace itu::level_lines {

// Groups the pixels by interpolation phase, and gives each its luma level and its tolerance. A
// level counts as illegal if its estimate is past a limit by more than the tolerance. That is
// negative for the pixels that are known to be illegal, so that none of those is missed.
template <int Factor>
[[gnu::always_inline]] inline void split_phases(float* __restrict levels,
                                                float* __restrict tolerances, const Sample* luma,
                                                const BlockMask* illegal, int count,
                                                DesaturationParams params) {
  constexpr int kSamples = kBlockPixels / Factor;
  constexpr int kPitch = kStripPixels / Factor;
  for (int i = 0; i < count; ++i) {
    for (int p = 0; p < Factor; ++p)
      levels[p * kPitch + i] =
          static_cast<float>(luma[Factor * i + p]) * params.luma_gain + params.luma_offset;
  }
  const std::span marks{illegal, static_cast<std::size_t>(count / kSamples)};
  for (int p = 0; p < Factor; ++p)
    spread_marks<Factor>(tolerances + p * kPitch, marks, -params.error, params.error, p);
}

// Returns the scale that brings a difference down to `cap`, which must be above zero.
[[gnu::always_inline]] inline float scale_to(float cap, float difference) {
  return cap / std::max(difference, cap);
}

// This is the rule of chroma_scales() for samples that are all free to change. For two of them it
// has a form that needs fewer divisions.
template <std::size_t Taps>
[[gnu::always_inline]] inline std::array<float, Taps> shared_scales(
    const std::array<float, Taps>& differences, const std::array<float, Taps>& weights, float aim) {
  if constexpr (Taps == 2) {
    const auto scale = [&](std::size_t t) {
      const float cap = (aim - weights[1 - t] * differences[1 - t]) * (1 / weights[t]);
      return scale_to(std::max(aim, cap), differences[t]);
    };
    return {scale(0), scale(1)};
  } else {
    return chroma_scales(differences, weights, aim, {}, aim);
  }
}

// What an illegal pixel asks of the samples that it uses.
enum class Demand {
  // Their mix must be legal. That costs the least saturation, but if one sample offsets another, a
  // later reduction of it makes the pixel illegal again.
  legal_mix,
  // Each of them alone must be legal with the pixel's luma. No later reduction can undo that.
  legal_samples,
};

// One pixel and its chroma samples. All but the weights are in levels.
template <std::size_t Taps>
struct ChromaPixel {
  using PerTap = std::array<float, Taps>;

  float room_above = 0;  // These are the distances from luma to the limits.
  float room_below = 0;
  float tolerance = 0;
  float margin = 0;
  PerTap weights{};
  std::array<PerTap, 3> differences{};  // These are R' - Y', G' - Y' and B' - Y'.

  [[nodiscard, gnu::always_inline]] PerTap scales_for_legal_mix() const {
    PerTap least;
    least.fill(1);
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      const float sum = mix(c);
      PerTap outward = differences[c];
      for (float& difference : outward) difference *= std::copysign(1.0F, sum);
      const float room = sum > 0 ? room_above : room_below;
      const PerTap scales = shared_scales(outward, weights, aim(room, std::abs(sum) - room));
      for (std::size_t t = 0; t < Taps; ++t) least[t] = std::min(least[t], scales[t]);
    }
    return least;
  }

  [[nodiscard, gnu::always_inline]] PerTap scales_for_legal_samples() const {
    const auto highest = [](float r, float g, float b) { return std::max(std::max(r, g), b); };
    const auto lowest = [](float r, float g, float b) { return std::min(std::min(r, g), b); };
    const float excess = std::max(highest(mix(0), mix(1), mix(2)) - room_above,
                                  -lowest(mix(0), mix(1), mix(2)) - room_below);
    const float aim_above = aim(room_above, excess);
    const float aim_below = aim(room_below, excess);
    PerTap scales{};
#pragma GCC unroll 2
    for (std::size_t t = 0; t < Taps; ++t) {
      const float red = differences[0][t];
      const float green = differences[1][t];
      const float blue = differences[2][t];
      scales[t] = std::min(scale_to(aim_above, highest(red, green, blue)),
                           scale_to(aim_below, -lowest(red, green, blue)));
    }
    return scales;
  }

  [[nodiscard, gnu::always_inline]] float mix(int channel) const {
    float sum = weights[0] * differences[channel][0];
    for (std::size_t t = 1; t < Taps; ++t) sum += weights[t] * differences[channel][t];
    return sum;
  }

  // Returns the difference to reach. It is above zero, and for a legal level it is out of reach.
  [[nodiscard, gnu::always_inline]] float aim(float room, float excess) const {
    return std::max(room - margin, excess > tolerance ? 1e-6F : 1e9F);
  }
};

// Finds the scales of the chroma samples of one strip, in rounds. A round finds what each pixel
// needs of its samples, and then reduces every sample by the most that any pixel needs. The lines
// that have an element for each sample start one sample before the strip.
class StripDesaturator {
 public:
  [[gnu::always_inline]] StripDesaturator(std::span<const Sample> luma, const BlockMask* illegal,
                                          const ChromaRows& chroma,
                                          const ChromaUpsampling& upsampling,
                                          const DesaturationParams& params)
      : upsampling_{upsampling},
        params_{params},
        row_weights_{chroma.weights},
        pixels_{static_cast<int>(luma.size())},
        count_{ceil_div(pixels_, kBlockPixels) * kBlockPixels / upsampling.factor} {
    if (upsampling.factor == 1)
      split_phases<1>(levels_.data(), tolerances_.data(), luma.data(), illegal, count_, params);
    if (upsampling.factor == 2)
      split_phases<2>(levels_.data(), tolerances_.data(), luma.data(), illegal, count_, params);
    if (upsampling.factor == 4)
      split_phases<4>(levels_.data(), tolerances_.data(), luma.data(), illegal, count_, params);
    const auto by = params.differences;
    for (int r = 0; r < (row_weights_[1] != 0 ? 2 : 1); ++r) {
      const Sample* cb = chroma.cb[r] - 1;
      const Sample* cr = chroma.cr[r] - 1;
      for (int i = 0, end = padded_count(); i < end; ++i) {
        for (int c = 0; c < 3; ++c) {
          differences_[r][c][i] =
              by[c][0] * static_cast<float>(cb[i]) + by[c][1] * static_cast<float>(cr[i]);
        }
      }
    }
    for (int i = 0, end = padded_count(); i < end; ++i) {
      scales_[i] = needed_[i] = 1;
      least_allowed_[i] = 0;
    }
  }

  // Reduces the samples for the pixels that use only one. Those pixels then stay legal.
  [[gnu::always_inline]] void run_for_single_taps() {
    for (int p = 0; p < upsampling_.factor; ++p) {
      if (const Phase phase = phase_of(p); phase.far == 0 && row_weights_[1] == 0)
        find_needs<1, Demand::legal_samples>(phase, {1});
    }
    if (params_.follows_neighbours) reduce();
  }

  // Reduces the samples for the other pixels, and returns how many samples changed.
  [[gnu::always_inline]] int run_round(Demand demand) {
    const auto [own, other] = row_weights_;
    for (int p = 0; p < upsampling_.factor; ++p) {
      const Phase phase = phase_of(p);
      const float near = phase.near;
      const float far = phase.far;
      if (other != 0) {
        find_needs<4, Demand::legal_mix>(phase, {near * own, far * own, near * other, far * other});
      } else if (far != 0) {
        demand == Demand::legal_mix ? find_needs<2, Demand::legal_mix>(phase, {near, far})
                                    : find_needs<2, Demand::legal_samples>(phase, {near, far});
      }
    }
    return reduce();
  }

  // From now on, a sample may change only if it or a neighbour has been reduced already.
  [[gnu::always_inline]] void fix_distant_samples() {
    // No scale is above one, so the whole part of a product is one only if all its factors are.
    const auto whole = [](float product) { return static_cast<float>(static_cast<int>(product)); };
    least_allowed_[0] = whole(scales_[0] * scales_[1]);
    for (int i = 1, end = count_ + 1; i <= end; ++i)
      least_allowed_[i] = whole(scales_[i - 1] * scales_[i] * scales_[i + 1]);
  }

  [[gnu::always_inline]] void lower(float* __restrict scales) const {
    for (int i = 0, end = ceil_div(pixels_, upsampling_.factor) + 2; i < end; ++i)
      scales[i - 1] = std::min(scales[i - 1], scales_[i]);
  }

 private:
  // The pixels at one place between the chroma samples, and the weights of their two samples.
  struct Phase {
    int index = 0;
    int first = 0;  // This is 0 if they use the sample before their own, and otherwise 1.
    float near = 0;
    float far = 0;
  };

  [[nodiscard, gnu::always_inline]] int padded_count() const { return round_down(count_, 8) + 8; }

  [[nodiscard, gnu::always_inline]] Phase phase_of(int index) const {
    const std::array<int, 3>& weights = upsampling_.phases[index];
    const int first = weights[0] != 0 ? 0 : 1;
    const auto total = static_cast<float>(weights[0] + weights[1] + weights[2]);
    return {index, first, static_cast<float>(weights[first]) / total,
            static_cast<float>(weights[first + 1]) / total};
  }

  [[gnu::always_inline]] int reduce() {
    const int count = padded_count();
    for (int i = 0; i < count; ++i) {
      const float needed = needed_[i];
      const float allowed = least_allowed_[i];
      needed_[i] = std::max(needed, allowed);
    }
    int reduced = 0;
    for (int i = 0; i < count; ++i) reduced += needed_[i] < 1 ? 1 : 0;
    for (int i = 0; i < count; ++i) scales_[i] *= std::exchange(needed_[i], 1.0F);
    return reduced;
  }

  // Lowers `needed_` for the pixels of one phase. The first two taps are in the row that is being
  // scaled, and any others are in the second row.
  template <std::size_t Taps, Demand Asked>
  [[gnu::always_inline]] void find_needs(const Phase& phase, std::array<float, Taps> weights) {
    constexpr std::size_t kOwnTaps = std::min<std::size_t>(Taps, 2);
    const DesaturationParams params = params_;
    const std::ptrdiff_t first = phase.first;
    const int start = phase.index * (kStripPixels / upsampling_.factor);
    std::array<Strip<float>, kOwnTaps> found;
    for (std::ptrdiff_t i = 0, end = round_down(count_, 8); i < end; ++i) {
      ChromaPixel<Taps> pixel{.room_above = params.ceiling - levels_[start + i],
                              .room_below = levels_[start + i] - params.floor,
                              .tolerance = tolerances_[start + i],
                              .margin = params.rounding_margin,
                              .weights = weights};
#pragma GCC unroll 3
      for (int c = 0; c < 3; ++c) {
        for (std::size_t t = 0; t < Taps; ++t)
          pixel.differences[c][t] =
              differences_[t / 2][c][first + i + t % 2] * (t < 2 ? scales_[first + i + t] : 1);
      }
      std::array<float, Taps> scales{};
      if constexpr (Asked == Demand::legal_mix) {
        scales = pixel.scales_for_legal_mix();
      } else {
        scales = pixel.scales_for_legal_samples();
      }
      for (std::size_t t = 0; t < kOwnTaps; ++t) found[t][i] = scales[t];
    }
    const int real = ceil_div(pixels_ - phase.index, upsampling_.factor);
    for (std::size_t t = 0; t < kOwnTaps && weights[t] != 0; ++t) {
      float* __restrict to = &needed_[first + t];
      for (int i = 0; i < real; ++i) to[i] = std::min(to[i], found[t][i]);
    }
  }

  const ChromaUpsampling& upsampling_;
  const DesaturationParams& params_;
  std::array<float, 2> row_weights_;
  int pixels_;
  int count_;  // This counts the samples of whole blocks.
  Strip<float> levels_;
  Strip<float> tolerances_;
  // For each chroma row, these are R' - Y', G' - Y' and B' - Y' of each sample, before scaling.
  std::array<std::array<Strip<float>, 3>, 2> differences_;
  Strip<float> scales_;
  Strip<float> needed_;  // This round multiplies the scales by these.
  Strip<float> least_allowed_;
};

[[gnu::always_inline]] inline void desaturate(float* scales, std::span<const Sample> luma,
                                              const BlockMask* illegal, const ChromaRows& chroma,
                                              const ChromaUpsampling& upsampling,
                                              const DesaturationParams& params) {
  // After a round that reduces fewer samples than this, step 5 is cheaper than another round.
  constexpr int kFewSamples = 8;
  constexpr int kMostRounds = 6;
  constexpr int kMixRounds = 2;
  StripDesaturator strip{luma, illegal, chroma, upsampling, params};
  strip.run_for_single_taps();
  for (int round = 0; round < (params.follows_neighbours ? kMostRounds : 1); ++round) {
    if (round == 1) strip.fix_distant_samples();
    if (strip.run_round(round < kMixRounds ? Demand::legal_mix : Demand::legal_samples) <
        kFewSamples)
      break;
  }
  strip.lower(scales);
}

template <int Factor>
[[gnu::always_inline]] inline void desaturate_alone_by(std::span<float> scales,
                                                       std::span<const Sample* const> luma,
                                                       const BlockMask* marked,
                                                       const ChromaRows& chroma, PixelReach reach,
                                                       DesaturationParams params) {
  constexpr int kLead = 4;
  const int blocks = ceil_div(static_cast<int>(scales.size()) * Factor, kBlockPixels);
  const int pixels = blocks * kBlockPixels;
  // First find the darkest and the brightest luma of each column, and then of each sample.
  const auto extremes = [](Sample* __restrict least, Sample* __restrict most, const Sample* lows,
                           const Sample* highs, int count, bool starts) {
    for (int x = 0; x < count; ++x) {
      const Sample low = lows[x];
      const Sample high = highs[x];
      const Sample old_low = starts ? low : least[x];
      const Sample old_high = starts ? high : most[x];
      least[x] = low < old_low ? low : old_low;
      most[x] = high > old_high ? high : old_high;
    }
  };
  std::array<Strip<Sample>, 2> columns;
  std::array<Strip<Sample>, 2> samples;
  for (const Sample* const& row : luma) {
    extremes(columns[0].data(), columns[1].data(), row - kLead, row - kLead, pixels + kBlockPixels,
             &row == luma.data());
  }
  for (int x = reach.first; x <= reach.last; ++x) {
    extremes(samples[0].data(), samples[1].data(), &columns[0][kLead + x], &columns[1][kLead + x],
             pixels, x == reach.first);
  }
  Strip<float> found;
  spread_marks<Factor>(found.data(), {marked, static_cast<std::size_t>(blocks)}, -params.error,
                       1e9F);
  const Sample* cb = chroma.cb[0];
  const Sample* cr = chroma.cr[0];
  for (int i = 0; i < pixels / Factor; ++i) {
    const auto level = [&](const Strip<Sample>& line) {
      return static_cast<float>(line[Factor * i]) * params.luma_gain + params.luma_offset;
    };
    ChromaPixel<1> pixel{.room_above = params.ceiling - level(samples[1]),
                         .room_below = level(samples[0]) - params.floor,
                         .tolerance = found[i],
                         .margin = params.rounding_margin,
                         .weights = {1}};
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) {
      pixel.differences[c][0] = params.differences[c][0] * static_cast<float>(cb[i]) +
                                params.differences[c][1] * static_cast<float>(cr[i]);
    }
    found[i] = pixel.scales_for_legal_samples()[0];
  }
  std::copy_n(found.begin(), scales.size(), scales.begin());
}

[[gnu::always_inline]] inline void desaturate_alone(std::span<float> scales,
                                                    std::span<const Sample* const> luma,
                                                    const BlockMask* marked,
                                                    const ChromaRows& chroma,
                                                    const ChromaUpsampling& upsampling,
                                                    const DesaturationParams& params) {
  const PixelReach reach = upsampling.reach();
  if (upsampling.factor == 2)
    return desaturate_alone_by<2>(scales, luma, marked, chroma, reach, params);
  if (upsampling.factor == 4)
    return desaturate_alone_by<4>(scales, luma, marked, chroma, reach, params);
  desaturate_alone_by<1>(scales, luma, marked, chroma, reach, params);
}

[[gnu::always_inline]] inline void scale(std::span<Sample> out, const Sample* in,
                                         const float* scales, int step) {
  Sample* __restrict to = out.data();
  for (std::size_t i = 0; i < out.size(); ++i)
    to[i] = static_cast<Sample>(nearest_multiple(static_cast<float>(in[i]) * scales[i], step));
}

}  // namespace itu::level_lines
