// A 5 x 9 dot-matrix font for idents and scope labels. It has the printable ASCII characters, and
// draws a box for every other one.
#pragma once

#include <string>
#include <string_view>

namespace itu::font {

// Sizes are in dots. Capitals fill the top rows, and descenders use the rest.
inline constexpr int kColumns = 5;
inline constexpr int kCapitalRows = 7;
inline constexpr int kRows = 9;
inline constexpr int kAdvance = kColumns + 1;  // from one character to the next

// Returns one glyph for each character of UTF-8 text, and one for each byte that is not UTF-8.
std::string to_glyphs(std::string_view text);

// Returns false for a column or row outside the glyph.
bool has_dot(char glyph, int column, int row);

}  // namespace itu::font
