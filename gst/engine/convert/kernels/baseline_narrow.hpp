// Evaluates a NarrowMap in the vectors of the baseline instruction set.
#pragma once

#include "engine/convert/kernels/affine_map.hpp"
#include "engine/dsp/baseline.hpp"

namespace itu::baseline {

// Fractions are kept this much too low, because SSE2 compares only signed words.
inline constexpr int kFractionBias = 0x8000;

// Gives all ones where a fraction is below the bound.
inline Words is_below(Words fractions, int bound) {
  return as_words(as_signed(fractions) < as_signed(splat(bound - kFractionBias)));
}

// The least fraction among the samples of a block.
class LeastFraction {
 public:
  void include(Words fractions) { least_ = signed_min(least_, fractions); }
  [[nodiscard]] bool is_certain(int error_bound) const {
    return is_zero(is_below(least_, error_bound));
  }

 private:
  Words least_ = splat(0xffff - kFractionBias);
};

struct Sums {
  Words eighths;
  Words fraction;
};

inline Sums operator+(Sums a, Sums b) { return {a.eighths + b.eighths, a.fraction + b.fraction}; }

template <std::size_t Terms>
class VectorMap {
 public:
  using Inputs = std::array<Words, Terms>;

  // Both offsets are raised by `extra_error`, for a kernel that truncates more products than the
  // map expects. The bias of the fraction lowers its top three bits, so the eighths are lowered to
  // match.
  explicit VectorMap(const NarrowMap& map, int extra_error = 0)
      : offset_{splat(map.eighths_offset + extra_error - (kFractionBias >> 13)),
                splat(map.fraction_offset + extra_error - kFractionBias)},
        low_{splat(map.exact.limits.low)},
        high_{splat(map.exact.limits.high)},
        exact_{map.exact} {
    for (std::size_t i = 0; i < Terms; ++i) {
      terms_[i] = {splat(map.terms[i].coarse), splat(map.terms[i].middle),
                   splat(map.terms[i].fine)};
    }
  }

  [[nodiscard]] Sums offset() const { return offset_; }

  [[nodiscard]] Sums term(std::size_t i, Words x) const {
    return {high_product(x, terms_[i].coarse),
            x * terms_[i].middle + high_product(x, terms_[i].fine)};
  }

  [[nodiscard]] Words clipped(Words codes) const {
    return signed_min(signed_max(codes, low_), high_);
  }

  // Gives the codes for `sums`, which hold the offset and all the terms of `x`. The codes are not
  // clipped. They are exact in the exact pass, and also in the first pass if `least` stays certain.
  template <class Pass>
  Words codes_of(Pass /*pass*/, const Inputs& x, Sums sums, LeastFraction& least) const {
    least.include(sums.fraction);
    const Words estimates = signed_shift(sums.eighths - signed_shift(sums.fraction, 13), 3);
    if constexpr (Pass::value) {
      const Words uncertain = is_below(sums.fraction, 1 << kErrorBoundBits);
      if (!is_zero(uncertain))
        return estimates -
               (uncertain & as_words(excess<0>(x, estimates) | excess<1>(x, estimates) << 16));
    }
    return estimates;
  }

  // `start` holds the offset and the first term, which several maps may share.
  template <class Pass>
  Words codes(Pass pass, const Inputs& x, Sums start, LeastFraction& least) const {
    for (std::size_t i = 1; i < Terms; ++i) start = start + term(i, x[i]);
    return codes_of(pass, x, start, least);
  }
  template <class Pass>
  Words codes(Pass pass, const Inputs& x, LeastFraction& least) const {
    return codes(pass, x, offset_ + term(0, x[0]), least);
  }

 private:
  struct Term {
    Words coarse;
    Words middle;
    Words fine;
  };

  // For one word of each pair, gives 1 if an uncertain estimate is too high, and 0 if it is right.
  // Its dividend is so near a multiple of the denominator that their difference fits 32 bits, so
  // the sums may overflow.
  template <int Word>
  [[nodiscard]] Pairs excess(const Inputs& x, Words estimates) const {
    const auto value = [](Words v, int spare_bits) {
      const auto at_top = reinterpret_cast<SignedPairs>(as_pairs(v) << (Word == 0 ? 16 : 0));
      return reinterpret_cast<Pairs>(at_top >> (16 + spare_bits));
    };
    const auto low_half = [](std::int64_t number) { return static_cast<std::uint32_t>(number); };
    Pairs rest = low_half(exact_.offset) - value(estimates, 0) * low_half(exact_.denominator);
    for (std::size_t i = 0; i < Terms; ++i)
      rest += value(x[i], exact_.spare_bits[i]) * low_half(exact_.numerators[i]);
    return rest >> 31;
  }

  std::array<Term, Terms> terms_;
  Sums offset_;
  Words low_;
  Words high_;
  const IntegerMap<std::int64_t>& exact_;
};

}  // namespace itu::baseline
