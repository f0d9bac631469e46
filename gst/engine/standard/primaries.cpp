// The table of chromaticities, and the derivation of matrices from them by way of CIE XYZ.
#include "engine/standard/primaries.hpp"

#include <cmath>
#include <stdexcept>

#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

constexpr Chromaticity kD65{0.3127, 0.3290};  // BT.709 Part 2, item 1.4
constexpr Chromaticity kIlluminantC{0.310, 0.316};

constexpr Matrix3<double> kBradfordCones{
    {{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}}};

Vector3<double> unit_luminance(Chromaticity c) { return {c.x / c.y, 1, (1 - c.x - c.y) / c.y}; }

// This form does not divide by a primary's y, which is zero for two of the XYZ primaries.
Matrix3<double> rgb_to_xyz(const Gamut& g) {
  const auto z = [](Chromaticity c) { return 1 - c.x - c.y; };
  const Matrix3<double> chromaticities{{{{g.red.x, g.green.x, g.blue.x},
                                         {g.red.y, g.green.y, g.blue.y},
                                         {z(g.red), z(g.green), z(g.blue)}}}};
  return chromaticities *
         Matrix3<double>::diagonal(chromaticities.inverse() * unit_luminance(g.white));
}

Matrix3<double> adaptation(Chromaticity from, Chromaticity to) {
  if (from == to) return Matrix3<double>::identity();
  const auto response = [](Chromaticity white) {
    return Matrix3<double>::diagonal(kBradfordCones * unit_luminance(white));
  };
  return kBradfordCones.inverse() * response(to) * response(from).inverse() * kBradfordCones;
}

}  // namespace

Gamut gamut(Primaries primaries) {
  switch (primaries) {
    case Primaries::bt709:  // BT.709 Part 2, item 1.3
      return {{0.640, 0.330}, {0.300, 0.600}, {0.150, 0.060}, kD65};
    case Primaries::line625:  // BT.1358 item 1.1
      return {{0.640, 0.330}, {0.290, 0.600}, {0.150, 0.060}, kD65};
    case Primaries::line525:  // BT.1358 item 1.1
    case Primaries::smpte240m:
      return {{0.630, 0.340}, {0.310, 0.595}, {0.155, 0.070}, kD65};
    case Primaries::bt470m:
      return {{0.67, 0.33}, {0.21, 0.71}, {0.14, 0.08}, kIlluminantC};
    case Primaries::film:
      return {{0.681, 0.319}, {0.243, 0.692}, {0.145, 0.049}, kIlluminantC};
    case Primaries::bt2020:
      return {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}, kD65};
    case Primaries::adobe_rgb:
      return {{0.64, 0.33}, {0.21, 0.71}, {0.15, 0.06}, kD65};
    case Primaries::xyz:
      return {{1, 0}, {0, 1}, {0, 0}, {1.0 / 3, 1.0 / 3}};
    case Primaries::dci_p3:
      return {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, {0.314, 0.351}};
    case Primaries::display_p3:
      return {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}, kD65};
    case Primaries::ebu3213:
      return {{0.630, 0.340}, {0.295, 0.605}, {0.155, 0.077}, kD65};
    case Primaries::unknown:
      break;
  }
  throw std::logic_error{"unknown primaries have no chromaticities"};
}

bool is_conventional_television(Primaries primaries) {
  return primaries == Primaries::bt709 || primaries == Primaries::line625 ||
         primaries == Primaries::line525 || primaries == Primaries::smpte240m;
}

bool is_wide_gamut(Primaries primaries) {
  return primaries == Primaries::bt2020 || primaries == Primaries::dci_p3 ||
         primaries == Primaries::display_p3;
}

Vector3<double> luminance_weights(Primaries primaries) {
  return primaries == Primaries::bt2020 ? encoding_matrix(Matrix::bt2020).as<double>()[0]
                                        : rgb_to_xyz(gamut(primaries))[1];
}

Matrix3<double> primaries_matrix(Primaries from, Primaries to) {
  const Gamut source = gamut(from);
  const Gamut target = gamut(to);
  if (source == target) return Matrix3<double>::identity();
  Matrix3<double> result =
      rgb_to_xyz(target).inverse() * adaptation(source.white, target.white) * rgb_to_xyz(source);
  // If both sets share a primary, some entries are exactly zero or one. We remove the rounding
  // error from those, because the transfer curves are steep enough near black to make it visible.
  for (Vector3<double>& row : result.rows) {
    for (double& entry : row) {
      if (std::abs(entry - std::round(entry)) < 1e-12) entry = std::round(entry);
    }
  }
  return result;
}

}  // namespace itu
