// Transfer curves in straight-line arithmetic, which compilers turn into vector code. They use
// neither libm nor fused multiply-add, so every back end and every machine gets the same bits.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <type_traits>

#include "engine/standard/transfer.hpp"

namespace itu::curves {

template <class Real>
inline constexpr bool kIsFloat = std::is_same_v<Real, float>;
template <class Real>
using BitsOf = std::conditional_t<kIsFloat<Real>, std::uint32_t, std::uint64_t>;
template <class Real>
inline constexpr int kMantissaBits = std::numeric_limits<Real>::digits - 1;

// Adding this rounds to a whole number, and leaves that number in the low bits.
template <class Real>
inline constexpr Real kRounder = Real(BitsOf<Real>{3} << (kMantissaBits<Real> - 1));

// The coefficients start with the constant. Even and odd powers make two short chains of dependent
// operations instead of one long one.
template <class Real, std::size_t Count>
[[gnu::always_inline]] inline Real polynomial(Real x, const std::array<Real, Count>& coefficients) {
  const Real square = x * x;
  Real sum = Count % 2 == 1 ? coefficients[Count - 1]
                            : coefficients[Count - 2] + coefficients[Count - 1] * x;
#pragma GCC unroll 8
  for (std::size_t i = (Count - 1) / 2 * 2; i > 0; i -= 2) {
    sum = sum * square + (coefficients[i - 2] + coefficients[i - 1] * x);
  }
  return sum;
}

// `value` where `keep` holds and zero elsewhere, without a branch.
template <class Real>
[[gnu::always_inline]] inline Real kept(bool keep, Real value) {
  return std::bit_cast<Real>(std::bit_cast<BitsOf<Real>>(value) & -BitsOf<Real>{keep});
}

// Uses the series of 2 atanh((m - 1) / (m + 1)), with the mantissa m between 0.707 and 1.414.
template <class Real>
[[gnu::always_inline]] inline Real log2_of(Real positive) {
  using Bits = BitsOf<Real>;
  constexpr auto kSeries = [] {
    std::array<Real, kIsFloat<Real> ? 4 : 9> series{};
    for (std::size_t i = 0; i < series.size(); ++i) {
      series[i] = Real(2 * std::numbers::log2e / static_cast<double>(2 * i + 1));
    }
    return series;
  }();
  constexpr Bits kOne = std::bit_cast<Bits>(Real{1});
  constexpr Bits kLowest = std::bit_cast<Bits>(Real(std::numbers::sqrt2 / 2));
  const Bits bits = std::bit_cast<Bits>(positive);
  const Bits biased = (bits + (kOne - kLowest)) >> kMantissaBits<Real>;
  const Real mantissa = std::bit_cast<Real>(bits + kOne - (biased << kMantissaBits<Real>));
  const Real exponent = std::bit_cast<Real>(std::bit_cast<Bits>(kRounder<Real>) + biased) -
                        (kRounder<Real> + Real(kOne >> kMantissaBits<Real>));
  const Real ratio = (mantissa - 1) / (mantissa + 1);
  return exponent + ratio * polynomial(ratio * ratio, kSeries);
}

// Uses Taylor's series around the nearest whole power. The result must be a normal number.
template <class Real>
[[gnu::always_inline]] inline Real exp2_of(Real power) {
  using Bits = BitsOf<Real>;
  constexpr auto kSeries = [] {
    std::array<Real, kIsFloat<Real> ? 7 : 13> series{};
    double term = 1;
    for (std::size_t i = 0; i < series.size(); ++i) {
      series[i] = Real(term);
      term *= std::numbers::ln2 / static_cast<double>(i + 1);
    }
    return series;
  }();
  const Real shifted = power + kRounder<Real>;
  const Real rest = polynomial(power - (shifted - kRounder<Real>), kSeries);
  return std::bit_cast<Real>(std::bit_cast<Bits>(rest) +
                             (std::bit_cast<Bits>(shifted) << kMantissaBits<Real>));
}

// Decodes or encodes any Curve that is a power law. The toe is the linear segment near black.
template <class Real>
struct PowerLaw {
  Real toe_end;
  Real toe_slope;
  Real in_offset;
  Real in_gain;
  Real exponent;
  Real out_gain;
  Real out_offset;

  // A curve without a toe gets a tiny flat one, which keeps the logarithm away from zero.
  static PowerLaw decoding(const Curve& c) {
    const bool toe = c.knee > 0;
    return {Real(toe ? c.knee * c.slope : 1e-12),
            Real(toe ? 1 / c.slope : 0),
            Real(c.gain - 1),
            Real(1 / c.gain),
            Real(c.gamma),
            1,
            0};
  }
  static PowerLaw encoding(const Curve& c) {
    const bool toe = c.knee > 0;
    return {Real(toe ? c.knee : 1e-30),
            Real(toe ? c.slope : 0),
            0,
            1,
            Real(1 / c.gamma),
            Real(c.gain),
            Real(1 - c.gain)};
  }

  [[gnu::always_inline]] Real operator()(Real value) const {
    const Real size = std::abs(value);
    const Real base = ((size < toe_end ? toe_end : size) + in_offset) * in_gain;
    const Real curved = out_gain * exp2_of(exponent * log2_of(base)) + out_offset;
    const Real straight = size * toe_slope;
    return std::copysign(size < toe_end ? straight : curved, value);
  }
};

template <class Real>
struct LogDecoding {
  Real octaves;
  [[gnu::always_inline]] Real operator()(Real value) const {
    const Real light = exp2_of((std::abs(value) - 1) * octaves);
    return std::copysign(kept(std::abs(value) > Real(1e-12), light), value);
  }
};

template <class Real>
struct LogEncoding {
  Real octaves;
  [[gnu::always_inline]] Real operator()(Real value) const {
    const Real signal = 1 + log2_of(std::abs(value) + Real(1e-30)) / octaves;
    return std::copysign(kept(signal > 0, signal), value);
  }
};

// BT.1886 is the usual case, and has forms of its own at half the cost. Each scales the bits of a
// float to guess an inverse root, then removes the guess's error with a polynomial: a Chebyshev
// fit over all values that the error can take, good to 2.3e-6.

[[gnu::always_inline]] inline float guess_inverse_root(float size, float inverse_degree,
                                                       std::int32_t bias) {
  const auto bits = static_cast<float>(std::bit_cast<std::int32_t>(size));
  return std::bit_cast<float>(bias - static_cast<std::int32_t>(bits * inverse_degree));
}

// With r near x^(-1/5): x^2.4 = (x r)^3 (x r^5)^(-3/5).
struct Bt1886Decoding {
  [[gnu::always_inline]] float operator()(float value) const {
    constexpr std::array kFit{2.84775533F, -4.20509238F, 3.80927232F, -1.79434242F, 0.342405635F};
    const float root = guess_inverse_root(std::abs(value), 1.0F / 5, 0x4c2c49ba);
    const float scaled = value * root;
    const float square = root * root;
    return scaled * scaled * scaled * polynomial(std::abs(scaled) * (square * square), kFit);
  }
};

struct SignedRoot {
  [[gnu::always_inline]] float operator()(float value) const {
    return std::copysign(std::sqrt(std::abs(value)), value);
  }
};

// From the SignedRoot s of x, and with r near s^(-1/6): x^(1/2.4) = s r (s r^6)^(-1/6).
struct Bt1886EncodingOfRoot {
  [[gnu::always_inline]] float operator()(float value) const {
    constexpr std::array kFit{1.38689703F, -0.781090857F, 0.61920742F, -0.276077203F,
                              0.0510632122F};
    const float root = guess_inverse_root(std::abs(value), 1.0F / 6, 0x4a0e9d03);
    const float scaled = value * root;
    const float square = root * root;
    return scaled * polynomial(std::abs(scaled) * root * (square * square), kFit);
  }
};

}  // namespace itu::curves
