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

// The deinterlacer has two estimates of a missing sample. The mean of the fields before and after
// is right where nothing moves. Interpolation in the field itself is right where there is no fine
// vertical detail. They are mixed by the errors that the motion and the detail nearby suggest.
//
// It works on levels of 14 bits, so that every step fits 16.
using Level = std::int16_t;

[[gnu::always_inline]] inline Level level(int value) { return static_cast<Level>(value); }
[[gnu::always_inline]] inline Level magnitude(Level value) {
  return value < 0 ? level(-value) : value;
}

// `at(row, x)` gives a level.
template <class Element, class At>
[[gnu::always_inline]] inline void estimate(Level* __restrict still, Level* __restrict to_moving,
                                            Level* __restrict motion, Level* __restrict detail,
                                            std::size_t first, std::size_t end,
                                            RowsAround<Element> in, Level low, Level high, At at) {
  for (std::size_t x = first; x < end; ++x) {
    const Level above = at(in.own[1], x);
    const Level below = at(in.own[2], x);
    const Level before = at(in.before[1], x);
    const Level after = at(in.after[1], x);
    const auto drift = [&](const std::array<const Element*, 2>& rows) {
      return level(magnitude(level(at(rows[0], x) - above)) +
                   magnitude(level(at(rows[1], x) - below)));
    };
    const auto curve = [&](Level middle, const std::array<const Element*, 3>& rows) {
      return level(level(2 * middle - at(rows[0], x) - at(rows[2], x)) >> 1);
    };
    const Level change = magnitude(level(before - after));
    const Level drift_before = drift(in.two_before);
    const Level drift_after = drift(in.two_after);
    // The field gives the low vertical frequencies, by cubic interpolation. The neighbouring fields
    // add the high ones.
    const Level own_detail = level(level(above + below - at(in.own[0], x) - at(in.own[3], x)) >> 4);
    const Level woven_detail = level(level(curve(before, in.before) + curve(after, in.after)) >> 4);
    const Level moving = level((level(above + below) >> 1) + own_detail + woven_detail);
    const Level raised = moving > low ? moving : low;
    const Level mean = level(level(before + after) >> 1);
    const Level step = level((raised < high ? raised : high) - mean);
    still[x] = mean;
    to_moving[x] = level(change | drift_before | drift_after) == 0 ? Level{0} : step;
    motion[x] = level((change >> 3) + (drift_before >> 4) + (drift_after >> 4));
    detail[x] = level(magnitude(own_detail) + magnitude(woven_detail));
  }
}

// Calls `put(x, level)` for each sample.
template <class Put>
[[gnu::always_inline]] inline void mix_estimates(const DeinterlaceScratch& lines, std::size_t width,
                                                 Put put) {
  const auto [still, to_moving, motion, detail] = lines;
  for (Level* line : {motion, detail}) line[width] = line[width + 1] = 0;
  for (std::ptrdiff_t x = 0; x < static_cast<std::ptrdiff_t>(width); ++x) {
    const auto nearby = [x](const Level* line) {
      return static_cast<float>(
          level(line[x - 2] + line[x - 1] + line[x] + line[x + 1] + line[x + 2]));
    };
    const float woven_error = nearby(motion) * nearby(motion) + 1e-3F;
    const float interpolated_error = 0.36F * nearby(detail) * nearby(detail);
    const Level share =
        level(static_cast<int>(INT16_MAX * woven_error / (woven_error + interpolated_error)));
    put(x, level(still[x] + level(((to_moving[x] * share >> 14) + 1) >> 1)));
  }
}

[[gnu::always_inline]] inline void put_samples(Sample* __restrict out, std::size_t width,
                                               const DeinterlaceRows& in,
                                               const DeinterlaceScratch& lines) {
  const Sample* above = in.own[1];
  const Sample* before = in.before[1];
  const Level* to_moving = lines[1];
  // A level lacks the two lowest bits. With them, still and flat areas are exact at any depth.
  mix_estimates(lines, width, [=](std::ptrdiff_t x, Level result) {
    const Sample unmoved = before[x];
    const Sample flat = above[x];
    out[x] = static_cast<Sample>(4 * result + ((to_moving[x] == 0 ? unmoved : flat) & 3));
  });
}

[[gnu::always_inline]] inline void deinterlace(std::span<Sample> out, const DeinterlaceRows& in,
                                               SampleSpan bounds, const DeinterlaceScratch& lines) {
  estimate(lines[0], lines[1], lines[2], lines[3], 0, out.size(), in, level(bounds.low >> 2),
           level(bounds.high >> 2),
           [](const Sample* row, std::size_t x) { return level(row[x] >> 2); });
  put_samples(out.data(), out.size(), in, lines);
}

template <class Element, int Shift>
[[gnu::always_inline]] inline void put_codes(std::byte* __restrict out, std::size_t width,
                                             const DeinterlaceScratch& lines) {
  mix_estimates(lines, width, [out](std::ptrdiff_t x, Level result) {
    const auto code = static_cast<Element>(level(result + (1 << Shift >> 1)) >> Shift);
    std::memcpy(out + x * sizeof code, &code, sizeof code);
  });
}

// The same arithmetic on the codes of a plane. Unpacking five fields would take longer than the
// arithmetic does. A row need not be aligned.
template <class Element, int Depth>
[[gnu::always_inline]] inline void deinterlace_codes(std::span<std::byte> out,
                                                     const RowsAround<std::byte>& in,
                                                     CodeLimits limits,
                                                     const DeinterlaceScratch& lines) {
  static constexpr int kShift = 14 - Depth;
  const auto estimate_part = [&](std::size_t first_byte, std::size_t end_byte) {
    estimate(lines[0], lines[1], lines[2], lines[3], first_byte / sizeof(Element),
             end_byte / sizeof(Element), in, level(limits.low << kShift),
             level(limits.high << kShift), [](const std::byte* row, std::size_t x) {
               Element code = 0;
               std::memcpy(&code, row + x * sizeof code, sizeof code);
               return level(code << kShift);
             });
  };
  // The processor does not foresee that each field goes on two rows further down. So the row is
  // made in parts, and the rows for the next one are prefetched between them.
  constexpr std::size_t kPartBytes = 256;
  const std::ptrdiff_t pitch = in.own[2] - in.own[1];
  const std::array lowest{in.own[3], in.before[2], in.after[2], in.two_before[1], in.two_after[1]};
  for (std::size_t done = 0; done < out.size(); done += kPartBytes) {
    for (const std::byte* row : lowest) {
      for (std::size_t line = 0; line < kPartBytes; line += 64)
        __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(row) +
                                                         pitch + done + line));
    }
    estimate_part(done, std::min(done + kPartBytes, out.size()));
  }
  put_codes<Element, kShift>(out.data(), out.size() / sizeof(Element), lines);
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
          Compiled<deinterlace_codes<std::uint8_t, 8>>::run,
          Compiled<deinterlace_codes<std::uint16_t, 10>>::run,
          Compiled<interpolate>::run,
          Compiled<vertical_lowpass>::run};
}

}  // namespace itu::field_lines
