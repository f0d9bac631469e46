// The part of a conversion that works on light, as a list of operations.
//
// To add a kind of operation, give it a struct here, with a case in each function of path.cpp and
// in run_operations() of loops.hpp. Then let plan_light_path() put it in the list.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "engine/base/matrix3.hpp"
#include "engine/standard/transfer.hpp"

namespace itu {

// These are the primaries-mode and transfer-mode properties.
enum class PrimariesMode { automatic, display, scene, none };
enum class TransferMode { automatic, convert };

// From R'G'B' signal values to linear light. Both are 0 for black and 1 for white, and may lie
// outside.
struct DecodeCurve {
  Curve curve;
};

// From linear light in one set of primaries to the same light in another.
struct GamutMatrix {
  Matrix3<double> matrix;
};

// From linear light to R'G'B' signal values.
struct EncodeCurve {
  Curve curve;
};

using LightOperation = std::variant<DecodeCurve, GamutMatrix, EncodeCurve>;

// The operations in the order in which they run. An empty path leaves the signal as it is.
using LightPath = std::vector<LightOperation>;

// True if the primaries differ, and only broadcast practice keeps them from being converted.
bool relabels_primaries(Primaries from, Primaries to, PrimariesMode mode);

// Leaves out every operation that would change nothing.
LightPath plan_light_path(const Colorimetry& from, const Colorimetry& to,
                          PrimariesMode primaries_mode, TransferMode transfer_mode);

// For the debug log and for tests: "decode gamma 2.4, gamut matrix, encode gamma 2.4".
std::string to_string(const LightPath& path);

// Takes one colour along the path, in double precision. Pictures go through the kernels instead.
Vector3<double> convert_colour(const LightPath& path, Vector3<double> rgb);

// A path with at most one operation of each kind above, in that order. The fast kernel runs these
// as one step.
struct GamutConversion {
  Curve decode = kLinear;
  Matrix3<double> matrix = Matrix3<double>::identity();
  Curve encode = kLinear;

  // True if R', G' or B' comes out as it went in, as G' does from 625-line to BT.709 primaries.
  [[nodiscard]] constexpr bool keeps(int channel) const {
    const bool round_trips = decode == encode && decode.knee == 0 && decode.decades == 0;
    return round_trips && matrix[channel] == Matrix3<double>::identity()[channel];
  }
};

// Empty if the path has another form.
std::optional<GamutConversion> as_gamut_conversion(const LightPath& path);

}  // namespace itu
