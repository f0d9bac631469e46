// A small font of dots: printable ASCII, and a box for every other character.
#pragma once

#include <string>
#include <string_view>

namespace itu::font {

// Capitals take the first seven rows.
inline constexpr int kColumns = 5;
inline constexpr int kCapitalRows = 7;
inline constexpr int kRows = 9;

// One byte for each character of UTF-8 text, or for each byte that is not UTF-8.
std::string to_glyphs(std::string_view text);

// False outside the glyph.
bool has_dot(char glyph, int column, int row);

}  // namespace itu::font
