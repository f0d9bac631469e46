// An affine map gives one output component as floor(sum of coefficient * sample + offset), clipped.
// This file has the exact map, and the fast forms in which the kernels evaluate it.
//
// A fast form gives an estimate that is never too low, and is too high by less than a known error
// bound. The whole part of the estimate is therefore right, unless its fraction is below that
// bound. Such a sample is called uncertain, and one comparison in exact integers corrects it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "engine/base/rational.hpp"
#include "engine/image/kernels/kernels.hpp"

namespace itu {

// The terms are the three components, the correction for light, and dither.
inline constexpr int kMaxTerms = 5;

template <class T>
using TermLines = std::array<const T*, kMaxTerms>;

struct AffineMap {
  struct Term {
    Rational coefficient;
    int spare_bits = 0;  // This many low bits are zero in every sample.
  };
  std::vector<Term> terms;
  Rational offset;  // This includes the half that rounds.
  CodeLimits limits;
};

// floor((sum of numerator * (sample >> spare_bits) + offset) / denominator), clipped.
template <class Integer>
struct IntegerMap {
  int terms = 0;
  std::array<Integer, kMaxTerms> numerators{};
  std::array<int, kMaxTerms> spare_bits{};
  Integer offset = 0;
  Integer denominator = 1;
  CodeLimits limits;

  template <class T>
  [[nodiscard]] Integer dividend(const TermLines<T>& lines, std::size_t x) const {
    Integer sum = offset;
    for (int i = 0; i < terms; ++i) {
      sum += numerators[i] * (static_cast<std::int64_t>(lines[i][x]) >> spare_bits[i]);
    }
    return sum;
  }

  template <class T>
  [[nodiscard]] Code evaluate(const TermLines<T>& lines, std::size_t x) const {
    return limits.clip(floor_div(dividend(lines, x), denominator));
  }

  // `estimate` must be the clipped answer, or one more than it.
  template <class T>
  [[nodiscard]] Code correct_estimate(Code estimate, const TermLines<T>& lines,
                                      std::size_t x) const {
    const bool too_high = dividend(lines, x) < denominator * estimate;
    return static_cast<Code>(estimate - (too_high && estimate > limits.low ? 1 : 0));
  }
};

// A block of a kernel first runs as an estimate, and returns whether every sample is certain. If
// not, it runs again as the exact pass.
using EstimatePass = std::false_type;
using ExactPass = std::true_type;

// No NarrowMap has an error bound of 2^kErrorBoundBits or more.
inline constexpr int kErrorBoundBits = 4;

// A form that needs only 16-bit arithmetic. It keeps two sums. `fraction` is the sum in units of
// 2^-16, which overflows and so leaves only the fraction. `eighths` is the sum in units of 1/8,
// accurate to a few units. That is enough to give the whole part, as (eighths - (fraction >> 13))
// >> 3.
struct NarrowMap {
  struct Term {
    std::int16_t coarse = 0;  // coefficient * 2^19; the product's high half adds to `eighths`
    std::int16_t middle = 0;  // coefficient * 2^16; the low half adds to `fraction`
    std::int16_t fine = 0;    // what `middle` leaves, * 2^16; the high half adds to `fraction`
  };
  std::array<Term, kMaxTerms> terms{};
  std::int16_t eighths_offset = 0;
  std::uint16_t fraction_offset = 0;
  // A fraction below this is uncertain. It is zero if no estimate can be wrong.
  std::uint16_t error_bound = 0;
  IntegerMap<std::int64_t> exact;
};

// A form with one 32-bit sum in units of 2^-16, for processors that multiply and add pairs of
// words. `coarse` is not used, and the products with `fine` are added up before they lose their low
// halves.
struct PairedMap {
  std::array<NarrowMap::Term, kMaxTerms> terms{};
  std::int32_t offset = 0;
  std::uint16_t error_bound = 0;
  IntegerMap<std::int64_t> exact;
};

// A form of three maps to 8-bit codes, with sums in single precision that share their offset and
// their first term. It takes samples times 2^16, and gives codes minus 128, in units of 2^-16. The
// error bound holds with and without fused multiply-add, for all results that are not far outside
// the codes.
struct FloatMaps {
  static constexpr int kMiddleCode = 128;
  std::array<std::array<float, 3>, 3> coefficients{};
  float offset = 0;
  int error_bound = 0;
};

// A doubling map takes luma and one or two lines of co-sited chroma at half its width, and does the
// linear filter's work itself. Each chroma line gives two terms of half the weight: the samples on
// either side of the pixel. Both offsets are even, so that each side can carry half.
// This gives pixel `x`'s terms, at index 0.
inline TermLines<Sample> doubled_at(const TermLines<Sample>& in, std::size_t x) {
  const Sample* second = in[2] != nullptr ? in[2] : in[1];
  return {in[0] + x, in[1] + x / 2, in[1] + (x + 1) / 2, second + x / 2, second + (x + 1) / 2};
}

// A form with the sum in doubles, which holds any map. The error bound is again in units of 2^-16.
struct WideMap {
  std::array<double, kMaxTerms> coefficients{};
  double offset = 0;
  std::uint16_t error_bound = 0;
  IntegerMap<Int128> exact;
};

IntegerMap<Int128> as_integers(const AffineMap& map);
// These are empty if the map does not fit the form.
std::optional<ShiftMap> as_shift(const AffineMap& map);
std::optional<NarrowMap> as_narrow(const AffineMap& map);
// `map` has one term for each line.
std::optional<NarrowMap> as_doubling(const AffineMap& map);
std::optional<std::array<NarrowMap, 3>> as_narrow_with_shared_offsets(
    const std::array<AffineMap, 3>& maps);
// The caller sees to it that the sums fit 32 bits.
std::optional<PairedMap> as_paired(const AffineMap& map);

// The caller sees to it that the error bound is at most 2^kErrorBoundBits.
FloatMaps as_floats(const std::array<NarrowMap, 3>& maps);
WideMap as_wide(const AffineMap& map);

}  // namespace itu
