// The field kernels, written once as loops that compilers turn into vector code.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "engine/cadence/kernels/kernels.hpp"

namespace itu::field_lines {

[[gnu::always_inline]] inline void add_change_to(std::int32_t* __restrict change,
                                                 std::int32_t* __restrict energy,
                                                 std::int32_t* __restrict bias,
                                                 std::int32_t* __restrict coherence,
                                                 ChangeRows rows, int width) {
  for (int x = 0; x < width; ++x) {
    const auto at = [x](const Sample* line) { return static_cast<Sample>(line[x] >> 4); };
    const auto u = static_cast<Sample>(at(rows.later[0]) - at(rows.earlier[0]));
    const auto below = static_cast<Sample>(at(rows.later[1]) - at(rows.earlier[1]));
    const auto twice_w = static_cast<Sample>(at(rows.middle[0]) + at(rows.middle[1]) -
                                             at(rows.earlier[0]) - at(rows.later[0]));
    change[x] += u;
    energy[x] += u * u;
    bias[x] += u * twice_w;
    coherence[x] += u * below;
  }
}

[[gnu::always_inline]] inline void add_change(const ChangeSums& sums, const ChangeRows& rows,
                                              int width) {
  add_change_to(sums.change, sums.energy, sums.bias, sums.coherence, rows, width);
}

// Returns 16 times the cubic interpolation of four rows, halfway between the middle two.
[[gnu::always_inline]] inline int cubic(const std::array<const Sample*, 4>& rows, std::size_t x) {
  return 9 * (rows[1][x] + rows[2][x]) - rows[0][x] - rows[3][x];
}

[[gnu::always_inline]] inline int between(int value, int low, int high) {
  const int raised = value > low ? value : low;
  return raised < high ? raised : high;
}

[[gnu::always_inline]] inline void interpolate_to(Sample* __restrict out, std::size_t width,
                                                  DeinterlaceRows in, SampleSpan bounds) {
  for (std::size_t x = 0; x < width; ++x) {
    out[x] = static_cast<Sample>(between(cubic(in.own, x) >> 4, bounds.low, bounds.high));
  }
}

[[gnu::always_inline]] inline void interpolate(std::span<Sample> out, const DeinterlaceRows& in,
                                               SampleSpan bounds) {
  interpolate_to(out.data(), out.size(), in, bounds);
}

[[gnu::always_inline]] inline void deinterlace_to(Sample* __restrict out, std::size_t width,
                                                  DeinterlaceRows in, SampleSpan bounds) {
  for (std::size_t x = 0; x < width; ++x) {
    const auto greater = [](int a, int b) { return a > b ? a : b; };
    const auto woven = [&](int row) { return (in.before[row][x] + in.after[row][x]) >> 1; };
    const auto drift = [&](const std::array<const Sample*, 2>& other) {
      return std::abs(other[0][x] - in.own[1][x]) + std::abs(other[1][x] - in.own[2][x]);
    };
    const int motion = greater(std::abs(in.before[1][x] - in.after[1][x]),
                               greater(drift(in.two_before), drift(in.two_after)));
    const int still = woven(1);
    // The field gives the low vertical frequencies, and the neighbouring fields add the high ones.
    const int detail = 2 * still - woven(0) - woven(2);
    const int moving = between((cubic(in.own, x) + detail) >> 4, bounds.low, bounds.high);
    const int max_deviation = 2 * motion;
    out[x] = static_cast<Sample>(between(moving, still - max_deviation, still + max_deviation));
  }
}

[[gnu::always_inline]] inline void deinterlace(std::span<Sample> out, const DeinterlaceRows& in,
                                               SampleSpan bounds) {
  deinterlace_to(out.data(), out.size(), in, bounds);
}

[[gnu::always_inline]] inline void vertical_lowpass(std::span<Sample> out,
                                                    const Lines3<const Sample>& in) {
  const auto [above, own, below] = in;
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = static_cast<Sample>((above[x] + 2 * own[x] + below[x] + 2) >> 2);
  }
}

// The table of these loops, compiled by ForBaseline or ForThisTarget.
template <template <auto> class Compiled>
FieldKernels table() {
  return {Compiled<add_change>::run, Compiled<deinterlace>::run, Compiled<interpolate>::run,
          Compiled<vertical_lowpass>::run};
}

}  // namespace itu::field_lines
