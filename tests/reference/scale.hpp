// Scales whole pictures in double precision, by the formulas of docs/ituscale.md.
#pragma once

#include "reference/convert.hpp"

namespace reference {

enum class Method { lanczos, bicubic, bilinear };

// Returns the codes of all four components, before they are rounded or clipped. The rows of `spec`
// must be progressive or interleaved, and the conversion must not go through light.
std::array<Array2<double>, 4> scale(const Picture& in, const Format& out, int width, int height,
                                    const ConversionSpec& spec, Method method);

}  // namespace reference
