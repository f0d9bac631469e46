// Whole pictures by the formulas of docs/arithmetic.md, slowly.
#pragma once

#include <optional>

#include "reference/colour.hpp"
#include "reference/picture.hpp"

namespace reference {

struct Site {
  bool left = true;  // co-sited horizontally
  bool top = false;  // co-sited vertically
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
  // If set, the conversion goes through this light, under each side's own curve.
  std::optional<Light> light;
};

// The three components at every pixel, with chroma interpolated linearly.
Triple<Array2<double>> at_every_pixel(const Picture& in, const ColourSpec& side,
                                      RowStructure lines);

// Unrounded and unclipped, in double precision.
std::array<Array2<double>, 3> unrounded(const Picture& in, const Format& out,
                                        const ConversionSpec& job);

// Exact unless the job goes through light.
Picture convert(const Picture& in, const Format& out, const ConversionSpec& job);

}  // namespace reference
