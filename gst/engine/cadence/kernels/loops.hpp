// The field kernels, written once as loops that compilers turn into vector code.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "engine/cadence/kernels/kernels.hpp"
#include "engine/dsp/independent_loop.hpp"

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
// Where the picture moves by a known vector, both are also made along that vector, and each sample
// takes the pair with the smaller change.
//
// It works on levels of 14 bits, so that every step fits 16.
using Level = std::int16_t;

[[gnu::always_inline]] inline Level level(int value) { return static_cast<Level>(value); }
[[gnu::always_inline]] inline Level magnitude(Level value) { return level(std::abs(value)); }

// This is more motion than any estimate gives. It marks the columns outside the runs, whose other
// lines hold what an earlier row left there.
inline constexpr Level kMostMotion = 6144;

// `at(row, x)` gives a level.
template <bool IsMoved = false, class Element, class At>
[[gnu::always_inline]] inline void estimate(EstimateLines out, std::size_t first, std::size_t end,
                                            RowsAround<Element> in, Level low, Level high, At at) {
  ITU_INDEPENDENT_LOOP
  for (std::size_t x = first; x < end; ++x) {
    const Level above = at(in.own[1], x);
    const Level below = at(in.own[2], x);
    const Level before = at(in.before[1], x);
    const Level after = at(in.after[1], x);
    const auto drift = [&](Level own, std::size_t row) {
      return level(magnitude(level(at(in.two_before[row], x) - own)) +
                   magnitude(level(at(in.two_after[row], x) - own)));
    };
    const auto curve = [&](Level middle, const std::array<const Element*, 3>& rows) {
      return level(level(2 * middle - at(rows[0], x) - at(rows[2], x)) >> 1);
    };
    const Level change = magnitude(level(before - after));
    const Level drift_above = drift(above, 0);
    const Level drift_below = drift(below, 1);
    // The field gives the low vertical frequencies, by cubic interpolation. The neighbouring fields
    // add the high ones, as far as both have them.
    const Level own_detail = level(level(above + below - at(in.own[0], x) - at(in.own[3], x)) >> 4);
    const Level earlier = curve(before, in.before);
    const Level later = curve(after, in.after);
    const Level shared =
        std::max(std::min(earlier, later), std::min(std::max(earlier, later), Level{0}));
    const Level detail = level(own_detail + (shared >> 3));
    const Level moving = level((level(above + below) >> 1) + detail + (detail >> 1));
    const Level raised = moving > low ? moving : low;
    const Level mean = level(level(before + after) >> 1);
    const Level step = level((raised < high ? raised : high) - mean);
    out.woven[x] = mean;
    // At the edge of a logo, only one of the two neighbouring rows stands still.
    out.to_moving[x] = level(change | std::min(drift_above, drift_below)) == 0 ? Level{0} : step;
    const Level motion = level((change >> 3) + (drift_above >> 4) + (drift_below >> 4));
    const Level roughness =
        level(magnitude(own_detail) + magnitude(level(level(earlier + later) >> 4)));
    // Both ends of a vector may lie in a logo. They then agree, but differ from the field by far
    // more than their detail explains.
    const bool is_foreign =
        IsMoved && level(magnitude(step) >> 3) > level(roughness + (roughness >> 2) + 64);
    out.motion[x] = is_foreign ? kMostMotion : motion;
    out.detail[x] = roughness;
  }
}

// A column has `size` elements.
template <class Element, class At>
[[gnu::always_inline]] inline void estimate_runs(const EstimateLines& lines, std::size_t width,
                                                 const MissingRow<Element>& in, int size, Level low,
                                                 Level high, At at) {
  if (in.runs.empty()) return;
  std::fill_n(lines.motion, width, kMostMotion);
  for (const MovedRun& run : in.runs) {
    RowsAround<Element> rows = in.by_fall[run.fall];
    for (const Element*& row : rows.two_before) row += run.right[0] * size;
    for (const Element*& row : rows.before) row += run.right[1] * size;
    for (const Element*& row : rows.after) row += run.right[3] * size;
    for (const Element*& row : rows.two_after) row += run.right[4] * size;
    estimate<true>(lines, run.first, run.end, rows, low, high, at);
  }
}

// Calls `put(x, level)` for each sample.
template <bool HasRuns, class Put>
[[gnu::always_inline]] inline void mix_estimates(DeinterlaceScratch lines, std::size_t width,
                                                 Put put) {
  const auto [unmoved, moved] = lines;
  for (Level* line : {unmoved.motion, unmoved.detail, moved.motion, moved.detail})
    line[width] = line[width + 1] = 0;
  ITU_INDEPENDENT_LOOP
  for (std::ptrdiff_t x = 0; x < static_cast<std::ptrdiff_t>(width); ++x) {
    const auto nearby = [x](const Level* line) {
      return level(line[x - 2] + line[x - 1] + line[x] + line[x + 1] + line[x + 2]);
    };
    Level woven = unmoved.woven[x];
    Level to_moving = unmoved.to_moving[x];
    Level motion = nearby(unmoved.motion);
    Level detail = nearby(unmoved.detail);
    if constexpr (HasRuns) {
      const Level moved_motion = nearby(moved.motion);
      // This has every bit set or none, because compilers make no vector code of four choices.
      const Level follows =
          level((-static_cast<int>(to_moving != 0) | -static_cast<int>(moved_motion == 0)) &
                -static_cast<int>(moved_motion < kMostMotion) &
                -static_cast<int>(moved_motion < level(motion - (motion >> 3))));
      const auto chosen = [follows](Level own, Level other) {
        return level((own & ~follows) | (other & follows));
      };
      woven = chosen(woven, moved.woven[x]);
      to_moving = chosen(to_moving, moved.to_moving[x]);
      motion = chosen(motion, moved_motion);
      detail = chosen(detail, nearby(moved.detail));
    }
    const auto cube = [](float value) { return value * value * value; };
    const float woven_error = cube(motion) + 1e-3F;
    const float interpolated_error = 0.3F * cube(detail);
    const Level share =
        level(static_cast<int>(INT16_MAX * woven_error / (woven_error + interpolated_error)));
    put(x, level(woven + level(((to_moving * share >> 14) + 1) >> 1)));
  }
}

template <bool HasRuns>
[[gnu::always_inline]] inline void put_samples(Sample* __restrict out, std::size_t width,
                                               const DeinterlaceRows& in,
                                               const DeinterlaceScratch& lines) {
  const Sample* above = in.own[1];
  const Sample* before = in.before[1];
  const Level* to_moving = lines.unmoved.to_moving;
  // A level lacks the two lowest bits. With them, still and flat areas are exact at any depth.
  mix_estimates<HasRuns>(lines, width, [=](std::ptrdiff_t x, Level result) {
    const Sample unmoved = before[x];
    const Sample flat = above[x];
    out[x] = static_cast<Sample>(4 * result + ((to_moving[x] == 0 ? unmoved : flat) & 3));
  });
}

[[gnu::always_inline]] inline void deinterlace(std::span<Sample> out, const MissingRow<Sample>& in,
                                               SampleSpan bounds, const DeinterlaceScratch& lines) {
  const Level low = level(bounds.low >> 2);
  const Level high = level(bounds.high >> 2);
  const auto at = [](const Sample* row, std::size_t x) { return level(row[x] >> 2); };
  estimate(lines.unmoved, 0, out.size(), in.unmoved(), low, high, at);
  estimate_runs(lines.moved, out.size(), in, 1, low, high, at);
  if (in.runs.empty()) return put_samples<false>(out.data(), out.size(), in.unmoved(), lines);
  put_samples<true>(out.data(), out.size(), in.unmoved(), lines);
}

template <bool HasRuns, class Element, int Shift>
[[gnu::always_inline]] inline void put_codes(std::byte* __restrict out, std::size_t width,
                                             const DeinterlaceScratch& lines) {
  mix_estimates<HasRuns>(lines, width, [out](std::ptrdiff_t x, Level result) {
    const auto code = static_cast<Element>(level(result + (1 << Shift >> 1)) >> Shift);
    std::memcpy(out + x * sizeof code, &code, sizeof code);
  });
}

// The same arithmetic on the codes of a plane. Unpacking five fields would take longer than the
// arithmetic does. A row need not be aligned.
template <class Element, int Depth>
[[gnu::always_inline]] inline void deinterlace_codes(std::span<std::byte> out,
                                                     const MissingRow<std::byte>& in,
                                                     CodeLimits limits,
                                                     const DeinterlaceScratch& lines) {
  static constexpr int kShift = 14 - Depth;
  const Level low = level(limits.low << kShift);
  const Level high = level(limits.high << kShift);
  const auto at = [](const std::byte* row, std::size_t x) {
    Element code = 0;
    std::memcpy(&code, row + x * sizeof code, sizeof code);
    return level(code << kShift);
  };
  // The processor does not foresee that each field goes on two rows further down. So the row is
  // made in parts, and the rows for the next one are prefetched between them.
  constexpr std::size_t kPartBytes = 256;
  const RowsAround<std::byte>& rows = in.unmoved();
  const std::ptrdiff_t pitch = rows.own[2] - rows.own[1];
  const std::array lowest{rows.own[3], rows.before[2], rows.after[2], rows.two_before[1],
                          rows.two_after[1]};
  for (std::size_t done = 0; done < out.size(); done += kPartBytes) {
    for (const std::byte* row : lowest) {
      for (std::size_t line = 0; line < kPartBytes; line += 64)
        __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(row) +
                                                         pitch + done + line));
    }
    estimate(lines.unmoved, done / sizeof(Element),
             std::min(done + kPartBytes, out.size()) / sizeof(Element), rows, low, high, at);
  }
  const std::size_t width = out.size() / sizeof(Element);
  estimate_runs(lines.moved, width, in, sizeof(Element), low, high, at);
  if (in.runs.empty()) return put_codes<false, Element, kShift>(out.data(), width, lines);
  put_codes<true, Element, kShift>(out.data(), width, lines);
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
