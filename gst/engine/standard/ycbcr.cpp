// The table of luma weights, and the search for the best integer coefficients.
#include "engine/standard/ycbcr.hpp"

#include <optional>
#include <stdexcept>

namespace itu {
namespace {

struct LumaWeights {
  Rational red;
  Rational blue;
};

LumaWeights luma_weights(Matrix matrix) {
  switch (matrix) {
    case Matrix::bt709:  // BT.709 Part 2, item 3.2
      return {{2126, 10000}, {722, 10000}};
    case Matrix::bt601:  // BT.1358 item 3.2
      return {{299, 1000}, {114, 1000}};
    case Matrix::smpte240m:
      return {{212, 1000}, {87, 1000}};
    case Matrix::fcc:
      return {{30, 100}, {11, 100}};
    case Matrix::bt2020:
      return {{2627, 10000}, {593, 10000}};
    case Matrix::rgb:
    case Matrix::unknown:
      break;
  }
  throw std::logic_error{"this matrix has no luma weights"};
}

// Chroma codes span 224 steps where R'G'B' codes span 219. BT.1847 item 3.5.
Matrix3<Rational> signal_to_integer_scale(int bits) {
  const Rational one = Rational::power_of_two(bits);
  const Rational chroma = one * Rational{224, 219};
  return Matrix3<Rational>::diagonal({one, chroma, chroma});
}

// The mean squared error of one row of coefficients, over all R', G' and B' from 16 to 235.
Rational mean_square(const Vector3<Rational>& error) {
  constexpr Rational kMean{16 + 235, 2};
  constexpr Rational kVariance{220 * 220 - 1, 12};
  const Rational bias = kMean * (error[0] + error[1] + error[2]);
  return bias * bias +
         kVariance * (error[0] * error[0] + error[1] * error[1] + error[2] * error[2]);
}

// Tries each rounded coefficient as it is, one lower and one higher, and returns the best of the
// 27.
Vector3<int> best_integers(const Vector3<Rational>& real) {
  Vector3<int> best{};
  std::optional<Rational> least_cost;
  for (int choice = 0; choice < 27; ++choice) {
    const Vector3<int> change{choice % 3 - 1, choice / 3 % 3 - 1, choice / 9 - 1};
    Vector3<int> candidate{};
    Vector3<Rational> error;
    for (int i = 0; i < 3; ++i) {
      candidate[i] = static_cast<int>(real[i].round()) + change[i];
      error[i] = Rational{candidate[i]} - real[i];
    }
    if (const Rational cost = mean_square(error); !least_cost || cost < *least_cost) {
      least_cost = cost;
      best = candidate;
    }
  }
  return best;
}

}  // namespace

Matrix3<Rational> encoding_matrix(Matrix matrix) {
  if (matrix == Matrix::rgb) return Matrix3<Rational>::identity();
  const auto [red, blue] = luma_weights(matrix);
  const Rational green = 1 - red - blue;
  const Matrix3<Rational> differences{
      {{{red, green, blue}, {-red, -green, 1 - blue}, {1 - red, -green, -blue}}}};
  // BT.709 Part 2, item 3.3
  return Matrix3<Rational>::diagonal({1, 1 / (2 * (1 - blue)), 1 / (2 * (1 - red))}) * differences;
}

Matrix3<int> integer_coefficients(Matrix matrix, int bits) {
  const Matrix3<Rational> real = signal_to_integer_scale(bits) * encoding_matrix(matrix);
  return {{best_integers(real[0]), best_integers(real[1]), best_integers(real[2])}};
}

// The luma row sums to 2^bits and each chroma row to 0, so the codes' offset of 16 cancels out.
Matrix3<Rational> integer_encoding_matrix(Matrix matrix, int bits) {
  return signal_to_integer_scale(bits).inverse() *
         integer_coefficients(matrix, bits).as<Rational>();
}

}  // namespace itu
