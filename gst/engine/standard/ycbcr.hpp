// The matrices from R'G'B' to Y'CbCr, derived from their luma weights.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/base/rational.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

inline constexpr int kMinCoefficientBits = 8;
inline constexpr int kMaxCoefficientBits = 16;

// Signal values R'G'B' to Y'CbCr; the identity for Matrix::rgb.
Matrix3<Rational> encoding_matrix(Matrix matrix);

// The coefficients, over 2^bits, that hardware applies to limited-range R'G'B' codes.
// BT.1358 item 4.10 prints those of BT.601 at 10 bits.
Matrix3<int> integer_coefficients(Matrix matrix, int bits);

// The matrix on signal values that those coefficients amount to.
Matrix3<Rational> integer_encoding_matrix(Matrix matrix, int bits);

}  // namespace itu
