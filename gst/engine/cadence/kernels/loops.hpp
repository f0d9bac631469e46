// The field kernels, written once as loops that compilers turn into vector code.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>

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

// Every step fits 16 bits, so a vector holds twice as many samples as it would of ints. Up to 11
// bits of depth, no shift loses anything. At any depth, still and flat areas are exact.
[[gnu::always_inline]] inline void deinterlace_to(Sample* __restrict out, std::size_t width,
                                                  DeinterlaceRows in, SampleSpan bounds) {
  using Distance = std::uint16_t;
  const auto greater = []<class T>(T a, T b) { return a > b ? a : b; };
  const auto lesser = []<class T>(T a, T b) { return a < b ? a : b; };
  const auto mean = [](Sample a, Sample b) {
    return static_cast<Sample>((a & b) + ((a ^ b) >> 1));
  };
  const auto excess = [&](Sample a, Sample over) {
    return static_cast<Distance>(greater(a, over) - over);
  };
  // Half the range is as good as any larger distance, and two such can be added.
  const auto capped = [&](Distance d) { return lesser(d, Distance{INT16_MAX}); };
  const auto distance = [&](Sample a, Sample b) {
    return static_cast<Distance>(greater(a, b) - lesser(a, b));
  };
  const auto half_low = static_cast<Sample>(bounds.low >> 1);
  const auto half_high = static_cast<Sample>(bounds.high >> 1);
  for (std::size_t x = 0; x < width; ++x) {
    const std::array own{in.own[0][x], in.own[1][x], in.own[2][x], in.own[3][x]};
    const std::array before{in.before[0][x], in.before[1][x], in.before[2][x]};
    const std::array after{in.after[0][x], in.after[1][x], in.after[2][x]};
    const auto drift = [&](Sample above, Sample below) {
      return static_cast<Distance>(capped(distance(above, own[1])) +
                                   capped(distance(below, own[2])));
    };
    const Distance motion = greater(distance(before[1], after[1]),
                                    greater(drift(in.two_before[0][x], in.two_before[1][x]),
                                            drift(in.two_after[0][x], in.two_after[1][x])));
    const Sample still = mean(before[1], after[1]);

    // The field gives the low vertical frequencies, by cubic interpolation. The neighbouring fields
    // add the high ones.
    const auto woven = [&](int row) { return (before[row] >> 5) + (after[row] >> 5); };
    const auto detail = static_cast<Sample>((own[1] >> 4) + (own[2] >> 4) - (own[0] >> 4) -
                                            (own[3] >> 4) + 2 * woven(1) - woven(0) - woven(2));
    const Sample linear = mean(own[1], own[2]);
    const Sample half =
        lesser(greater(static_cast<Sample>((linear >> 1) + (detail >> 1)), half_low), half_high);
    const auto moving = static_cast<Sample>(2 * half + (linear & 1));

    const auto max_deviation = static_cast<Distance>(2 * capped(motion));
    out[x] = static_cast<Sample>(still + lesser(excess(moving, still), max_deviation) -
                                 lesser(excess(still, moving), max_deviation));
  }
}

[[gnu::always_inline]] inline void deinterlace(std::span<Sample> out, const DeinterlaceRows& in,
                                               SampleSpan bounds) {
  deinterlace_to(out.data(), out.size(), in, bounds);
}

template <class Element>
[[gnu::always_inline]] inline std::int16_t code_at(const std::byte* row, std::size_t x) {
  Element code = 0;
  std::memcpy(&code, row + x * sizeof code, sizeof code);
  return static_cast<std::int16_t>(code);
}

// The same arithmetic on the codes of a plane, in sixteenths of a code. Unpacking five fields would
// take longer than the arithmetic does. A row need not be aligned.
template <class Element>
[[gnu::always_inline]] inline void deinterlace_codes_to(std::byte* __restrict out,
                                                        std::size_t first, std::size_t end,
                                                        RowsAround<std::byte> in,
                                                        CodeLimits limits) {
  const auto word = [](int value) { return static_cast<std::int16_t>(value); };
  const auto greater = [](std::int16_t a, std::int16_t b) { return a > b ? a : b; };
  const auto lesser = [](std::int16_t a, std::int16_t b) { return a < b ? a : b; };
  const auto distance = [&](std::int16_t a, std::int16_t b) {
    return word(greater(a, b) - lesser(a, b));
  };
  const std::int16_t low = word(16 * limits.low);
  const std::int16_t high = word(16 * limits.high);
  for (std::size_t x = first; x < end; ++x) {
    const std::array own{code_at<Element>(in.own[0], x), code_at<Element>(in.own[1], x),
                         code_at<Element>(in.own[2], x), code_at<Element>(in.own[3], x)};
    const std::int16_t before = code_at<Element>(in.before[1], x);
    const std::int16_t after = code_at<Element>(in.after[1], x);
    const std::int16_t drift_before = word(distance(code_at<Element>(in.two_before[0], x), own[1]) +
                                           distance(code_at<Element>(in.two_before[1], x), own[2]));
    const std::int16_t drift_after = word(distance(code_at<Element>(in.two_after[0], x), own[1]) +
                                          distance(code_at<Element>(in.two_after[1], x), own[2]));
    const std::int16_t motion =
        greater(distance(before, after), greater(drift_before, drift_after));
    const std::int16_t still = word(8 * (before + after));
    const std::int16_t detail =
        word(2 * (before + after) - code_at<Element>(in.before[0], x) -
             code_at<Element>(in.after[0], x) - code_at<Element>(in.before[2], x) -
             code_at<Element>(in.after[2], x));
    const std::int16_t moving =
        lesser(greater(word(9 * (own[1] + own[2]) - own[0] - own[3] + (detail >> 1)), low), high);
    const std::int16_t max_deviation = word(32 * lesser(motion, 512));
    const std::int16_t result =
        lesser(greater(moving, word(still - max_deviation)), word(still + max_deviation));
    const auto code = static_cast<Element>(word(result + 8) >> 4);
    std::memcpy(out + x * sizeof code, &code, sizeof code);
  }
}

template <class Element>
[[gnu::always_inline]] inline void deinterlace_codes(std::span<std::byte> out,
                                                     const RowsAround<std::byte>& in,
                                                     CodeLimits limits) {
  // The processor does not foresee that each field goes on two rows further down. So the row is
  // made in parts, and the rows for the next one are prefetched between them.
  constexpr std::size_t kPartBytes = 128;
  const std::ptrdiff_t pitch = in.own[2] - in.own[1];
  const std::array lowest{in.own[3], in.before[2], in.after[2], in.two_before[1], in.two_after[1]};
  std::size_t done = 0;
  for (; done + kPartBytes <= out.size(); done += kPartBytes) {
    for (const std::byte* row : lowest) {
      for (std::size_t line = 0; line < kPartBytes; line += 64)
        __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(row) +
                                                         pitch + done + line));
    }
    const std::size_t first = done / sizeof(Element);
    deinterlace_codes_to<Element>(out.data(), first, first + kPartBytes / sizeof(Element), in,
                                  limits);
  }
  deinterlace_codes_to<Element>(out.data(), done / sizeof(Element), out.size() / sizeof(Element),
                                in, limits);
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
  return {Compiled<add_change>::run,
          Compiled<deinterlace>::run,
          Compiled<deinterlace_codes<std::uint8_t>>::run,
          Compiled<deinterlace_codes<std::uint16_t>>::run,
          Compiled<interpolate>::run,
          Compiled<vertical_lowpass>::run};
}

}  // namespace itu::field_lines
