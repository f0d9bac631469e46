// The scratch lines and the small helpers that the level kernels share.
#pragma once

#include "engine/levels/kernels/kernels.hpp"

namespace itu::level_lines {

template <class T>
struct alignas(64) Strip : std::array<T, kStripPixels + 4 * kBlockPixels> {};

// Rounds down to whole vectors. The compiler then needs no scalar code for the end of a loop.
[[gnu::always_inline]] inline int round_down(std::size_t count, int step = 16) {
  return static_cast<int>(count) / step * step;
}

// The masks of every `Step`th pixel of a block.
template <int Step>
alignas(64) inline constexpr auto kSpacedBits = [] {
  std::array<BlockMask, kBlockPixels / Step> bits{};
  for (int i = 0; i < kBlockPixels / Step; ++i) bits[i] = BlockMask{1} << (Step * i);
  return bits;
}();
inline constexpr const auto& kBits = kSpacedBits<1>;

// Adding and then subtracting a large number rounds a float to a multiple of `step`.
[[gnu::always_inline]] inline int nearest_multiple(float value, int step) {
  const float rounder = 0x1.8p23F * static_cast<float>(step);
  return static_cast<int>(value + rounder - rounder);
}

// Gives an element for every `Step`th pixel from `first` on: `if_marked` or `otherwise`.
template <int Step, class T>
[[gnu::always_inline]] inline void spread_marks(T* __restrict out, std::span<const BlockMask> marks,
                                                T if_marked, T otherwise, int first = 0) {
  for (const BlockMask block : marks) {
#pragma GCC unroll 1
    for (int i = 0; i < kBlockPixels / Step; ++i)
      out[i] = (block >> first & kSpacedBits<Step>[i]) != 0 ? if_marked : otherwise;
    out += kBlockPixels / Step;
  }
}

}  // namespace itu::level_lines
