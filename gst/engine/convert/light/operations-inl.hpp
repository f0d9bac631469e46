// A loop for each operation on light. Each changes a block in place.
#if defined(ITU_LIGHT_OPERATIONS) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_LIGHT_OPERATIONS
#undef ITU_LIGHT_OPERATIONS
#else
#define ITU_LIGHT_OPERATIONS
#endif

#include <algorithm>

#include "engine/convert/light/curves-inl.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/convert/light/table_loops.hpp"

namespace ITU_LIGHT_NAMESPACE {  // NOLINT(modernize-concat-nested-namespaces)

// A block, and the ways in which operations step through it.
template <class Real>
class Pixels {
 public:
  static constexpr std::size_t kStep = Lanes<Real>::kCount;

  ITU_LIGHT_INLINE explicit Pixels(PixelBlock<Real>& whole) : block{whole}, count{whole.count()} {}

  [[nodiscard]] ITU_LIGHT_INLINE Lanes<Real> get(int channel, std::size_t x) const {
    return load(&block.channels[channel][x]);
  }
  ITU_LIGHT_INLINE void set(int channel, std::size_t x, const Lanes<Real>& value) {
    store(value, &block.channels[channel][x]);
  }

  template <class Function>
  ITU_LIGHT_INLINE void change_each_channel(const Function function) {
    for (int c = 0; c < 3; ++c) {
      for (std::size_t x = 0; x < count; x += kStep) set(c, x, function(get(c, x)));
    }
  }

  [[nodiscard]] ITU_LIGHT_INLINE Lanes<Real> weighed(const Vector3<Real>& weights, std::size_t x,
                                                     Real offset) const {
    return mul_add(get(0, x), weights[0],
                   mul_add(get(1, x), weights[1], mul_add(get(2, x), weights[2], offset)));
  }
  [[nodiscard]] ITU_LIGHT_INLINE Lanes<Real> largest(std::size_t x, Real least) const {
    return at_least(at_least(get(0, x), get(1, x)), at_least(get(2, x), least));
  }
  [[nodiscard]] ITU_LIGHT_INLINE Lanes<Real> smallest(std::size_t x, Real most) const {
    return at_most(at_most(get(0, x), get(1, x)), at_most(get(2, x), most));
  }
  ITU_LIGHT_INLINE void multiply(std::size_t x, const Lanes<Real>& gain) {
#pragma GCC unroll 3
    for (int c = 0; c < 3; ++c) set(c, x, get(c, x) * gain);
  }

  // An operation calls this once before it lowers any margin.
  ITU_LIGHT_INLINE void start_margins() {
    for (std::size_t x = 0; kIsFloat<Real> && !has_margins_ && x < count; x += kStep)
      store(Lanes<Real>{0}, &block.margins[x]);
    has_margins_ = kIsFloat<Real>;
  }
  ITU_LIGHT_INLINE void lower_margin(std::size_t x, const Lanes<Real>& margin) {
    if constexpr (kIsFloat<Real>)
      store(at_most(margin, load(&block.margins[x])), &block.margins[x]);
  }
  [[nodiscard]] ITU_LIGHT_INLINE bool has_negative_margin() const {
    IntegerOf<Real> signs = 0;
    for (std::size_t x = 0; x < (has_margins_ ? count : 0); ++x)
      signs |= std::bit_cast<IntegerOf<Real>>(block.margins[x]);
    return signs < 0;
  }

  PixelBlock<Real>& block;
  const std::size_t count;

 private:
  bool has_margins_ = false;
};

template <class Real>
ITU_LIGHT_INLINE Vector3<Real> narrowed(const Vector3<double>& values) {
  return {Real(values[0]), Real(values[1]), Real(values[2])};
}

template <class Real>
ITU_LIGHT_INLINE void run(const Limit& limit, Pixels<Real>& pixels) {
  const auto low = Real(limit.low);
  const auto high = Real(limit.high);
  for (int c = 0; c < 3; ++c) {
    for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
      pixels.set(c, x, within(pixels.get(c, x), low, high));
  }
}

template <class Real>
ITU_LIGHT_INLINE void run(const Scale& scale, Pixels<Real>& pixels) {
  const auto gain = Real(scale.gain);
  const auto offset = Real(scale.offset);
  for (int c = 0; c < 3; ++c) {
    for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
      pixels.set(c, x, mul_add(pixels.get(c, x), gain, offset));
  }
}

inline constexpr double kOctavesPerDecade = std::numbers::ln10 * std::numbers::log2e;

template <class Real>
ITU_LIGHT_INLINE void run(const DecodeCurve& decode, Pixels<Real>& pixels) {
  if constexpr (kIsFloat<Real>) {
    if (decode.curve == kBt1886 && decode.clips_sub_black)
      return pixels.change_each_channel(Bt1886Decoding<false>{});
  }
  if (decode.clips_sub_black) run(Limit{}, pixels);
  if constexpr (!kIsFloat<Real>) {
    if (decode.curve.decades > 0)
      return pixels.change_each_channel(LogDecoding{decode.curve.decades * kOctavesPerDecade});
  } else if (decode.curve == kBt1886) {
    return pixels.change_each_channel(Bt1886Decoding<true>{});
  }
  pixels.change_each_channel(PowerLaw::decoding(decode.curve));
}

template <class Real>
ITU_LIGHT_INLINE void run(const EncodeCurve& encode, Pixels<Real>& pixels) {
  if constexpr (!kIsFloat<Real>) {
    if (encode.curve.decades > 0)
      return pixels.change_each_channel(LogEncoding{encode.curve.decades * kOctavesPerDecade});
  } else if (encode.curve == kBt1886) {
    return pixels.change_each_channel(Bt1886Encoding{});
  }
  pixels.change_each_channel(PowerLaw::encoding(encode.curve));
}

template <class Real>
ITU_LIGHT_INLINE void run(DecodeHlg /*operation*/, Pixels<Real>& pixels) {
  pixels.change_each_channel(HlgDecoding{});
}
template <class Real>
ITU_LIGHT_INLINE void run(EncodeHlg /*operation*/, Pixels<Real>& pixels) {
  pixels.change_each_channel(HlgEncoding{});
}
template <class Real>
ITU_LIGHT_INLINE void run(DecodePq /*operation*/, Pixels<Real>& pixels) {
  pixels.change_each_channel(PqLogarithm{});
  pixels.change_each_channel(PqRatio{});
  pixels.change_each_channel(PqLight{});
}
template <class Real>
ITU_LIGHT_INLINE void run(EncodePq /*operation*/, Pixels<Real>& pixels) {
  pixels.change_each_channel(PqEncoding{});
}

// Where a colour lies on the edge of the new gamut, the terms of a row cancel. A curve is vertical
// at zero, so it magnifies the rounding error of floats. These say how much larger than their sum
// the terms may be: before BT.1886's curve, and before any other, of which PQ's is the steepest.
inline constexpr float kCancellationForBt1886 = 4096;
inline constexpr float kCancellation = 1024;

template <GamutClip Clip, class Real>
ITU_LIGHT_INLINE void multiply_with_margins(const Matrix3<Real> m, Pixels<Real>& pixels) {
  pixels.start_margins();
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<Real> red = pixels.weighed(m[0], x, 0);
    const Lanes<Real> green = pixels.weighed(m[1], x, 0);
    const Lanes<Real> blue = pixels.weighed(m[2], x, 0);
    const Lanes<Real> least = at_most(at_most(magnitude(red), magnitude(green)), magnitude(blue));
    // No term that cancels is much larger than the largest channel.
    if constexpr (Clip == GamutClip::to_black) {
      pixels.lower_margin(
          x,
          mul_add(least, kCancellation,
                  at_least(at_least(pixels.get(0, x), pixels.get(1, x)), pixels.get(2, x)) * -1));
      pixels.set(0, x, at_least(red, 0));
      pixels.set(1, x, at_least(green, 0));
      pixels.set(2, x, at_least(blue, 0));
    } else {
      const Lanes<Real> low = pixels.smallest(x, 0);
      const Lanes<Real> high = pixels.largest(x, 0);
      pixels.lower_margin(x, mul_add(least, kCancellation, low - high));
      const bool clips = Clip == GamutClip::to_own_range;
      pixels.set(0, x, clips ? within(red, low, at_least(high, 1)) : red);
      pixels.set(1, x, clips ? within(green, low, at_least(high, 1)) : green);
      pixels.set(2, x, clips ? within(blue, low, at_least(high, 1)) : blue);
    }
  }
}

template <class Real>
ITU_LIGHT_INLINE void run(const GamutMatrix& gamut, Pixels<Real>& pixels) {
  const auto m = gamut.matrix.as<Real>();
  if (gamut.clip == GamutClip::to_black)
    return multiply_with_margins<GamutClip::to_black>(m, pixels);
  if (gamut.clip == GamutClip::to_own_range)
    return multiply_with_margins<GamutClip::to_own_range>(m, pixels);
  if (gamut.may_cancel) return multiply_with_margins<GamutClip::none>(m, pixels);
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<Real> red = pixels.weighed(m[0], x, 0);
    const Lanes<Real> green = pixels.weighed(m[1], x, 0);
    pixels.set(2, x, pixels.weighed(m[2], x, 0));
    pixels.set(0, x, red);
    pixels.set(1, x, green);
  }
}

ITU_LIGHT_INLINE void run(const Bt1886Gamut& whole, Pixels<double>& pixels) {
  run(DecodeCurve{kBt1886}, pixels);
  run(whole.gamut, pixels);
  run(EncodeCurve{kBt1886}, pixels);
}

// A pure power law commutes with scaling. So this works on the ratios to green and scales the
// results back, which saves one of the three decodings.
template <bool Clips>
ITU_LIGHT_INLINE void convert_ratios(const Matrix3<double>& matrix, Pixels<float>& pixels) {
  PixelStrip<float> scale;
  PixelStrip<float> low;
  PixelStrip<float> high;
  std::array<PixelStrip<float>, 2> ratios;
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    if constexpr (Clips) {
      store(pixels.smallest(x, 0), &low[x]);
      store(pixels.largest(x, 1), &high[x]);
    }
    const Lanes<float> green = with_sign_of(magnitude(pixels.get(1, x)) + 1e-10F, pixels.get(1, x));
    const Lanes<float> inverse = Lanes<float>{1} / green;
    store(green, &scale[x]);
    store(pixels.get(0, x) * inverse, &ratios[0][x]);
    store(pixels.get(2, x) * inverse, &ratios[1][x]);
  }
  for (PixelStrip<float>& ratio : ratios) {
    for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
      store(Bt1886Decoding<true>{}(load(&ratio[x])), &ratio[x]);
  }
  pixels.start_margins();
  for (int c = 0; c < 3; ++c) {
    // Primaries that two sets share leave a channel as it is.
    if (matrix[c] == Matrix3<double>::identity()[c]) continue;
    const Vector3<float> row = narrowed<float>(matrix[c]);
    for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
      const Lanes<float> red = load(&ratios[0][x]);
      const Lanes<float> sum = mul_add(load(&ratios[1][x]), row[2], mul_add(red, row[0], row[1]));
      pixels.set(c, x, sum);
      pixels.lower_margin(
          x, mul_add(magnitude(red), -std::abs(row[0]),
                     mul_add(magnitude(sum), kCancellationForBt1886, -std::abs(row[1]))));
    }
    for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
      const Lanes<float> signal = Bt1886Encoding{}(pixels.get(c, x)) * load(&scale[x]);
      pixels.set(c, x, Clips ? within(signal, load(&low[x]), load(&high[x])) : signal);
    }
  }
}

ITU_LIGHT_INLINE void run(const Bt1886Gamut& whole, Pixels<float>& pixels) {
  if (whole.gamut.clip == GamutClip::to_own_range)
    return convert_ratios<true>(whole.gamut.matrix, pixels);
  convert_ratios<false>(whole.gamut.matrix, pixels);
}

template <class Real>
ITU_LIGHT_INLINE void run(const HlgOotf& ootf, Pixels<Real>& pixels) {
  const Vector3<Real> weights = narrowed<Real>(ootf.weights);
  const auto exponent = Real(ootf.exponent);
  const auto octaves = Real(ootf.gain_in_octaves);
  PixelStrip<Real> powers;
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
    store(mul_add(rough_log2_of(pixels.weighed(weights, x, Real(kLeastLight))), exponent, octaves),
          &powers[x]);
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
    pixels.multiply(x, exp2_of<false>(load(&powers[x])));
}

ITU_LIGHT_INLINE void run(const Eetf& eetf, Pixels<double>& pixels) {
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<double> largest = pixels.largest(x, kLeastLight);
    const Lanes<double> signal = PqEncoding{}(largest);
    const Lanes<double> mapped =
        polynomial(within((signal - eetf.cubic[0]) * eetf.per_signal, 0, 1), eetf.cubic);
    pixels.multiply(x, if_greater(signal, eetf.cubic[0],
                                  PqLight{}(PqRatio{}(PqLogarithm{}(mapped))) / largest, 1));
  }
}

// Below the knee, the fit gives the knee's own light, and so a ratio above one.
ITU_LIGHT_INLINE void run(const Eetf& eetf, Pixels<float>& pixels) {
  const Eetf::Fit fit = eetf.fit;
  PixelStrip<float> largest;
  PixelStrip<float> places;
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<float> light = pixels.largest(x, static_cast<float>(kLeastLight));
    store(light, &largest[x]);
    store(within(rough_log2_of(light) - fit.middle, -fit.reach, fit.reach), &places[x]);
  }
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep)
    pixels.multiply(x, at_most(polynomial(load(&places[x]), fit.light) / load(&largest[x]), 1));
}

template <class Real>
inline constexpr Vector3<Real> kBt2020Weights{Real(0.2627), Real(0.6780), Real(0.0593)};

template <class Real>
ITU_LIGHT_INLINE void run(Bt2446MethodA /*operation*/, Pixels<Real>& pixels) {
  // These are 1 + 32 (L / 10000)^(1 / 2.4), for 1000 and for 100 cd/m2, and their logarithms.
  constexpr double kHdr = 13.25979791858332;
  constexpr double kSdr = 5.696957656390622;
  constexpr double kHdrOctaves = 3.728986883604887;
  constexpr double kSdrOctaves = 2.510191683171479;
  constexpr double kJoint = 0.7399;
  pixels.start_margins();
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<Real> luma = pixels.weighed(kBt2020Weights<Real>, x, 0);
    // So close to black, the curve is a straight line.
    const Lanes<Real> curved = at_least(luma, kIsFloat<Real> ? 1e-3 : 1e-8);
    const Lanes<Real> p = log2_of(mul_add(curved, kHdr - 1, 1)) * (1 / kHdrOctaves);
    const Lanes<Real> upper = if_greater(p, 0.9909, mul_add(p, 0.5, 0.5),
                                         polynomial(p, std::array{-0.6302, 2.7811, -1.1510}));
    const Lanes<Real> ratio =
        (exp2_of(if_greater(p, kJoint, upper, p * 1.0770) * kSdrOctaves) - 1) /
        (curved * (kSdr - 1));
    // The printed pieces miss each other by most of a code at their first joint.
    pixels.lower_margin(x, magnitude(p - kJoint) - 2e-5);
    const Lanes<Real> chroma_gain = ratio * (1 / 1.1);
    const Lanes<Real> new_luma =
        ratio * luma - at_least((pixels.get(0, x) - luma) * chroma_gain * (0.1 / 1.4746), 0);
    for (int c = 0; c < 3; ++c)
      pixels.set(c, x, mul_add(pixels.get(c, x) - luma, chroma_gain, new_luma));
  }
}

template <class Real>
ITU_LIGHT_INLINE void run(Bt2446MethodC /*operation*/, Pixels<Real>& pixels) {
  // The method's figures are in cd/m2, with SDR's white at 100.
  constexpr double kK1 = 0.83802;
  constexpr double kK2 = 15.09968;
  constexpr double kK3 = 0.74204;
  constexpr double kK4 = 78.99439;
  constexpr double kInflection = 58.535 / kK1 / kReferenceWhite;
  for (std::size_t x = 0; x < pixels.count; x += pixels.kStep) {
    const Lanes<Real> luminance = pixels.weighed(kBt2020Weights<Real>, x, Real(kLeastLight));
    const Lanes<Real> octaves = log2_of(at_least(luminance * (1 / kInflection), 1) - kK3);
    const Lanes<Real> curved =
        mul_add(octaves, kK2 * std::numbers::ln2 / 100, kK4 / 100) / luminance;
    pixels.multiply(x, if_greater(luminance, kInflection, curved, kK1 * kReferenceWhite / 100));
  }
}

template <class Real>
ITU_LIGHT_INLINE void run(const TableCurves& part, Pixels<Real>& pixels) {
  apply_curves(part.table->curves, pixels.block);
}
template <class Real>
ITU_LIGHT_INLINE void run(const TableCube& part, Pixels<Real>& pixels) {
  apply_cube(part.table->cube, part.interpolation, pixels.block);
}

}  // namespace ITU_LIGHT_NAMESPACE

#endif
