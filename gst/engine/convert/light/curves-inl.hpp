// Transfer curves in straight-line arithmetic. They use no maths library, so every back end gets
// the same bits. Display light counts in units of reference white, and HLG's scene light is 1 at
// the nominal peak.
#if defined(ITU_LIGHT_CURVES) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_LIGHT_CURVES
#undef ITU_LIGHT_CURVES
#else
#define ITU_LIGHT_CURVES
#endif

#include <limits>
#include <numbers>

#include "engine/convert/light/lanes-inl.hpp"
#include "engine/standard/hdr.hpp"
#include "engine/standard/transfer.hpp"

namespace ITU_LIGHT_NAMESPACE {  // NOLINT(modernize-concat-nested-namespaces)

template <class Real>
inline constexpr int kMantissaBits = std::numeric_limits<Real>::digits - 1;

// Adding this rounds to a whole number, and leaves that number in the low bits.
template <class Real>
inline constexpr Real kRounder = Real(IntegerOf<Real>{3} << (kMantissaBits<Real> - 1));

// This stands in for black wherever a logarithm is taken.
inline constexpr double kLeastLight = 1e-20;

// The coefficients start with the constant.
template <class Real, class Number, std::size_t Count>
ITU_LIGHT_INLINE Lanes<Real> polynomial(const Lanes<Real>& x,
                                        const std::array<Number, Count>& coefficients) {
  Lanes<Real> sum = coefficients[Count - 1];
#pragma GCC unroll 16
  for (std::size_t i = Count - 1; i > 0; --i) sum = mul_add(sum, x, coefficients[i - 1]);
  return sum;
}

// Returns `Count` terms of Taylor's series for 2^x, from the term of degree `First` on.
template <std::size_t Count, std::size_t First>
constexpr std::array<double, Count> exp2_series() {
  std::array<double, Count> series{};
  double term = 1;
  for (std::size_t degree = 0; degree < First + Count; ++degree) {
    if (degree >= First) series[degree - First] = term;
    term *= std::numbers::ln2 / static_cast<double>(degree + 1);
  }
  return series;
}

template <std::size_t Count>
constexpr std::array<double, Count> log2_series() {
  std::array<double, Count> series{};
  for (std::size_t i = 0; i < Count; ++i)
    series[i] = 2 * std::numbers::log2e / static_cast<double>(2 * i + 1);
  return series;
}

// Uses the series of 2 atanh((m - 1) / (m + 1)), with the mantissa m between 0.707 and 1.414.
template <class Real>
ITU_LIGHT_INLINE Lanes<Real> log2_of(const Lanes<Real>& positive) {
  using Bits = IntegerOf<Real>;
  constexpr int kShift = kMantissaBits<Real>;
  constexpr auto kSeries = log2_series < kIsFloat<Real> ? 4 : 9 > ();
  constexpr Bits kOne = std::bit_cast<Bits>(Real{1});
  constexpr Bits kLowest = std::bit_cast<Bits>(Real(std::numbers::sqrt2 / 2));
  const Lanes<Bits> bits = bits_of(positive);
  const Lanes<Bits> biased = shifted_right<kShift>(bits + (kOne - kLowest));
  const Lanes<Real> mantissa = with_same_bits<Real>(bits - shifted_left<kShift>(biased) + kOne);
  const Lanes<Real> exponent = with_same_bits<Real>(biased + std::bit_cast<Bits>(kRounder<Real>)) -
                               (kRounder<Real> + Real(kOne >> kShift));
  const Lanes<Real> ratio = (mantissa - 1) / (mantissa + 1);
  return mul_add(ratio, polynomial(ratio * ratio, kSeries), exponent);
}

// In floats this is good to 1e-4, at half the cost. That is enough where no cancellation follows.
// A float's bits, read as a number, are its logarithm but for a smooth function of the mantissa.
template <class Real>
ITU_LIGHT_INLINE Lanes<Real> rough_log2_of(const Lanes<Real>& positive) {
  if constexpr (kIsFloat<Real>) {
    constexpr std::array kFit{-1.51285448F - 127, 3.07009039F, -2.12067471F, 0.645142174F,
                              -0.0816157771F};
    const Lanes<float> mantissa =
        with_same_bits<float>((bits_of(positive) & 0x007fffff) | 0x3f800000);
    return mul_add(as_float(bits_of(positive)), 0x1p-23F, polynomial(mantissa, kFit));
  } else {
    return log2_of(positive);
  }
}

// Uses a polynomial around the nearest whole power: Taylor's series, or for floats a shorter fit
// that is good to 2.7e-6, or with `IsFine` to 8e-8. The result must be a normal number.
template <bool IsFine = true, class Real>
ITU_LIGHT_INLINE Lanes<Real> exp2_of(const Lanes<Real>& power) {
  const Lanes<Real> shifted = power + kRounder<Real>;
  const Lanes<Real> fraction = power - (shifted - kRounder<Real>);
  Lanes<Real> rest;
  if constexpr (!kIsFloat<Real>) {
    constexpr auto kSeries = exp2_series<13, 0>();
    rest = polynomial(fraction, kSeries);
  } else if constexpr (IsFine) {
    rest = polynomial(fraction, std::array{1.00000007F, 0.693146967F, 0.240221197F, 0.0555071328F,
                                           0.0096755413F, 0.00132764714F});
  } else {
    rest = polynomial(fraction, std::array{0.999999261F, 0.693121815F, 0.240247448F, 0.0559178603F,
                                           0.00957010186F});
  }
  return with_same_bits<Real>(bits_of(rest) + shifted_left<kMantissaBits<Real>>(bits_of(shifted)));
}

template <class Real>
ITU_LIGHT_INLINE Lanes<Real> power_of(const Lanes<Real>& positive, double exponent) {
  return exp2_of(log2_of(positive) * exponent);
}

// Decodes or encodes any Curve that is a power law. The toe is the linear segment near black.
struct PowerLaw {
  double toe_end;
  double toe_slope;
  double in_offset;
  double in_gain;
  double exponent;
  double out_gain;
  double out_offset;

  // A curve without a toe gets a tiny flat one, which keeps the logarithm away from zero.
  static PowerLaw decoding(const Curve& c) {
    const bool toe = c.knee > 0;
    return {toe ? c.knee * c.slope : 1e-12,
            toe ? 1 / c.slope : 0,
            c.gain - 1,
            1 / c.gain,
            c.gamma,
            1,
            0};
  }
  static PowerLaw encoding(const Curve& c) {
    const bool toe = c.knee > 0;
    return {toe ? c.knee : 1e-30, toe ? c.slope : 0, 0, 1, 1 / c.gamma, c.gain, 1 - c.gain};
  }

  template <class Real>
  ITU_LIGHT_INLINE Lanes<Real> operator()(const Lanes<Real>& value) const {
    const Lanes<Real> size = magnitude(value);
    const Lanes<Real> curved =
        power_of((at_least(size, toe_end) + in_offset) * in_gain, exponent) * out_gain + out_offset;
    return with_sign_of(if_greater(Lanes<Real>{toe_end}, size, size * toe_slope, curved), value);
  }
};

struct LogDecoding {
  double octaves;
  ITU_LIGHT_INLINE Lanes<double> operator()(const Lanes<double>& value) const {
    return with_sign_of(
        if_greater(magnitude(value), 1e-12, exp2_of((magnitude(value) - 1) * octaves), 0), value);
  }
};

struct LogEncoding {
  double octaves;
  ITU_LIGHT_INLINE Lanes<double> operator()(const Lanes<double>& value) const {
    return with_sign_of(at_least(log2_of(magnitude(value) + 1e-30) / octaves + 1, 0), value);
  }
};

// BT.1886 is the usual case, and has forms of its own at half the cost. Each scales the bits of a
// float to guess an inverse root, then removes the guess's error with a polynomial: a fit over all
// values that the error can take, good to 2.3e-6 in decoding and 8e-6 in encoding.

ITU_LIGHT_INLINE Lanes<float> guess_inverse_root(const Lanes<float>& size, float degree,
                                                 std::int32_t bias) {
  return with_same_bits<float>(nearest(mul_add(as_float(bits_of(size)), -1 / degree, bias)));
}

// With r near x^(-1/5): x^2.4 = (x r)^3 (x r^5)^(-3/5). Without `Mirrors`, sub-black gives black.
template <bool Mirrors>
struct Bt1886Decoding {
  ITU_LIGHT_INLINE Lanes<float> operator()(const Lanes<float>& value) const {
    constexpr std::array kFit{2.84775533F, -4.20509238F, 3.80927232F, -1.79434242F, 0.342405635F};
    const Lanes<float> size = Mirrors ? magnitude(value) : at_least(value, 0);
    const Lanes<float> root = guess_inverse_root(size, 5, 0x4c2c49ba);
    const Lanes<float> scaled = (Mirrors ? value : size) * root;
    const Lanes<float> square = root * root;
    return scaled * scaled * scaled *
           polynomial((Mirrors ? magnitude(scaled) : scaled) * (square * square), kFit);
  }
};

// With s = sqrt(x), and r near s^(-1/6): x^(1/2.4) = s r (s r^6)^(-1/6).
ITU_LIGHT_INLINE Lanes<float> bt1886_signal_of(const Lanes<float>& positive) {
  constexpr std::array kFit{1.33198448F, -0.563597697F, 0.297964583F, -0.0663581201F};
  const Lanes<float> size = square_root(positive);
  const Lanes<float> root = guess_inverse_root(size, 6, 0x4a0e9d03);
  const Lanes<float> scaled = size * root;
  const Lanes<float> square = root * root;
  return scaled * polynomial(scaled * root * (square * square), kFit);
}

struct Bt1886Encoding {
  ITU_LIGHT_INLINE Lanes<float> operator()(const Lanes<float>& value) const {
    return with_sign_of(bt1886_signal_of(magnitude(value)), value);
  }
};

// HLG and PQ have no light below black.

struct HlgDecoding {
  template <class Real>
  ITU_LIGHT_INLINE Lanes<Real> operator()(const Lanes<Real>& value) const {
    constexpr double kOctaves = std::numbers::log2e / hlg::kA;
    constexpr double kLog2Of12 = 3.584962500721156;
    // The upper bound is beyond any code, and keeps a filter's overshoot from overflowing.
    const Lanes<Real> signal = within(value, 0, 4);
    const Lanes<Real> high =
        exp2_of(mul_add(signal, kOctaves, -hlg::kC * kOctaves - kLog2Of12)) + hlg::kB / 12;
    return if_greater(signal, 0.5, high, signal * signal * (1.0 / 3));
  }
};

// The result is at most the highest code of video data.
struct HlgEncoding {
  template <class Real>
  ITU_LIGHT_INLINE Lanes<Real> operator()(const Lanes<Real>& light) const {
    constexpr double kLnOf12 = 2.4849066497880004;
    const Lanes<Real> high = mul_add(rough_log2_of(magnitude(light - hlg::kB / 12)),
                                     hlg::kA * std::numbers::ln2, hlg::kC + hlg::kA * kLnOf12);
    return if_greater(light, 1.0 / 12, at_most(high, kHighestSignal), square_root(light * 3));
  }
};

inline constexpr double kPqPeak = pq::kPeak / kReferenceWhite;

// Both PQ curves are rearranged around the distance of a power from one, which keeps its precision
// where the printed forms cancel. Decoding has three steps, because as one its chain of dependent
// operations is longer than a processor looks ahead.
struct PqLogarithm {
  template <class Real>
  ITU_LIGHT_INLINE Lanes<Real> operator()(const Lanes<Real>& signal) const {
    return log2_of(within(signal, 1e-7, 1)) * (1 / pq::kM2);
  }
};

struct PqRatio {
  template <class Real>
  ITU_LIGHT_INLINE Lanes<Real> operator()(const Lanes<Real>& octaves) const {
    constexpr auto kSeries = exp2_series < kIsFloat<Real> ? 5 : 12, 1 > ();
    constexpr double kBlack = 1 - pq::kC1;
    const Lanes<Real> less_one = octaves * polynomial(octaves, kSeries);
    return at_least((less_one + kBlack) / mul_add(less_one, -pq::kC3, kBlack), 1e-5);
  }
};

struct PqLight {
  template <class Real>
  ITU_LIGHT_INLINE Lanes<Real> operator()(const Lanes<Real>& ratio) const {
    const Lanes<Real> cube = ratio * ratio * ratio;
    return cube * cube * kPqPeak * power_of(ratio, 1 / pq::kM1 - 6);
  }
};

struct PqEncoding {
  ITU_LIGHT_INLINE Lanes<double> operator()(const Lanes<double>& light) const {
    const Lanes<double> root =
        power_of(within(light * (1 / kPqPeak), kLeastLight * kLeastLight, 1), pq::kM1);
    return power_of((root - 1) * (1 - pq::kC1) / mul_add(root, pq::kC3, 1) + 1, pq::kM2);
  }
  // This is the fourth root of the signal, fitted to the logarithm of the light over the 40 octaves
  // below the peak. The signal is good to 4e-5, which is a thirtieth of a 10-bit code.
  ITU_LIGHT_INLINE Lanes<float> operator()(const Lanes<float>& light) const {
    constexpr std::array kFit{0.87294986F,     0.0272204744F,    -0.000829871798F, -3.88953654e-06F,
                              1.27251525e-06F, -4.36343567e-08F, -3.04549314e-09F, -3.647962e-11F};
    const Lanes<float> root =
        polynomial(rough_log2_of(within(light, kPqPeak * 0x1p-40, kPqPeak)), kFit);
    const Lanes<float> square = root * root;
    return square * square;
  }
};

}  // namespace ITU_LIGHT_NAMESPACE

#endif
