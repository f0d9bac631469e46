// Test pictures that are the same for the same seed, and the comparison of two pictures.
#pragma once

#include <random>
#include <string>

#include "reference/convert.hpp"

namespace support {

class Random {
 public:
  explicit Random(unsigned seed) : engine_{seed} {}
  // Both ends are included. We avoid the standard distributions, which differ between libraries.
  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool coin() { return between(0, 1) == 1; }
  template <class List>
  const auto& pick(const List& list) {
    return std::data(list)[between(0, static_cast<int>(std::size(list)) - 1)];
  }

 private:
  std::mt19937 engine_;
};

// Adds 2 to a width that GStreamer's UYVP cannot hold, which is 3 more than a multiple of 8.
int usable_width(const reference::Format& in, const reference::Format& out, int width);

// Makes random codes, with many at both ends and at mid-scale, where clipping and ties happen.
reference::Picture noise(const reference::Format& format, int width, int height, Random& random);

// Makes smooth colours inside the gamut with a little grain, like a camera's picture.
reference::Picture scene(const reference::Format& format, int width, int height,
                         const reference::Colour& colour);

reference::Picture flat(std::string_view format, int width, int height, std::array<int, 3> codes);

std::array<int, 3> first_pixel(const reference::Picture& picture);

// Picks any range, matrix and chroma site that suit the format. Transfer and primaries are fixed.
reference::ColourSpec random_colour_spec(const reference::Format& format, Random& random);

struct Difference {
  std::size_t samples = 0;
  std::size_t differing = 0;
  int largest = 0;
  std::string worst;  // This gives the position and the two values of the largest difference.
};
Difference difference(const reference::Picture& got, const reference::Picture& wanted);

// GStreamer's rows of these formats are too short at some odd widths.
inline bool needs_even_width(std::string_view format) {
  return format == "UYVP" || format == "NV12_10LE32" || format == "NV16_10LE32" ||
         format == "NV12_10BE_8L128";
}

}  // namespace support
