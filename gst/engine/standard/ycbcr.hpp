// The matrices from R'G'B' to Y'CbCr, derived from their luma weights.
#pragma once

#include "engine/base/matrix3.hpp"
#include "engine/base/rational.hpp"
#include "engine/standard/colorimetry.hpp"

namespace itu {

inline constexpr int kMinCoefficientBits = 8;
inline constexpr int kMaxCoefficientBits = 16;

// Returns the matrix from R'G'B' to Y'CbCr signal values. For Matrix::rgb it is the identity.
Matrix3<Rational> encoding_matrix(Matrix matrix);

// Returns the integers that hardware applies to limited-range R'G'B' codes, before it divides by
// 2^bits. BT.1358 item 4.10 prints those for BT.601 at 10 bits.
Matrix3<int> integer_coefficients(Matrix matrix, int bits);

// Returns the matrix on signal values that has the same effect as those integers.
Matrix3<Rational> integer_encoding_matrix(Matrix matrix, int bits);

}  // namespace itu
