// Evaluates a PairedMap in vectors. Highway includes this file once for each instruction set.
#if defined(ITU_HIGHWAY_PAIRED) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_PAIRED
#undef ITU_HIGHWAY_PAIRED
#else
#define ITU_HIGHWAY_PAIRED
#endif

#include "engine/convert/kernels/narrow-inl.hpp"

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

// Takes one off the code of each uncertain sum that is too high. A sum is in units of 2^-16.
template <std::size_t Terms>
HWY_INLINE Pairs corrected(const IntegerMap<std::int64_t>& exact, const std::array<Pairs, Terms>& x,
                           Pairs sums) {
  const auto near_zero =
      (sums & hn::Set(kPairs, 0x10000 - (1 << kErrorBoundBits))) == hn::Zero(kPairs);
  return sums + hn::IfThenElseZero(near_zero,
                                   hn::ShiftLeft<16>(too_high(exact, x, hn::ShiftRight<16>(sums))));
}

// A PairedMap in vectors. Each of its inputs holds two terms, in the two words of a pair.
template <std::size_t Inputs>
class PairedVectors {
 public:
  explicit PairedVectors(const PairedMap& map)
      : offset_{hn::Set(kPairs, map.offset)}, exact_{map.exact} {
    for (std::size_t i = 0; i < Inputs; ++i) {
      middle_[i] = hn::OddEven(splat(map.terms[2 * i + 1].middle), splat(map.terms[2 * i].middle));
      fine_[i] = hn::OddEven(splat(map.terms[2 * i + 1].fine), splat(map.terms[2 * i].fine));
    }
  }

  // The fraction in the lower word of each pair, and the code in the upper.
  template <bool IsExact>
  [[nodiscard]] HWY_INLINE Words sum(const std::array<Words, Inputs>& x) const {
    Pairs whole = offset_ + pair_products(x[0], middle_[0]);
    Pairs rest = pair_products(x[0], fine_[0]);
    for (std::size_t i = 1; i < Inputs; ++i) {
      whole += pair_products(x[i], middle_[i]);
      rest += pair_products(x[i], fine_[i]);
    }
    whole += hn::ShiftRight<16>(rest);
    if constexpr (IsExact) {
      std::array<Pairs, 2 * Inputs> terms;
      for (std::size_t i = 0; i < Inputs; ++i) {
        terms[2 * i] = even_words(x[i]);
        terms[2 * i + 1] = odd_words(x[i]);
      }
      whole = corrected(exact_, terms, whole);
    }
    return hn::BitCast(kWords, whole);
  }

 private:
  std::array<Words, Inputs> middle_;
  std::array<Words, Inputs> fine_;
  Pairs offset_;
  const IntegerMap<std::int64_t>& exact_;
};

// Joins the codes of two sums, which become the even and the odd words.
HWY_INLINE Words upper_words(Words even, Words odd) {
  return hn::OddEven(odd, hn::BitCast(kWords, odd_words(even)));
}

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
