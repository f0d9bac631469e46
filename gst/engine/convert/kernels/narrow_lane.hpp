// Evaluates a NarrowMap for one sample, without a branch and in the narrowest types,
// so that the compiler can vectorise a loop around it.
#pragma once

#include <limits>

#include "engine/convert/kernels/affine_map.hpp"

namespace itu::lane {

using Word = std::int16_t;

// This drops the upper bits, as a vector's lane does.
constexpr Word to_word(int value) { return static_cast<Word>(value); }
constexpr Word high_product(Word a, Word b) { return to_word(a * b >> 16); }

// Fractions are kept this much too low, because SSE2 compares only signed words.
inline constexpr int kFractionBias = 0x8000;

// The least fraction among the samples of a block.
class LeastFraction {
 public:
  void include(Word fraction) { least_ = fraction < least_ ? fraction : least_; }
  [[nodiscard]] bool is_certain(int error_bound) const {
    return least_ + kFractionBias >= error_bound;
  }

 private:
  Word least_ = std::numeric_limits<Word>::max();
};

struct Sums {
  Word eighths;
  Word fraction;
};

constexpr Sums operator+(Sums a, Sums b) {
  return {to_word(a.eighths + b.eighths), to_word(a.fraction + b.fraction)};
}

template <std::size_t Terms>
class Narrow {
 public:
  using Inputs = std::array<Word, Terms>;

  // The bias of the fraction also lowers its top three bits, so the eighths are lowered to match.
  explicit Narrow(const NarrowMap& map)
      : offset_{to_word(map.eighths_offset - (kFractionBias >> 13)),
                to_word(map.fraction_offset - kFractionBias)},
        low_{to_word(map.exact.limits.low)},
        high_{to_word(map.exact.limits.high)},
        exact_offset_{static_cast<std::uint32_t>(map.exact.offset)},
        denominator_{static_cast<std::uint32_t>(map.exact.denominator)} {
    for (std::size_t i = 0; i < Terms; ++i) {
      terms_[i] = map.terms[i];
      numerators_[i] = static_cast<std::uint32_t>(map.exact.numerators[i]);
      spare_bits_[i] = map.exact.spare_bits[i];
    }
  }

  [[nodiscard]] Word clipped(Word code) const {
    const Word raised = code < low_ ? low_ : code;
    return raised > high_ ? high_ : raised;
  }

  [[nodiscard]] Sums offset() const { return offset_; }

  [[nodiscard]] Sums term(std::size_t i, Word x) const {
    return {high_product(x, terms_[i].coarse),
            to_word(to_word(x * terms_[i].middle) + high_product(x, terms_[i].fine))};
  }

  // Gives the code for `sums`, which hold the offset and all the terms of `x`. The code is not
  // clipped. It is exact in the exact pass, and also in the first pass if `least` stays certain.
  template <class Pass>
  Word code_of(Pass /*pass*/, const Inputs& x, Sums sums, LeastFraction& least) const {
    least.include(sums.fraction);
    const Word estimate = to_word(to_word(sums.eighths - (sums.fraction >> 13)) >> 3);
    if constexpr (!Pass::value) return estimate;
    const int is_uncertain = sums.fraction + kFractionBias < (1 << kErrorBoundBits) ? 1 : 0;
    return to_word(estimate - (is_uncertain & excess(x, estimate)));
  }

  // `start` holds the offset and the first term, which several maps may share.
  template <class Pass>
  Word code(Pass pass, const Inputs& x, Sums start, LeastFraction& least) const {
    for (std::size_t i = 1; i < Terms; ++i) start = start + term(i, x[i]);
    return code_of(pass, x, start, least);
  }
  template <class Pass>
  Word code(Pass pass, const Inputs& x, LeastFraction& least) const {
    return code(pass, x, offset_ + term(0, x[0]), least);
  }

 private:
  // Gives 1 if an uncertain estimate is too high, and 0 if it is right. Its dividend is so near a
  // multiple of the denominator that their difference fits 32 bits, so the sums may overflow.
  [[nodiscard]] int excess(const Inputs& x, Word estimate) const {
    std::uint32_t rest = exact_offset_ - static_cast<std::uint32_t>(estimate) * denominator_;
    for (std::size_t i = 0; i < Terms; ++i)
      rest += static_cast<std::uint32_t>(x[i] >> spare_bits_[i]) * numerators_[i];
    return static_cast<int>(rest >> 31);
  }

  std::array<NarrowMap::Term, Terms> terms_;
  Sums offset_;
  Word low_;
  Word high_;
  // These are the lower halves of the exact map's numbers.
  std::uint32_t exact_offset_;
  std::uint32_t denominator_;
  std::array<std::uint32_t, Terms> numerators_;
  std::array<int, Terms> spare_bits_;
};

}  // namespace itu::lane
