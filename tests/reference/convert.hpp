// Converts whole pictures by the formulas of docs/arithmetic.md. It is slow, but simple.
#pragma once

#include <functional>
#include <optional>

#include "reference/colour.hpp"
#include "reference/picture.hpp"

namespace reference {

struct Site {
  bool left = true;  // True means co-sited horizontally.
  bool top = false;  // True means co-sited vertically.
};

enum class RowStructure { progressive, interleaved, top_field, bottom_field };

struct ColourSpec {
  Colour colour;
  Site site;
};

struct ConversionSpec {
  ColourSpec in;
  ColourSpec out;
  RowStructure lines = RowStructure::progressive;
  // If this is set, the conversion goes through that light, with each side's own transfer curve.
  std::optional<Light> light;
  // If this is set, it makes the new R'G'B' of each pixel, as an HDR conversion or a table does.
  std::function<Triple<double>(const Triple<double>&)> mapping{};
};

// Returns the three components at every pixel, with chroma interpolated linearly.
Triple<Array2<double>> at_every_pixel(const Picture& in, const ColourSpec& colour,
                                      RowStructure lines);

// Returns the output's codes in double precision, before they are rounded or clipped.
std::array<Array2<double>, 3> unrounded(const Picture& in, const Format& out,
                                        const ConversionSpec& spec);

// The result is exact, unless the conversion goes through light.
Picture convert(const Picture& in, const Format& out, const ConversionSpec& spec);

}  // namespace reference
