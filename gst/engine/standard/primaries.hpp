// Chromaticities, and the matrices between linear light in two sets of them.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

struct Chromaticity {
  double x = 0;
  double y = 0;
  friend constexpr bool operator==(const Chromaticity&, const Chromaticity&) = default;
};

struct Gamut {
  Chromaticity red;
  Chromaticity green;
  Chromaticity blue;
  Chromaticity white;
  friend constexpr bool operator==(const Gamut&, const Gamut&) = default;
};

Gamut gamut(Primaries primaries);

// True for 709, 625-line, 525-line and 240M, which broadcast practice takes as interchangeable.
bool is_conventional_television(Primaries primaries);

// Linear RGB to linear RGB. White maps to white, by Bradford adaptation where the two differ.
Matrix3<double> primaries_matrix(Primaries from, Primaries to);

}  // namespace itu
