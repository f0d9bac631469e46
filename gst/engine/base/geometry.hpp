// Sizes and ranges of rows, in samples.
#pragma once

#include <algorithm>

namespace itu {

struct Size {
  int width = 0;
  int height = 0;
  friend constexpr bool operator==(const Size&, const Size&) = default;
};

// A part of a picture. `x` and `y` give its top left corner.
struct Rect {
  int x = 0;
  int y = 0;
  Size size;
  friend constexpr bool operator==(const Rect&, const Rect&) = default;
};

// The part that two rectangles share. Its width or its height is zero if there is none.
constexpr Rect intersection(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  return {x,
          y,
          {std::max(std::min(a.x + a.size.width, b.x + b.size.width) - x, 0),
           std::max(std::min(a.y + a.size.height, b.y + b.size.height) - y, 0)}};
}

// Picture rows from `first` up to, but not including, `end`.
struct RowSpan {
  int first = 0;
  int end = 0;
};

}  // namespace itu
