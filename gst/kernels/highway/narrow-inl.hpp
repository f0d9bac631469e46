// A NarrowMap in vectors. Highway includes this once for each instruction set.
#if defined(ITU_HIGHWAY_NARROW) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_NARROW
#undef ITU_HIGHWAY_NARROW
#else
#define ITU_HIGHWAY_NARROW
#endif

#include "kernels/highway/vectors-inl.hpp"

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

struct Sums {
  Words eighths;
  Words fraction;
};

HWY_INLINE Sums operator+(const Sums& a, const Sums& b) {
  return {a.eighths + b.eighths, a.fraction + b.fraction};
}

struct VectorTerm {
  Words coarse;
  Words middle;
  Words fine;

  HWY_INLINE Sums times(Words x) const {
    return {hn::MulHigh(x, coarse), x * middle + hn::MulHigh(x, fine)};
  }
};

template <std::size_t Terms>
struct VectorMap {
  explicit VectorMap(const NarrowMap& map)
      : offset{splat(map.eighths_offset), splat(map.fraction_offset)},
        low{splat(map.exact.limits.low)},
        high{splat(map.exact.limits.high)},
        exact{map.exact} {
    for (std::size_t i = 0; i < Terms; ++i) {
      terms[i] = {splat(map.terms[i].coarse), splat(map.terms[i].middle), splat(map.terms[i].fine)};
    }
  }

  // `start` plus the terms from `First` on.
  template <std::size_t First = 0>
  HWY_INLINE Sums sum(const std::array<Words, Terms>& x, Sums start) const {
    if constexpr (First == Terms) {
      return start;
    } else {
      return sum<First + 1>(x, start + terms[First].times(x[First]));
    }
  }
  HWY_INLINE Sums sum(const std::array<Words, Terms>& x) const { return sum<0>(x, offset); }

  HWY_INLINE static Words estimate(const Sums& sums) {
    return hn::ShiftRight<3>(sums.eighths - as_words(hn::ShiftRight<13>(as_unsigned(sums.fraction))));
  }
  HWY_INLINE Words clipped(Words codes) const { return hn::Min(hn::Max(codes, low), high); }

  // The exact codes, unclipped. A dividend in doubt is so near a multiple of the denominator that
  // their difference fits 32 bits, so the arithmetic may wrap on the way.
  HWY_INLINE Words settled(const std::array<Words, Terms>& x, const Sums& sums) const {
    const Words codes = estimate(sums);
    const Pairs even = remainder<true>(x, codes);
    const Pairs odd = remainder<false>(x, codes);
    const Words too_high = hn::OddEven(hn::BitCast(kWords, hn::BroadcastSignBit(odd)),
                                       hn::BitCast(kWords, hn::BroadcastSignBit(even)));
    const auto near_zero = hn::ShiftRight<kDoubtBits>(sums.fraction) == hn::Zero(kWords);
    return codes + hn::IfThenElseZero(near_zero, too_high);
  }

  std::array<VectorTerm, Terms> terms;
  Sums offset;
  Words low;
  Words high;
  const IntegerMap<std::int64_t>& exact;

 private:
  template <bool Even>
  HWY_INLINE static Pairs widened(Words x, int dropped_bits) {
    const Pairs pairs = hn::BitCast(kPairs, x);
    return hn::ShiftRightSame(Even ? hn::ShiftLeft<16>(pairs) : pairs, 16 + dropped_bits);
  }

  template <bool Even>
  HWY_INLINE Pairs remainder(const std::array<Words, Terms>& x, Words codes) const {
    const auto low_half = [](std::int64_t value) { return static_cast<std::int32_t>(value); };
    Pairs rest = hn::Set(kPairs, low_half(exact.offset)) -
                 widened<Even>(codes, 0) * hn::Set(kPairs, low_half(exact.denominator));
    for (std::size_t i = 0; i < Terms; ++i) {
      rest += widened<Even>(x[i], exact.spare_bits[i]) * hn::Set(kPairs, low_half(exact.numerators[i]));
    }
    return rest;
  }
};

// `doubt` is a map's bound in every lane.
HWY_INLINE bool any_in_doubt(Words fractions, Words doubt) {
  const Unsigned shortfall = hn::SaturatedSub(as_unsigned(doubt), as_unsigned(fractions));
  return !hn::AllTrue(kUnsigned, shortfall == hn::Zero(kUnsigned));
}

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
