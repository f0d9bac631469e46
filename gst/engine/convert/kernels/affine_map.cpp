#include "engine/convert/kernels/affine_map.hpp"

#include <cmath>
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
    const Rational difference = (wanted - used).abs() * kLargestSample / kFractionUnits;
    below += difference + (truncates ? 1 : 0);
    above += difference;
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

// Constraints on a map's offsets: they are multiples of `step`, and no less than those of another
// map.
struct OffsetRule {
  int step = 1;
  Int128 least_fraction = std::numeric_limits<std::int32_t>::min();
  Int128 least_eighths = std::numeric_limits<std::int16_t>::min();

  [[nodiscard]] Int128 stepped(Int128 value) const { return Rational{value, step}.ceil() * step; }
};

// The sum in units of 2^-16. Its offset is raised until the sum can no longer fall short.
struct FineSum {
  PairedMap map;
  Rational excess;  // The sum is too high by at most this much.
};

std::optional<FineSum> fit_fine(const AffineMap& map, const OffsetRule& rule) {
  const IntegerMap<Int128> exact = as_integers(map);
  // This bounds the dividend, and the error of an uncertain sample, for the kernels that correct
  // it.
  if (exact.denominator >= Int128{1} << (31 + 16 - kErrorBoundBits)) return std::nullopt;
  FineSum result;
  ErrorBounds error;
  for (int i = 0; i < exact.terms; ++i) {
    const Rational wanted = map.terms[i].coefficient * kFractionUnits * kFractionUnits;
    const Int128 both = wanted.round();
    const Int128 middle = Rational{both, 65536}.round();
    const Int128 fine = both - middle * 65536;
    if (!fits_16_bits(middle)) return std::nullopt;
    result.map.terms.at(i) = {0, static_cast<std::int16_t>(middle),
                              static_cast<std::int16_t>(fine)};
    error.add_product(wanted, both, fine != 0);
  }
  const Rational offset = Rational{exact.offset, exact.denominator} * kFractionUnits;
  const Int128 raised = rule.stepped(std::max((offset + error.below).ceil(), rule.least_fraction));
  result.excess = raised - offset + error.above;
  if (!fits_16_bits(raised / 65536) || !fits_16_bits(map.limits.high) ||
      result.excess >= (1 << kErrorBoundBits) - 1) {
    return std::nullopt;
  }
  result.map.offset = static_cast<std::int32_t>(raised);
  // A true sum that is not whole lies at least 1 / denominator below the next whole number.
  const bool always_right = result.excess * exact.denominator < kFractionUnits;
  result.map.error_bound = always_right ? 0 : static_cast<std::uint16_t>(result.excess.floor() + 1);
  result.map.exact = to_64_bits(exact);
  return result;
}

// Raises the rule's least offsets to those of the result.
std::optional<NarrowMap> fit_narrow(const AffineMap& map, OffsetRule& rule) {
  const std::optional<FineSum> fine = fit_fine(map, rule);
  if (!fine) return std::nullopt;
  const PairedMap& sum = fine->map;
  NarrowMap result{sum.terms, 0, static_cast<std::uint16_t>(sum.offset), sum.error_bound,
                   sum.exact};
  const Rational offset{sum.exact.offset, sum.exact.denominator};
  ErrorBounds error;
  Rational reach = offset.abs();
  for (int i = 0; i < sum.exact.terms; ++i) {
    const auto& [coefficient, spare_bits] = map.terms[i];
    const Rational wanted = coefficient * 8 * kFractionUnits;
    const Int128 coarse = wanted.round();
    if (!fits_16_bits(coarse)) return std::nullopt;
    result.terms.at(i).coarse = static_cast<std::int16_t>(coarse);
    error.add_product(wanted, coarse, (coarse << spare_bits) % 65536 != 0);
    reach += coefficient.abs() * kLargestSample;
  }
  // `eighths` must come to between 0 and 7 more than the fine sum holds.
  const Int128 raised = rule.stepped(
      std::max((offset * 8 + error.below + fine->excess / 8192).floor(), rule.least_eighths));
  if (raised - offset * 8 + error.above > 7 || !fits_16_bits(reach.ceil() * 8 + 16))
    return std::nullopt;
  result.eighths_offset = static_cast<std::int16_t>(raised);
  rule.least_fraction = sum.offset;
  rule.least_eighths = raised;
  return result;
}

// The most by which single precision can round a number of up to this size.
double float_rounding(double size) {
  return size == 0 ? 0 : std::ldexp(1, std::ilogb(size) - std::numeric_limits<float>::digits);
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

std::optional<NarrowMap> as_narrow(const AffineMap& map) {
  OffsetRule rule;
  return fit_narrow(map, rule);
}

std::optional<std::array<NarrowMap, 3>> as_narrow_with_shared_offsets(
    const std::array<AffineMap, 3>& maps) {
  // The offsets only rise, and fitting fails before they have risen far.
  OffsetRule rule;
  std::array<NarrowMap, 3> result;
  for (bool shared = false; !shared;) {
    const OffsetRule before = rule;
    for (int i = 0; i < 3; ++i) {
      const std::optional<NarrowMap> fitted = fit_narrow(maps.at(i), rule);
      if (!fitted) return std::nullopt;
      result.at(i) = *fitted;
    }
    shared =
        rule.least_fraction == before.least_fraction && rule.least_eighths == before.least_eighths;
  }
  return result;
}

std::optional<PairedMap> as_paired(const AffineMap& map) {
  const std::optional<FineSum> fine = fit_fine(map, {});
  return fine ? std::optional{fine->map} : std::nullopt;
}

std::optional<NarrowMap> as_doubling(const AffineMap& map) {
  AffineMap sides{{map.terms.at(0)}, map.offset, map.limits};
  for (const auto& [coefficient, spare_bits] : std::span{map.terms}.subspan(1)) {
    sides.terms.insert(sides.terms.end(), 2, {coefficient / 2, spare_bits});
  }
  OffsetRule rule{2};
  return fit_narrow(sides, rule);
}

FloatMaps as_floats(const std::array<NarrowMap, 3>& maps) {
  constexpr double kUnits = 65536;
  constexpr double kLargestInput = 32768 * kUnits;
  // A larger result is clipped, whatever its error.
  constexpr double kLargestResult = (FloatMaps::kMiddleCode + 2) * kUnits;
  FloatMaps result;
  double highest = std::numeric_limits<double>::lowest();
  double lowest = std::numeric_limits<double>::max();
  for (std::size_t m = 0; m < maps.size(); ++m) {
    const IntegerMap<std::int64_t>& exact = maps[m].exact;
    const auto ratio = [&](std::int64_t numerator) {
      return static_cast<double>(numerator) / static_cast<double>(exact.denominator);
    };
    const double offset = (ratio(exact.offset) - FloatMaps::kMiddleCode) * kUnits;
    double reach = std::abs(offset) + kUnits;
    double error = 0;
    for (int i = 0; i < exact.terms; ++i) {
      const double wanted = std::ldexp(ratio(exact.numerators[i]), -exact.spare_bits[i]);
      const float used = result.coefficients[m].at(i) = static_cast<float>(wanted);
      const double product = std::abs(used) * kLargestInput;
      reach += product;
      error += std::abs(wanted - used) * kLargestInput + float_rounding(product) +
               float_rounding(i + 1 == exact.terms ? kLargestResult : reach);
    }
    highest = std::max(highest, offset + error);
    lowest = std::min(lowest, offset - error);
  }
  result.offset = std::nextafter(static_cast<float>(highest), std::numeric_limits<float>::max());
  // The conversion to an integer may also round up.
  result.error_bound = static_cast<int>(std::lround(result.offset - lowest)) + 1;
  return result;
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
  result.error_bound = result.exact.denominator < Int128{1} << (kBiasBits - 1) ? 0 : 1;
  return result;
}

}  // namespace itu
