// The kernels that turn samples into positions on a display, and counts of hits into a trace.
// Their lines may have any length.
#pragma once

#include <algorithm>
#include <span>

#include "engine/base/geometry.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

// One hit counts this much, so that a line can spread a hit over several pixels.
inline constexpr int kHit = 16;
// The blur gives a pixel's own hits this weight, and each of its four neighbours a weight of one.
inline constexpr std::uint32_t kCentreWeight = 12;
inline constexpr std::uint32_t kPaletteSize = 4096;

// The colour of a trace, as 0xRRGGBB, for each blurred count of hits.
struct TracePalette {
  std::array<std::uint32_t, kPaletteSize> colours{};
  int shift = 0;  // A count is shifted right by this, rounding up, to give an index.
};

// Moves a position along a side of `length` pixels into a region that has a border of one pixel.
[[gnu::always_inline]] inline float bordered_position(float position, int length) {
  return std::min(std::max(position + 1, 0.0F), static_cast<float>(length + 1));
}

// The positions of a row's points along one axis. They are either one line, or a mix of three lines
// that the kernels compute as they go.
struct Positions {
  std::size_t count = 0;
  Lines3<const float> lines{};
  std::array<float, 3> weights{};
  float offset = 0;

  static Positions of(std::span<const float> line) { return {line.size(), {line.data()}}; }
  [[nodiscard]] bool is_mix() const { return lines[1] != nullptr; }
};

struct ScopeKernels {
  static ScopeKernels make(Backend backend);

  // Computes gain * sample + offset.
  void (*deflect)(std::span<float> out, const Sample* in, float gain, float offset) = nullptr;
  // Upsamples chroma linearly by 2 or 4. `in` must have one more readable sample on either side.
  // `site` is the distance of each sample from the first pixel that it covers.
  void (*interpolate)(float* out, std::span<const float> in, int factor, float site) = nullptr;
  // Stores the positions in a line.
  void (*resolve)(float* out, const Positions& positions) = nullptr;
  // Adds kHit to the pixel of each point. `hits` has the region and a border of one pixel, which
  // takes the points that are outside.
  void (*count_hits)(std::uint32_t* hits, const Positions& xs, const Positions& ys,
                     Size region) = nullptr;
  // Finds the length in whole pixels, along its longer axis, of the line from each point to the
  // next, and returns their total. A line that is shorter than two pixels gets zero.
  int (*measure_lines)(std::span<std::int32_t> out, const float* xs, const float* ys,
                       Size region) = nullptr;
  // Blurs the middle one of three rows of hits, and adds its colours to BGRx pixels. That row must
  // have one more readable count on either side.
  void (*shade)(std::span<std::uint32_t> pixels, const Lines3<const std::uint32_t>& hits,
                const TracePalette& palette) = nullptr;
};

namespace highway {
void install_scope(ScopeKernels& table);
}  // namespace highway

}  // namespace itu
