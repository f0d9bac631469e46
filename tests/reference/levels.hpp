// The measure of docs/levels.md, pixel by pixel.
#pragma once

#include "reference/convert.hpp"

namespace reference {

// Y', R', G' and B', on the limited-range scale of the picture's depth.
using Levels = std::array<Array2<int>, 4>;

enum class Smoothing { none, r103 };

// The luma of R'G'B' is BT.601's, which suits small pictures.
Levels levels(const Picture& picture, const ColourSpec& side, RowStructure lines,
              Smoothing smoothing);

struct Limits {
  int luma_low, luma_high, rgb_low, rgb_high;
  [[nodiscard]] int low(int channel) const { return channel == 0 ? luma_low : rgb_low; }
  [[nodiscard]] int high(int channel) const { return channel == 0 ? luma_high : rgb_high; }
};

// One for each pixel with a level outside, and otherwise zero.
Array2<int> outside(const Levels& found, const Limits& limits);

}  // namespace reference
