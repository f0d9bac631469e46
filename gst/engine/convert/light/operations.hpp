// The operations of which a light path is made. Each takes three channels to three channels.
//
// Signal values are 0 for black and 1 for the nominal peak. Display light is 1 for SDR's white,
// which in HDR is the reference white of 203 cd/m2.
//
// To add a kind of operation, give it a struct here, a run() in operations-inl.hpp, and a name in
// to_string() of path.cpp. Then let plan_light_path() put it in the list.
#pragma once

#include <limits>
#include <variant>

#include "engine/base/matrix3.hpp"
#include "engine/convert/light/lookup_table.hpp"
#include "engine/standard/hdr.hpp"
#include "engine/standard/transfer.hpp"

namespace itu {

// These go between an SDR signal and linear light. Values may lie outside 0 to 1.
struct DecodeCurve {
  Curve curve;
  bool clips_sub_black = false;
};
struct EncodeCurve {
  Curve curve;
};

// These go between an HLG signal and scene light, which must not be negative.
struct DecodeHlg {};
struct EncodeHlg {};

// These go between a PQ signal and display light.
struct DecodePq {};
struct EncodePq {};

// With `to_own_range`, each channel of a result stays between black and white, or within the span
// of the pixel's own channels where those reach further. So a legal colour stays legal, as in
// BT.2407, and sub-black and super-white survive.
// `to_black` is for light that is not negative, and clips only negative results.
enum class GamutClip { none, to_own_range, to_black };

// From linear light in one set of primaries to the same light in another.
struct GamutMatrix {
  Matrix3<double> matrix;
  GamutClip clip = GamutClip::none;
  // The terms of a row can cancel only if the matrix or the light has negative values.
  bool may_cancel = true;
};

// BT.1886's decoding, a gamut matrix and BT.1886's encoding, as one faster step.
struct Bt1886Gamut {
  GamutMatrix gamut;
};

struct Limit {
  double low = 0;
  double high = std::numeric_limits<float>::max();
};

struct Scale {
  double gain = 1;
  double offset = 0;
};

// Multiplies each channel by gain * luminance^exponent. That is HLG's OOTF, or its inverse.
struct HlgOotf {
  Vector3<double> weights;
  double exponent;
  double gain_in_octaves;
  // These two are only for the description.
  Luminance peak;
  bool is_inverse;
};

// BT.2408's EETF on the largest channel, with black at zero. It scales all three channels alike, so
// the chromaticity stays.
struct Eetf {
  Luminance source_peak;
  Luminance target_peak;
  // This gives the new PQ signal, from the part of the way from the knee to the source's peak. Its
  // constant term is the knee's signal.
  std::array<double, 4> cubic;
  double per_signal;

  // Floats get the new light straight from the logarithm of the old, within `reach` of `middle`.
  struct Fit {
    float middle;
    float reach;
    std::array<float, 7> light;
    bool is_close;  // If this is false, only doubles will do.
  };
  Fit fit;
};

// BT.2446 method A, from R'G'B' that is the 2.4th root of light over 1000 cd/m2, to SDR R'G'B'.
struct Bt2446MethodA {};
// BT.2446 method C without crosstalk or chroma correction, from display light to SDR's light.
// Both methods work in BT.2020 primaries.
struct Bt2446MethodC {};

// These apply the two parts of a table.
struct TableCurves {
  std::shared_ptr<const LookupTable> table;
};
struct TableCube {
  std::shared_ptr<const LookupTable> table;
  Interpolation interpolation;
};

using LightOperation = std::variant<DecodeCurve, EncodeCurve, DecodeHlg, EncodeHlg, DecodePq,
                                    EncodePq, GamutMatrix, Bt1886Gamut, Limit, Scale, HlgOotf, Eetf,
                                    Bt2446MethodA, Bt2446MethodC, TableCurves, TableCube>;

}  // namespace itu
