// The interface through which a scene gets text in a real font. An element supplies it, because the
// library that shapes text is optional.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/base/geometry.hpp"

namespace itu {

struct TextImage {
  Size size;
  std::vector<std::uint8_t>
      coverage;  // It has `size.width` values for each row. 255 is wholly ink.
  bool lacks_glyphs = false;
  bool is_cut_off = false;
};

struct TextRoom {
  Size size;  // in pixels
  double pixel_aspect = 1;
  int font_rows = 0;  // This is the largest size of font to use.
};

// Sets plain UTF-8 text in centred lines, wrapped and shrunk to fit the room.
using Typesetter = TextImage (*)(std::string_view text, const TextRoom& room);

}  // namespace itu
