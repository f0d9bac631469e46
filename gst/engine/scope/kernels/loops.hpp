// The scope's kernels, written once as loops that compilers turn into vector code. Everything is
// inlined, so a back end that calls these gets them compiled for its own instruction set.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/scope/kernels/kernels.hpp"

namespace itu::scope_lines {

[[gnu::always_inline]] inline void deflect(std::span<float> out, const Sample* in, float gain,
                                           float offset) {
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = gain * static_cast<float>(in[i]) + offset;
}

template <int Factor>
[[gnu::always_inline]] inline void interpolate_by(float* __restrict out, std::span<const float> in,
                                                  float site) {
  const float* own = in.data();
  for (std::ptrdiff_t i = 0; i < std::ssize(in); ++i) {
    for (int phase = 0; phase < Factor; ++phase) {
      const float away = (static_cast<float>(phase) - site) / Factor;
      out[Factor * i + phase] = own[i] + std::max(away, 0.0F) * (own[i + 1] - own[i]) +
                                std::max(-away, 0.0F) * (own[i - 1] - own[i]);
    }
  }
}

[[gnu::always_inline]] inline void interpolate(float* out, std::span<const float> in, int factor,
                                               float site) {
  if (factor == 2) return interpolate_by<2>(out, in, site);
  interpolate_by<4>(out, in, site);
}

template <bool IsMix>
[[gnu::always_inline]] inline float position_at(const Positions& positions, std::size_t i) {
  const auto& [count, lines, weights, offset] = positions;
  if constexpr (!IsMix) return lines[0][i];
  return weights[0] * lines[0][i] + weights[1] * lines[1][i] + weights[2] * lines[2][i] + offset;
}

[[gnu::always_inline]] inline void resolve(float* out, const Positions& positions) {
  const Positions from = positions;
  if (from.is_mix()) {
    for (std::size_t i = 0; i < from.count; ++i) out[i] = position_at<true>(from, i);
  } else {
    std::copy_n(from.lines[0], from.count, out);
  }
}

// A batch has the pixels of a short run of points from each of several parts of a row.
inline constexpr std::size_t kParts = 4;
inline constexpr std::size_t kRunPoints = 8;
using HitBatch = std::array<std::array<int, kRunPoints>, kParts>;

// Returns false, and counts nothing, unless the whole batch hits one pixel. Inlining this rare case
// would take registers from the usual one.
[[gnu::noinline]] inline bool count_flat_batch(std::uint32_t* hits, const HitBatch& batch) {
  int unlike = 0;
  for (const auto& run : batch) {
    for (const int pixel : run) unlike |= pixel ^ batch[0][0];
  }
  if (unlike == 0) hits[batch[0][0]] += kParts * kRunPoints * kHit;
  return unlike == 0;
}

[[gnu::always_inline]] inline void count_batch(std::uint32_t* hits, const HitBatch& batch) {
  // In a flat colour even the distant parts of a row hit the same pixel.
  if (batch[0][0] == batch[kParts - 1][0] && count_flat_batch(hits, batch)) return;
  for (std::size_t i = 0; i < kRunPoints; ++i) {
    for (const auto& run : batch) hits[run[i]] += kHit;
  }
}

// Neighbouring points often hit the same pixel, so each addition would wait for the last. Taking
// them from distant parts of the row avoids that. The points go in small batches, so that the
// vector units find the pixels of one batch while the integer units count those of the batch
// before.
template <bool MixesX, bool MixesY>
[[gnu::always_inline]] inline void count_hits_as(std::uint32_t* hits, Positions xs, Positions ys,
                                                 Size region) {
  const int pitch = region.width + 2;
  const auto pixel_of = [&](std::size_t i) {
    return static_cast<int>(bordered_position(position_at<MixesY>(ys, i), region.height)) * pitch +
           static_cast<int>(bordered_position(position_at<MixesX>(xs, i), region.width));
  };
  const std::size_t count = xs.count / (kParts * kRunPoints);
  std::array<HitBatch, 2> batches;
  for (std::size_t batch = 0; batch <= count; ++batch) {
    for (std::size_t part = 0; part < kParts && batch < count; ++part) {
#pragma GCC unroll 1
      for (std::size_t i = 0; i < kRunPoints; ++i)
        batches[batch % 2][part][i] = pixel_of((part * count + batch) * kRunPoints + i);
    }
    if (batch > 0) count_batch(hits, batches[1 - batch % 2]);
  }
  for (std::size_t i = count * kParts * kRunPoints; i < xs.count; ++i) hits[pixel_of(i)] += kHit;
}

[[gnu::always_inline]] inline void count_hits(std::uint32_t* hits, const Positions& xs,
                                              const Positions& ys, Size region) {
  if (xs.is_mix()) {
    if (ys.is_mix()) return count_hits_as<true, true>(hits, xs, ys, region);
    return count_hits_as<true, false>(hits, xs, ys, region);
  }
  if (ys.is_mix()) return count_hits_as<false, true>(hits, xs, ys, region);
  count_hits_as<false, false>(hits, xs, ys, region);
}

[[gnu::always_inline]] inline int measure_lines(std::span<std::int32_t> out, const float* xs,
                                                const float* ys, Size region) {
  int total = 0;
  for (std::size_t i = 0; i < out.size(); ++i) {
    const auto extent = [i](const float* positions, int side) {
      return static_cast<int>(std::abs(bordered_position(positions[i + 1], side) -
                                       bordered_position(positions[i], side)));
    };
    const int length = std::max(extent(xs, region.width), extent(ys, region.height));
    out[i] = length < 2 ? 0 : length;
    total += out[i];
  }
  return total;
}

// Adds each of the three bytes separately, and stops at 255.
[[gnu::always_inline]] inline std::uint32_t add_saturated(std::uint32_t a, std::uint32_t b) {
  const std::uint32_t sum = (a & 0x7f7f7f) + (b & 0x7f7f7f);
  const std::uint32_t carries = ((a & b) | (sum & (a | b))) & 0x808080;
  return (sum ^ ((a ^ b) & 0x808080)) | (carries >> 7) * 0xff;
}

[[gnu::always_inline]] inline void shade(std::span<std::uint32_t> pixels,
                                         const Lines3<const std::uint32_t>& hits,
                                         const TracePalette& palette) {
  // Most of a display is dark, so runs of pixels without a hit are skipped.
  constexpr std::ptrdiff_t kRun = 32;
  const auto [above, own, below] = hits;
  const int shift = palette.shift;
  const std::uint32_t round_up = (1U << shift) - 1;
  const auto bounded = [](std::uint32_t count) { return std::min(count, 1U << 26); };
  for (std::ptrdiff_t first = 0; first < std::ssize(pixels); first += kRun) {
    const std::ptrdiff_t count = std::min(kRun, std::ssize(pixels) - first);
    std::array<std::uint32_t, kRun> shades;
    std::uint32_t any = 0;
    for (std::ptrdiff_t i = 0, x = first; i < count; ++i, ++x) {
      const std::uint32_t blurred =
          kCentreWeight * bounded(own[x]) + bounded(own[x - 1] + own[x + 1] + above[x] + below[x]);
      shades[i] = std::min((blurred + round_up) >> shift, kPaletteSize - 1);
      any |= shades[i];
    }
    if (any == 0) continue;
    for (std::ptrdiff_t i = 0; i < count; ++i) shades[i] = palette.colours[shades[i]];
    for (std::ptrdiff_t i = 0; i < count; ++i)
      pixels[first + i] = add_saturated(pixels[first + i], shades[i]);
  }
}

// The table of these loops, compiled by ForBaseline or ForThisTarget.
template <template <auto> class Compiled>
ScopeKernels table() {
  return {Compiled<deflect>::run,    Compiled<interpolate>::run,   Compiled<resolve>::run,
          Compiled<count_hits>::run, Compiled<measure_lines>::run, Compiled<shade>::run};
}

}  // namespace itu::scope_lines
