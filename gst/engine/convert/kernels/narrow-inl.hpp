// Evaluates a NarrowMap in vectors. Highway includes this file once for each instruction set.
#if defined(ITU_HIGHWAY_NARROW) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_NARROW
#undef ITU_HIGHWAY_NARROW
#else
#define ITU_HIGHWAY_NARROW
#endif

#include "engine/convert/kernels/affine_map.hpp"
#include "engine/dsp/vectors-inl.hpp"

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

HWY_INLINE Pairs odd_words(Words v) { return hn::ShiftRight<16>(hn::BitCast(kPairs, v)); }
HWY_INLINE Pairs even_words(Words v) {
  return hn::ShiftRight<16>(hn::ShiftLeft<16>(hn::BitCast(kPairs, v)));
}

// Gives -1 where an uncertain estimate is too high, and 0 where it is right. Its dividend is so
// near a multiple of the denominator that their difference fits 32 bits, so the sums may overflow.
template <std::size_t Terms>
HWY_INLINE Pairs too_high(const IntegerMap<std::int64_t>& exact, const std::array<Pairs, Terms>& x,
                          Pairs estimates) {
  const auto low_half = [](std::int64_t value)
                            HWY_ATTR { return hn::Set(kPairs, static_cast<std::int32_t>(value)); };
  Pairs rest = low_half(exact.offset) - estimates * low_half(exact.denominator);
  for (std::size_t i = 0; i < Terms; ++i) {
    rest += hn::ShiftRightSame(x[i], exact.spare_bits[i]) * low_half(exact.numerators[i]);
  }
  return hn::BroadcastSignBit(rest);
}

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
    return hn::ShiftRight<3>(sums.eighths -
                             as_words(hn::ShiftRight<13>(as_unsigned(sums.fraction))));
  }
  HWY_INLINE Words clipped(Words codes) const { return hn::Min(hn::Max(codes, low), high); }

  HWY_INLINE VectorPair clipped(VectorPair codes) const {
    return {clipped(codes.first), clipped(codes.second)};
  }

  // The codes are not clipped. They are exact in the exact pass, and also in the first pass if no
  // fraction is uncertain.
  template <class Pass>
  HWY_INLINE Words codes(Pass /*pass*/, const std::array<Words, Terms>& x, const Sums& sums) const {
    const Words codes = estimate(sums);
    if constexpr (!Pass::value) return codes;
    std::array<Pairs, Terms> even;
    std::array<Pairs, Terms> odd;
    for (std::size_t i = 0; i < Terms; ++i) {
      even[i] = even_words(x[i]);
      odd[i] = odd_words(x[i]);
    }
    const Words less = hn::OddEven(hn::BitCast(kWords, too_high(exact, odd, odd_words(codes))),
                                   hn::BitCast(kWords, too_high(exact, even, even_words(codes))));
    return codes + hn::IfThenElseZero(
                       hn::ShiftRight<kErrorBoundBits>(sums.fraction) == hn::Zero(kWords), less);
  }

  std::array<VectorTerm, Terms> terms;
  Sums offset;
  Words low;
  Words high;
  const IntegerMap<std::int64_t>& exact;
};

// The exact pass is a separate function, so it takes no registers from the first.
template <class Block, class... Places>
HWY_NOINLINE HWY_FLATTEN void run_exact_pass(const Block& block, Places... places) {
  block(ExactPass{}, places...);
}

template <class Block, class... Places>
HWY_INLINE void run_exactly(const Block& block, Places... places) {
  if (HWY_UNLIKELY(!block(EstimatePass{}, places...))) run_exact_pass(block, places...);
}

// `error_bound` holds the map's bound in every lane.
template <class Pass>
HWY_INLINE bool is_certain(Pass /*pass*/, Words fractions, Words error_bound) {
  return Pass::value || hn::AllTrue(kWords, unsigned_min(fractions, error_bound) == error_bound);
}

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
