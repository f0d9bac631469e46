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

enum class Lines { progressive, interleaved, top_field, bottom_field };

struct Side {
  Colour colour;
  Site site;
};

struct Job {
  Side in;
  Side out;
  Lines lines = Lines::progressive;
  // If set, the conversion goes through this light, under each side's own curve.
  std::optional<Light> light;
};

// The three components at every pixel, with chroma interpolated linearly.
Triple<Array2<double>> at_every_pixel(const Picture& in, const Side& side, Lines lines);

// Unrounded and unclipped, in double precision.
std::array<Array2<double>, 3> unrounded(const Picture& in, const Format& out, const Job& job);

// Exact unless the job goes through light.
Picture convert(const Picture& in, const Format& out, const Job& job);

}  // namespace reference
