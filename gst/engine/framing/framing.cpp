// The rules for letterbox, pillarbox and crop, with the special cases of standard definition.
#include "engine/framing/framing.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

namespace itu {
namespace {

bool is_near(const Rational& a, const Rational& b, const Rational& tolerance) {
  return (a / b - 1).abs() <= tolerance;
}

// Returns the largest centred part of `area` that has the aspect ratio. A difference of up to 1.5%
// is ignored, because so thin a bar is not worth having.
Rect part_with_aspect(const FrameGeometry& shape, const Rect& area, const Rational& aspect,
                      Size alignment) {
  const Rational excess = shape.aspect_of(area.size) / aspect;
  if (is_near(excess, 1, {15, 1000})) return area;
  Rect part = area;
  const auto shrink = [](int& start, int& length, const Rational& share, int step) {
    const int less = std::max(static_cast<int>((share * length / 2).round()) * 2, 2);
    if (less >= length) return;
    start += (length - less) / 2 / step * step;
    length = less;
  };
  if (excess > 1) {
    shrink(part.x, part.size.width, 1 / excess, alignment.width);
  } else {
    shrink(part.y, part.size.height, excess, alignment.height);
  }
  return part;
}

}  // namespace

Rect FrameGeometry::nominal_area() const {
  constexpr std::array<Rational, 4> kBt601{{{16, 11}, {12, 11}, {40, 33}, {10, 11}}};
  const bool is_bt601 = size.width == 720 && std::ranges::count(kBt601, pixel_aspect) > 0;
  return is_bt601 ? Rect{8, 0, {704, size.height}} : Rect{0, 0, size};
}

Framing Framing::fit(const FrameGeometry& source, const FrameGeometry& target, AspectMode mode,
                     Size alignment) {
  Framing framing{source, target, {0, 0, source.size}, {0, 0, target.size}};
  if (mode == AspectMode::stretch) return framing;

  // 480, 483 and 486 lines are parts of the same raster, so rows are added or cut without scaling.
  // The tolerance accepts pixel aspect ratios that mean the same, such as 64/45 and 16/11.
  constexpr int kSpareLines = 6;
  const int more = target.size.height - source.size.height;
  if (source.size.width == target.size.width && std::abs(more) <= kSpareLines &&
      is_near(source.pixel_aspect, target.pixel_aspect, {26, 1000})) {
    const Size common{source.size.width, std::min(source.size.height, target.size.height)};
    framing.kept = {0, std::max(-more, 0) / 4 * 4, common};
    framing.placed = {0, std::max(more, 0) / 4 * 4, common};
    return framing;
  }

  if (mode == AspectMode::crop) {
    framing.kept = part_with_aspect(source, framing.kept, target.aspect_of(target.size), alignment);
    return framing;
  }
  if (source.nominal_area().x != target.nominal_area().x) {
    framing.kept = source.nominal_area();
    framing.placed = target.nominal_area();
  }
  framing.placed =
      part_with_aspect(target, framing.placed, source.aspect_of(framing.kept.size), alignment);
  return framing;
}

Framing Framing::with_borders(const FrameGeometry& source, const Rect& kept,
                              const FrameGeometry& target, Size alignment) {
  Rect placed{0, 0, target.size};
  const Rational excess = target.aspect_of(target.size) / source.aspect_of(kept.size);
  const auto shrink = [](int& start, int& length, const Rational& share, int step) {
    const int borders = length - std::max(static_cast<int>((share * length).floor()), 1);
    // Both edges of the picture lie on the grid of the chroma, so that no chroma sample colours a
    // border.
    const int less = std::max((length - borders + step / 2) / step, 1) * step;
    if (borders == 0 || less >= length) return;
    start = (length - less) / 2 / step * step;
    length = less;
  };
  if (excess > 1) shrink(placed.x, placed.size.width, 1 / excess, alignment.width);
  if (excess < 1) shrink(placed.y, placed.size.height, excess, alignment.height);
  return {source, target, kept, placed};
}

Rect Framing::moved(const Rect& part) const {
  const auto column = [&](int x) {
    return placed.x +
           static_cast<int>(
               Rational{Int128{x - kept.x} * placed.size.width, kept.size.width}.round());
  };
  const auto row = [&](int y) {
    return placed.y +
           static_cast<int>(
               Rational{Int128{y - kept.y} * placed.size.height, kept.size.height}.round());
  };
  const int left = column(part.x);
  const int top = row(part.y);
  return {
      left, top, {column(part.x + part.size.width) - left, row(part.y + part.size.height) - top}};
}

}  // namespace itu
