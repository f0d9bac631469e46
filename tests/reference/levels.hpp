// Measures levels as docs/levels.md defines them, one pixel at a time.
#pragma once

#include "reference/convert.hpp"

namespace reference {

// The planes are Y', R', G' and B', as limited-range codes of the picture's depth.
using Levels = std::array<Array2<int>, 4>;

enum class Smoothing { none, r103 };

// The luma of an R'G'B' picture uses BT.601's matrix, which is the guess for small pictures.
Levels levels(const Picture& picture, const ColourSpec& spec, RowStructure lines,
              Smoothing smoothing);

struct Limits {
  int luma_low, luma_high, rgb_low, rgb_high;
  [[nodiscard]] int low(int channel) const { return channel == 0 ? luma_low : rgb_low; }
  [[nodiscard]] int high(int channel) const { return channel == 0 ? luma_high : rgb_high; }
};

// Returns 1 for each pixel with a level outside the limits, and 0 for the others.
Array2<int> outside(const Levels& found, const Limits& limits);

}  // namespace reference
