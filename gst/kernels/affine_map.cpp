#include "kernels/affine_map.hpp"

#include <limits>

namespace itu {
namespace {

constexpr Rational kLargestSample = 32768;
constexpr Rational kFractionUnits = 65536;

Rational per_step(const AffineMap::Term& term) {
  return term.coefficient * Rational::power_of_two(term.spare_bits);
}

bool fits_16_bits(Int128 value) {
  return value >= std::numeric_limits<std::int16_t>::min() &&
         value <= std::numeric_limits<std::int16_t>::max();
}

// How far below and above the truth a sum of products' high halves can lie.
struct ErrorBounds {
  Rational below;
  Rational above;

  void add_product(const Rational& wanted, Int128 used, bool truncates) {
    const Rational slip = (wanted - used).abs() * kLargestSample / kFractionUnits;
    below += slip + (truncates ? 1 : 0);
    above += slip;
  }
};

IntegerMap<std::int64_t> to_64_bits(const IntegerMap<Int128>& map) {
  IntegerMap<std::int64_t> result{map.terms,
                                  {},
                                  map.spare_bits,
                                  static_cast<std::int64_t>(map.offset),
                                  static_cast<std::int64_t>(map.denominator),
                                  map.limits};
  std::ranges::transform(map.numerators, result.numerators.begin(),
                         [](Int128 numerator) { return static_cast<std::int64_t>(numerator); });
  return result;
}

// Both offsets come out as multiples of `step`.
std::optional<NarrowMap> fit_narrow(const AffineMap& map, int step) {
  const IntegerMap<Int128> exact = as_integers(map);
  // Bounds the dividend, and the error of a sample in doubt, for the kernels that settle them.
  if (exact.denominator >= Int128{1} << (31 + 16 - kDoubtBits)) return std::nullopt;
  const Rational offset{exact.offset, exact.denominator};

  NarrowMap result;
  ErrorBounds eighths;
  ErrorBounds fraction;
  Rational reach = offset.abs();
  for (int i = 0; i < exact.terms; ++i) {
    const Rational& coefficient = map.terms[i].coefficient;
    const Rational for_eighths = coefficient * 8 * kFractionUnits;
    const Rational for_fraction = coefficient * kFractionUnits * kFractionUnits;
    const Int128 coarse = for_eighths.round();
    const Int128 both = for_fraction.round();
    const Int128 middle = Rational{both, 65536}.round();
    const Int128 fine = both - middle * 65536;
    if (!fits_16_bits(coarse)) return std::nullopt;
    result.terms.at(i) = {static_cast<std::int16_t>(coarse), static_cast<std::int16_t>(middle),
                          static_cast<std::int16_t>(fine)};
    eighths.add_product(for_eighths, coarse, (coarse << map.terms[i].spare_bits) % 65536 != 0);
    fraction.add_product(for_fraction, both, fine != 0);
    reach += coefficient.abs() * kLargestSample;
  }

  // Each offset is raised until its sum can no longer fall short.
  const auto stepped = [step](Int128 least) { return Rational{least, step}.ceil() * step; };
  const Int128 fraction_offset = stepped((offset * kFractionUnits + fraction.below).ceil());
  const Rational excess = fraction_offset - offset * kFractionUnits + fraction.above;
  const Int128 eighths_offset = stepped((offset * 8 + eighths.below + excess / 8192).floor());
  if (eighths_offset - offset * 8 + eighths.above > 7) return std::nullopt;
  if (!fits_16_bits(reach.ceil() * 8 + 16) || !fits_16_bits(map.limits.high)) return std::nullopt;

  result.eighths_offset = static_cast<std::int16_t>(eighths_offset);
  result.fraction_offset = static_cast<std::uint16_t>(fraction_offset);
  // A true sum that is not whole lies at least 1 / denominator below the next whole number.
  const bool always_right = excess * exact.denominator < kFractionUnits;
  result.doubt = always_right ? 0 : static_cast<std::uint16_t>(excess.floor() + 1);
  result.exact = to_64_bits(exact);
  return result;
}

}  // namespace

IntegerMap<Int128> as_integers(const AffineMap& map) {
  IntegerMap<Int128> result;
  result.terms = static_cast<int>(map.terms.size());
  result.limits = map.limits;
  for (const AffineMap::Term& term : map.terms) {
    result.denominator *= (per_step(term) * result.denominator).den();
  }
  for (int i = 0; i < result.terms; ++i) {
    result.numerators.at(i) = (per_step(map.terms[i]) * result.denominator).num();
    result.spare_bits.at(i) = map.terms[i].spare_bits;
  }
  // The rest of the dividend is whole, so the offset's own fraction cannot change the floor.
  result.offset = (map.offset * result.denominator).floor();
  return result;
}

std::optional<ShiftMap> as_shift(const AffineMap& map) {
  if (map.terms.size() != 1) return std::nullopt;
  for (int bits = 0; bits < 16; ++bits) {
    const Rational gain = Rational::power_of_two(-bits);
    if (map.terms[0].coefficient == gain && map.offset == gain * kLargestSample + Rational{1, 2} &&
        map.limits.high <= (0xffff >> bits)) {
      return ShiftMap{bits, map.limits};
    }
  }
  return std::nullopt;
}

std::optional<NarrowMap> as_narrow(const AffineMap& map) { return fit_narrow(map, 1); }

std::optional<NarrowMap> as_doubling(const AffineMap& map) {
  AffineMap sides{{map.terms.at(0)}, map.offset, map.limits};
  for (const auto& [coefficient, spare_bits] : std::span{map.terms}.subspan(1)) {
    sides.terms.insert(sides.terms.end(), 2, {coefficient / 2, spare_bits});
  }
  return fit_narrow(sides, 2);
}

WideMap as_wide(const AffineMap& map) {
  // The sums stay below 2^22 wherever they are not clipped, so doubles err by less than 2^-27.
  constexpr int kBiasBits = 26;
  WideMap result;
  result.exact = as_integers(map);
  for (int i = 0; i < result.exact.terms; ++i) {
    result.coefficients.at(i) = static_cast<double>(map.terms[i].coefficient);
  }
  result.offset = static_cast<double>(Rational{result.exact.offset, result.exact.denominator}) +
                  static_cast<double>(Rational::power_of_two(-kBiasBits));
  result.doubt = result.exact.denominator < Int128{1} << (kBiasBits - 1) ? 0 : 1;
  return result;
}

}  // namespace itu
