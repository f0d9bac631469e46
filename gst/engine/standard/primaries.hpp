// The CIE 1931 chromaticities of each set of primaries, and the matrices that convert between sets.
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

// The primaries must not be `unknown`.
Gamut gamut(Primaries primaries);

// True for BT.709, 625-line, 525-line and SMPTE 240M, which broadcasters treat as the same.
bool is_conventional_television(Primaries primaries);

// True for BT.2020 and the two forms of P3.
bool is_wide_gamut(Primaries primaries);

// Returns the share of each primary in luminance. For BT.2020 they are the printed figures.
Vector3<double> luminance_weights(Primaries primaries);

// Returns the matrix from linear RGB in one set to linear RGB in another. White stays white: if the
// white points differ, the matrix includes a Bradford adaptation.
Matrix3<double> primaries_matrix(Primaries from, Primaries to);

}  // namespace itu
