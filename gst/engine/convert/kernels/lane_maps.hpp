// Evaluates a NarrowMap or a PairedMap for one sample, without a branch and in the narrowest types,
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

// What the two forms share: the correction of an uncertain estimate, and the limits.
template <std::size_t Terms>
class Rounding {
 public:
  using Inputs = std::array<Word, Terms>;

  explicit Rounding(const IntegerMap<std::int64_t>& exact) : exact_{exact} {}

  [[nodiscard]] Word clipped(Word code) const {
    const Word raised = code < low_ ? low_ : code;
    return raised > high_ ? high_ : raised;
  }

 protected:
  [[nodiscard]] Word settled(EstimatePass /*pass*/, const Inputs& /*x*/, Word estimate, Word /*fraction*/) const {
    return estimate;
  }

  // An uncertain dividend is so near a multiple of the denominator that their difference fits 32
  // bits, so the sums may overflow.
  [[nodiscard]] Word settled(ExactPass /*pass*/, const Inputs& x, Word estimate, Word fraction) const {
    const auto low_half = [](std::int64_t value) { return static_cast<std::uint32_t>(value); };
    std::uint32_t rest =
        low_half(exact_.offset) - low_half(estimate) * low_half(exact_.denominator);
    for (std::size_t i = 0; i < Terms; ++i)
      rest += low_half(x[i] >> exact_.spare_bits[i]) * low_half(exact_.numerators[i]);
    const int is_uncertain = fraction + kFractionBias < (1 << kErrorBoundBits) ? 1 : 0;
    return to_word(estimate - (is_uncertain & static_cast<int>(rest >> 31)));
  }

 private:
  const IntegerMap<std::int64_t>& exact_;
  Word low_ = to_word(exact_.limits.low);
  Word high_ = to_word(exact_.limits.high);
};

struct Sums {
  Word eighths;
  Word fraction;
};

template <std::size_t Terms>
class Narrow : public Rounding<Terms> {
 public:
  using Inputs = std::array<Word, Terms>;

  // The bias of the fraction also lowers its top three bits, so the eighths are lowered to match.
  explicit Narrow(const NarrowMap& map)
      : Rounding<Terms>{map.exact},
        offset_{to_word(map.eighths_offset - (kFractionBias >> 13)),
                to_word(map.fraction_offset - kFractionBias)} {
    for (std::size_t i = 0; i < Terms; ++i) terms_[i] = map.terms[i];
  }

  // The offset plus the first term, which several maps may share.
  [[nodiscard]] Sums start(Word first) const { return plus(offset_, terms_[0], first); }

  // The code is not clipped. It is exact in the exact pass, and also in the first pass if `least`
  // stays certain.
  template <class Pass>
  Word code(Pass pass, const Inputs& x, Sums sums, LeastFraction& least) const {
    for (std::size_t i = 1; i < Terms; ++i) sums = plus(sums, terms_[i], x[i]);
    least.include(sums.fraction);
    const Word estimate = to_word(to_word(sums.eighths - (sums.fraction >> 13)) >> 3);
    return this->settled(pass, x, estimate, sums.fraction);
  }
  template <class Pass>
  Word code(Pass pass, const Inputs& x, LeastFraction& least) const {
    return code(pass, x, start(x[0]), least);
  }

 private:
  static Sums plus(Sums sums, const NarrowMap::Term& term, Word x) {
    return {to_word(sums.eighths + high_product(x, term.coarse)),
            to_word(sums.fraction + to_word(x * term.middle) + high_product(x, term.fine))};
  }

  std::array<NarrowMap::Term, Terms> terms_;
  Sums offset_;
};

template <std::size_t Terms>
class Paired : public Rounding<Terms> {
 public:
  using Inputs = std::array<Word, Terms>;

  explicit Paired(const PairedMap& map) : Rounding<Terms>{map.exact}, offset_{map.offset} {
    for (std::size_t i = 0; i < Terms; ++i) terms_[i] = map.terms[i];
  }

  // This is as Narrow::code().
  template <class Pass>
  Word code(Pass pass, const Inputs& x, LeastFraction& least) const {
    std::int32_t sum = offset_;
    for (std::size_t i = 0; i < Terms; ++i)
      sum += x[i] * terms_[i].middle + high_product(x[i], terms_[i].fine);
    const Word fraction = to_word(sum ^ kFractionBias);
    least.include(fraction);
    return this->settled(pass, x, to_word(sum >> 16), fraction);
  }

 private:
  std::array<NarrowMap::Term, Terms> terms_;
  std::int32_t offset_;
};

}  // namespace itu::lane
