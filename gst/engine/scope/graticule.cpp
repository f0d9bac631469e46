// Draws the graticule's anti-aliased lines, and its labels.
#include "engine/scope/graticule.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/image/font.hpp"

namespace itu {

Graticule::Graticule(Size size)
    : size_{size},
      region_{0, 0, size},
      pixels_(std::size_t{1} * size.width * size.height, 0x08090b) {}

// The brighter value wins, so that lines do not get brighter where they cross.
void Graticule::blend(int x, int y, Rgb colour, double coverage) {
  if (x < std::max(region_.x, 0) || x >= std::min(region_.right(), size_.width) ||
      y < std::max(region_.y, 0) || y >= std::min(region_.bottom(), size_.height)) {
    return;
  }
  Rgb& pixel = pixels_[std::size_t{1} * y * size_.width + x];
  Rgb mixed = 0;
  for (const int shift : {0, 8, 16})
    mixed |= std::max(pixel >> shift & 0xff, static_cast<Rgb>((colour >> shift & 0xff) * coverage))
             << shift;
  pixel = mixed;
}

void Graticule::line(Point from, Point to, Rgb colour, bool is_dashed) {
  const bool is_steep = std::abs(to.y - from.y) > std::abs(to.x - from.x);
  if (is_steep) {
    std::swap(from.x, from.y);
    std::swap(to.x, to.y);
  }
  if (to.x < from.x) std::swap(from, to);
  const double slope = to.x > from.x ? (to.y - from.y) / (to.x - from.x) : 0;
  const double reach = std::max(size_.width, size_.height);
  const auto first = static_cast<int>(std::clamp(from.x, 0.0, reach));
  for (int along = first; along <= std::min(to.x, reach); ++along) {
    if (is_dashed && along / 4 % 2 == 1) continue;
    // A horizontal or vertical line is one pixel wide, like a trace at the same position.
    const double across =
        std::clamp(slope == 0 ? std::floor(from.y) : from.y + (along + 0.5 - from.x) * slope - 0.5,
                   -2.0, reach);
    const auto near = static_cast<int>(std::floor(across));
    for (const int side : {near, near + 1}) {
      const double coverage = std::sqrt(1 - std::abs(across - side));
      is_steep ? blend(side, along, colour, coverage) : blend(along, side, colour, coverage);
    }
  }
}

void Graticule::circle(Point centre, double radius, Rgb colour) {
  constexpr int kSides = 180;
  const auto corner = [&](int i) {
    const double angle = 2 * std::numbers::pi * i / kSides;
    return Point{centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)};
  };
  for (int i = 0; i < kSides; ++i) line(corner(i), corner(i + 1), colour);
}

void Graticule::box(Point centre, double half, Rgb colour) {
  const double reach = std::round(half);
  for (const double side : {-reach, reach}) {
    line({centre.x - reach, centre.y + side}, {centre.x + reach, centre.y + side}, colour);
    line({centre.x + side, centre.y - reach}, {centre.x + side, centre.y + reach}, colour);
  }
}

void Graticule::label(std::string_view text, Point at, double align, int dot, Rgb colour) {
  using font::kAdvance;
  const int width = (static_cast<int>(text.size()) * kAdvance - 1) * dot;
  const auto left = static_cast<int>(std::clamp(at.x - align * width, -1e6, 1e6));
  const auto top = static_cast<int>(std::clamp(at.y, -1e6, 1e6)) - font::kCapitalRows * dot / 2;
  for (int y = 0; y < font::kRows * dot; ++y) {
    for (int x = 0; x < width; ++x) {
      if (font::has_dot(text[x / dot / kAdvance], x / dot % kAdvance, y / dot))
        blend(left + x, top + y, colour, 1);
    }
  }
}

}  // namespace itu
