// The level kernels, written once as loops that compilers turn into vector code. Everything is
// inlined, so a back end that calls these gets them compiled for its own instruction set.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>

#include "engine/levels/kernels/comparison.hpp"
#include "engine/levels/kernels/desaturation.hpp"
#include "engine/levels/kernels/roll_off.hpp"

namespace itu::level_lines {

[[gnu::always_inline]] inline std::int16_t high_product(Sample sample, std::int16_t gain) {
  return static_cast<std::int16_t>(sample * gain >> 16);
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
    const std::int16_t red = high_product(cr[i - kLead], gains[0]);
    const std::int16_t green =
        word(high_product(cb[i - kLead], gains[1]) + high_product(cr[i - kLead], gains[2]));
    const std::int16_t blue = high_product(cb[i - kLead], gains[3]);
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
[[gnu::always_inline]] inline void average_of(Sample* __restrict out, int count,
                                              std::span<const Tap<Sample>> rows) {
  std::array<const Sample*, Rows> lines{};
  std::array<std::int16_t, Rows> weights{};
  for (std::size_t r = 0; r < Rows; ++r) {
    lines[r] = rows[r < rows.size() ? r : 0].line;
    weights[r] = static_cast<std::int16_t>(r < rows.size() ? rows[r].weight : 0);
  }
  for (int x = 0; x < count; ++x) {
    Sample sum = 0;
    for (std::size_t r = 0; r < Rows; ++r)
      sum = static_cast<Sample>(sum + high_product(lines[r][x], weights[r]));
    out[x] = static_cast<Sample>(2 * sum);
  }
}

[[gnu::always_inline]] inline void average(std::span<Sample> out,
                                           std::span<const Tap<Sample>> rows) {
  const int count = round_down(out.size(), kBlockPixels);
  if (rows.size() <= 3) return average_of<3>(out.data(), count, rows);
  average_of<6>(out.data(), count, rows);
}

template <int Factor, int Taps>
[[gnu::always_inline]] inline void add_filtered(Weighted* __restrict out, int count,
                                                const Tap<Sample>& row, const PixelFilter& filter) {
  const Sample* in = row.line + filter.first;
  std::array<std::array<std::int16_t, Taps>, Factor> phases{};
  for (int p = 0; p < Factor; ++p) {
    for (int t = 0; t < Taps; ++t)
      phases[p][t] = static_cast<std::int16_t>(filter.weight(p, t) * row.weight);
  }
  for (int i = 0; i < count / Factor; ++i) {
    for (int p = 0; p < Factor; ++p) {
      Weighted sum = 0;
      for (int t = 0; t < Taps; ++t) sum += Weighted{in[i + t]} * phases[p][t];
      out[Factor * i + p] += sum;
    }
  }
}

// `MostTaps` is the length of EBU R 103's filter when it is joined with the interpolation.
template <int Factor, int MostTaps>
[[gnu::always_inline]] inline void expand_by(std::span<Weighted> out,
                                             std::span<const Tap<Sample>> rows,
                                             const PixelFilter& filter) {
  const int count = round_down(out.size(), kBlockPixels);
  std::ranges::fill(out, 0);
  for (const Tap<Sample>& row : rows) {
    if (filter.pairs == 1) {
      add_filtered<Factor, 2>(out.data(), count, row, filter);
    } else {
      add_filtered<Factor, MostTaps>(out.data(), count, row, filter);
    }
  }
}

[[gnu::always_inline]] inline void expand(std::span<Weighted> out,
                                          std::span<const Tap<Sample>> rows,
                                          const PixelFilter& filter) {
  if (filter.factor == 1) return expand_by<1, 8>(out, rows, filter);
  if (filter.factor == 2) return expand_by<2, 6>(out, rows, filter);
  expand_by<4, 6>(out, rows, filter);
}

[[gnu::always_inline]] inline int count_outside(std::span<const Sample> line, Sample low,
                                                Sample high) {
  std::uint16_t outside = 0;  // A line has fewer than 2^16 samples, so this cannot overflow.
  for (const Sample sample : line)
    outside += static_cast<std::uint16_t>((sample < low ? 1 : 0) | (sample > high ? 1 : 0));
  return outside;
}

[[gnu::always_inline]] inline void add_bits(BitMasks& bits, std::span<const Sample> line) {
  std::uint16_t set = 0;
  std::uint16_t unlike_8 = 0;
  std::uint16_t unlike_10 = 0;
  for (const Sample sample : line) {
    const auto code = static_cast<std::uint16_t>(sample ^ 0x8000);
    set |= code;
    unlike_8 |= static_cast<std::uint16_t>(code ^ code >> 8);
    unlike_10 |= static_cast<std::uint16_t>(code ^ code >> 10);
  }
  bits[0] |= set;
  bits[1] |= unlike_8;
  bits[2] |= unlike_10;
}

// The table of these loops, compiled by ForBaseline or ForThisTarget.
template <template <auto> class Compiled>
LevelKernels table() {
  return {Compiled<precheck>::run,
          Compiled<average>::run,
          Compiled<expand>::run,
          Compiled<mark_outside<PlainEstimates>>::run,
          Compiled<measure<PlainEstimates>>::run,
          Compiled<count_outside>::run,
          Compiled<add_bits>::run,
          Compiled<desaturate>::run,
          Compiled<desaturate_alone>::run,
          Compiled<knee_on_rgb>::run,
          Compiled<knee_on_luma>::run,
          Compiled<knee_on_chroma>::run,
          Compiled<scale>::run};
}

}  // namespace itu::level_lines
