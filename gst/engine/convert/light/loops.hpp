// The light kernels, written once as plain loops. Everything is inlined, so each back end gets them
// compiled for its own instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "engine/convert/light/curves.hpp"
#include "engine/convert/light/kernels.hpp"

namespace itu::light {

// Each step runs over a block of this many pixels, which stays in the first-level cache. One long
// loop is slower, because its chain of dependent operations is longer than a processor looks ahead.
inline constexpr std::size_t kBlock = 256;

template <class Real>
struct alignas(64) Strip : std::array<Real, kBlock> {};
template <class Real>
using Block = std::array<Strip<Real>, 3>;

template <class Real, class Function>
[[gnu::always_inline]] inline void apply(Function function, const Strip<Real>& in, Strip<Real>& out,
                                         std::size_t count) {
#pragma GCC unroll 4
  for (std::size_t x = 0; x < count; ++x) out[x] = function(in[x]);
}

enum class Direction { decode, encode };

template <Direction Way, class Real>
[[gnu::always_inline]] inline void apply_curve(const Curve& curve, const Strip<Real>& in,
                                               Strip<Real>& out, std::size_t count) {
  using namespace curves;
  constexpr bool kDecode = Way == Direction::decode;
  if constexpr (kIsFloat<Real>) {
    using Fast = std::conditional_t<kDecode, Bt1886Decoding, Bt1886EncodingOfRoot>;
    if (curve == kBt1886) return apply(Fast{}, in, out, count);
  }
  if (curve == kLinear) {
    std::copy_n(in.begin(), count, out.begin());
  } else if (curve.decades > 0) {
    using Logarithm = std::conditional_t<kDecode, LogDecoding<Real>, LogEncoding<Real>>;
    apply(Logarithm{Real(curve.decades * std::numbers::ln10 * std::numbers::log2e)}, in, out,
          count);
  } else {
    apply(kDecode ? PowerLaw<Real>::decoding(curve) : PowerLaw<Real>::encoding(curve), in, out,
          count);
  }
}

template <class Real, class In>
[[gnu::always_inline]] inline void to_signal(const LightMap& map, const Lines3<const In>& in,
                                             Block<Real>& signal, std::size_t count) {
  const auto m = map.to_signal.as<Real>();
  if (map.input_is_rgb) {
    for (int c = 0; c < 3; ++c) {
      const auto black = Real(map.black[c]);
      for (std::size_t x = 0; x < count; ++x) signal[c][x] = (Real(in[c][x]) - black) * m[c][c];
    }
    return;
  }
  const auto black = Real(map.black[0]);
  for (std::size_t x = 0; x < count; ++x) {
    const Real luma = (Real(in[0][x]) - black) * m[0][0];
    const auto cb = Real(in[1][x]);
    const auto cr = Real(in[2][x]);
    signal[0][x] = luma + m[0][2] * cr;
    signal[1][x] = luma + m[1][1] * cb + m[1][2] * cr;
    signal[2][x] = luma + m[2][1] * cb;
  }
}

// Orders the three channels so that one which does not matter comes last and can be skipped.
// Primaries that two sets share leave zeros in the matrix, which need no work.
struct Channels {
  Vector3<int> order{0, 1, 2};
  int count = 3;

  template <class Test>
  explicit Channels(Test matters) {
    for (int c = 0; c < 3 && count == 3; ++c) {
      if (!matters(c)) {
        std::swap(order[c], order[2]);
        count = 2;
      }
    }
  }
};

// Where a colour lies on the edge of the new gamut, the terms of a row cancel. The curve is
// vertical at zero, so it magnifies the rounding error of floats. A negative margin marks such a
// pixel, and the result is true if there is one. BT.1886's encoding needs a square root, which is
// cheapest here.
template <int Terms, bool TakesRoot>
[[gnu::always_inline]] inline bool mix_terms(const Vector3<float>& row, const Vector3<int>& order,
                                             const Block<float>& in, Strip<float>& out,
                                             Strip<float>& margins, std::size_t count) {
  constexpr float kCancellation = 1024;
  const Vector3<float> weights{row[order[0]], row[order[1]], row[order[2]]};
  const Lines3<const float> lines{in[order[0]].data(), in[order[1]].data(), in[order[2]].data()};
  curves::BitsOf<float> signs = 0;
  for (std::size_t x = 0; x < count; ++x) {
    const float first = weights[0] * lines[0][x];
    const float second = weights[1] * lines[1][x];
    const float sum = Terms == 2 ? first + second : first + second + weights[2] * lines[2][x];
    out[x] = TakesRoot ? curves::SignedRoot{}(sum) : sum;
    margins[x] = std::abs(sum) * kCancellation -
                 (Terms == 2 ? std::abs(first) : std::abs(first) + std::abs(second));
    signs |= std::bit_cast<curves::BitsOf<float>>(margins[x]);
  }
  return std::signbit(std::bit_cast<float>(signs));
}

[[gnu::always_inline]] inline bool mix_primaries(const GamutConversion& conversion, int channel,
                                                 const Block<float>& in, Strip<float>& out,
                                                 Strip<float>& margins, std::size_t count) {
  const Vector3<float> row = conversion.matrix.as<float>()[channel];
  const Channels terms{[&](int c) { return row[c] != 0; }};
  if (conversion.encode == kBt1886) {
    return terms.count == 2 ? mix_terms<2, true>(row, terms.order, in, out, margins, count)
                            : mix_terms<3, true>(row, terms.order, in, out, margins, count);
  }
  return mix_terms<3, false>(row, terms.order, in, out, margins, count);
}

template <class Out, class Real>
[[gnu::always_inline]] inline Out nearest(Real value) {
  const Real shifted = value + curves::kRounder<Real>;
  if constexpr (std::is_same_v<Out, Sample>) {
    return static_cast<Sample>(std::bit_cast<curves::BitsOf<Real>>(shifted));
  } else {
    return shifted - curves::kRounder<Real>;
  }
}

template <int Terms, bool KeepsGreys, class Real, class Out>
[[gnu::always_inline]] inline void correct_terms(const LightMap& map, const Vector3<int>& order,
                                                 const Block<Real>& before,
                                                 const Lines3<const Real>& after,
                                                 const Lines3<Out>& out, std::size_t count) {
  Matrix3<Real> m;
  for (int i = 0; i < 9; ++i) m[i / 3][i % 3] = Real(map.to_correction[i / 3][order[i % 3]]);
  const Lines3<const Real> was{before[order[0]].data(), before[order[1]].data(),
                               before[order[2]].data()};
  const Lines3<const Real> now{after[order[0]], after[order[1]], after[order[2]]};
  Out* __restrict first = out[0];
  Out* __restrict second = out[1];
  Out* __restrict third = out[2];
  for (std::size_t x = 0; x < count; ++x) {
    const bool changes =
        !KeepsGreys || std::abs(was[0][x] - was[1][x]) + std::abs(was[2][x] - was[1][x]) > 0;
    const Real a = curves::kept(changes, was[0][x] - now[0][x]);
    const Real b = curves::kept(changes, was[1][x] - now[1][x]);
    const Real c = curves::kept(changes, was[2][x] - now[2][x]);
    const auto weighed = [&](const Vector3<Real>& row) {
      return nearest<Out>(Terms == 2 ? row[0] * a + row[1] * b
                                     : row[0] * a + row[1] * b + row[2] * c);
    };
    first[x] = weighed(m[0]);
    second[x] = weighed(m[1]);
    third[x] = weighed(m[2]);
  }
}

// If both curves are the same, a grey must not change. The approximations of BT.1886 are accurate
// to far less than the step of a correction, so they need no help. The camera curve has a gap at
// its knee, so greys are tested for.
template <class Real, class Out>
[[gnu::always_inline]] inline void to_correction(const LightMap& map, const Block<Real>& before,
                                                 const Lines3<const Real>& after,
                                                 const Lines3<Out>& out, std::size_t count) {
  const Channels changed{[&](int c) { return !map.keeps(c); }};
  const std::optional<GamutConversion>& folded = map.gamut_conversion;
  if (folded && folded->decode == folded->encode && folded->decode != kBt1886) {
    correct_terms<3, true>(map, changed.order, before, after, out, count);
  } else if (changed.count == 2) {
    correct_terms<2, false>(map, changed.order, before, after, out, count);
  } else {
    correct_terms<3, false>(map, changed.order, before, after, out, count);
  }
}

// The pixels of a block that floats cannot be trusted with. One may be listed up to three times.
struct UncertainPixels {
  std::array<std::uint8_t, 3 * kBlock> places;
  std::size_t count = 0;
};

// A pure power law commutes with scaling. BT.1886 can therefore work on the ratios to green and
// scale the results back, which saves one of the three curves.
[[gnu::always_inline]] inline void decode_ratios(const Block<float>& signal, Block<float>& light,
                                                 Strip<float>& scale, std::size_t count) {
  Strip<float> inverse;
  for (std::size_t x = 0; x < count; ++x) {
    scale[x] = std::copysign(std::abs(signal[1][x]) + 1e-10F, signal[1][x]);
    inverse[x] = 1 / scale[x];
    light[1][x] = 1;
  }
  for (const int c : {0, 2}) {
#pragma GCC unroll 4
    for (std::size_t x = 0; x < count; ++x)
      light[c][x] = curves::Bt1886Decoding{}(signal[c][x] * inverse[x]);
  }
}

[[gnu::always_inline]] inline void encode_ratios(const Strip<float>& roots,
                                                 const Strip<float>& scale, Strip<float>& signal,
                                                 std::size_t count) {
#pragma GCC unroll 4
  for (std::size_t x = 0; x < count; ++x)
    signal[x] = curves::Bt1886EncodingOfRoot{}(roots[x]) * scale[x];
}

// Runs a GamutConversion as one step, in floats.
[[gnu::always_inline]] inline void correct_block(const LightMap& map,
                                                 const Lines3<const Sample>& in,
                                                 const Lines3<Sample>& out,
                                                 UncertainPixels& uncertain, std::size_t count) {
  const GamutConversion& conversion = *map.gamut_conversion;
  Block<float> before;
  Block<float> light;
  Block<float> changed;
  to_signal(map, in, before, count);
  Strip<float> scale;
  const bool in_ratios = conversion.decode == kBt1886 && conversion.encode == kBt1886;
  if (in_ratios) decode_ratios(before, light, scale, count);
  for (int c = 0; c < 3 && !in_ratios; ++c)
    apply_curve<Direction::decode>(conversion.decode, before[c], light[c], count);
  Lines3<const float> after{};
  for (int c = 0; c < 3; ++c) {
    after[c] = conversion.keeps(c) ? before[c].data() : changed[c].data();
    if (conversion.keeps(c)) continue;
    Strip<float> mixed;
    Strip<float> margins;
    if (mix_primaries(conversion, c, light, mixed, margins, count)) {
      for (std::size_t x = 0; x < count; ++x) {
        if (margins[x] < 0) uncertain.places[uncertain.count++] = static_cast<std::uint8_t>(x);
      }
    }
    if (in_ratios) {
      encode_ratios(mixed, scale, changed[c], count);
    } else {
      apply_curve<Direction::encode>(conversion.encode, mixed, changed[c], count);
    }
  }
  to_correction(map, before, after, out, count);
}

// Runs the operations of the path one after another. Each writes to the other block of `scratch`.
// A channel that the path keeps is only decoded, because the matrix needs its light.
[[gnu::always_inline]] inline Lines3<const double> run_operations(
    const LightMap& map, const Block<double>& before, std::array<Block<double>, 2>& scratch,
    std::size_t count) {
  const Block<double>* in = &before;
  for (const LightOperation& operation : map.path) {
    Block<double>& out = scratch[in == scratch.data() ? 1 : 0];
    for (int c = 0; c < 3; ++c) {
      if (const auto* decode = std::get_if<DecodeCurve>(&operation)) {
        apply_curve<Direction::decode>(decode->curve, (*in)[c], out[c], count);
      } else if (map.keeps(c)) {
        continue;
      } else if (const auto* gamut = std::get_if<GamutMatrix>(&operation)) {
        const Vector3<double> row = gamut->matrix[c];
        for (std::size_t x = 0; x < count; ++x)
          out[c][x] = row[0] * (*in)[0][x] + row[1] * (*in)[1][x] + row[2] * (*in)[2][x];
      } else if (const auto* encode = std::get_if<EncodeCurve>(&operation)) {
        apply_curve<Direction::encode>(encode->curve, (*in)[c], out[c], count);
      }
    }
    in = &out;
  }
  const auto result = [&](int c) { return (map.keeps(c) ? before : *in)[c].data(); };
  return {result(0), result(1), result(2)};
}

template <class T>
[[gnu::always_inline]] inline Lines3<T> advanced(const Lines3<T>& lines, std::size_t by) {
  return {lines[0] + by, lines[1] + by, lines[2] + by};
}

// Works in doubles, for any depth.
template <class T>
[[gnu::always_inline]] inline void correct_in_doubles(const LightMap& map,
                                                      const Lines3<const T>& in,
                                                      const Lines3<T>& out, std::size_t width) {
  Block<double> before;
  std::array<Block<double>, 2> scratch;
  for (std::size_t x = 0; x < width; x += kBlock) {
    const std::size_t count = std::min(kBlock, width - x);
    to_signal(map, advanced(in, x), before, count);
    to_correction(map, before, run_operations(map, before, scratch, count), advanced(out, x),
                  count);
  }
}

// Gathers the uncertain pixels, so that even a flat colour on the edge of the gamut runs in
// vectors.
[[gnu::always_inline]] inline void redo_in_doubles(const LightMap& map,
                                                   const Lines3<const Sample>& in,
                                                   const Lines3<Sample>& out,
                                                   const UncertainPixels& uncertain) {
  Vector3<std::array<Sample, 3 * kBlock>> pixels;
  Vector3<std::array<Sample, 3 * kBlock>> redone;
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < uncertain.count; ++i) pixels[c][i] = in[c][uncertain.places[i]];
  }
  correct_in_doubles<Sample>(map, {pixels[0].data(), pixels[1].data(), pixels[2].data()},
                             {redone[0].data(), redone[1].data(), redone[2].data()},
                             uncertain.count);
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < uncertain.count; ++i) out[c][uncertain.places[i]] = redone[c][i];
  }
}

// Works in floats, and repeats the uncertain pixels in doubles. It serves results of up to 10 bits.
[[gnu::always_inline]] inline void correct_in_floats(const LightMap& map,
                                                     const Lines3<const Sample>& in,
                                                     const Lines3<Sample>& out, std::size_t width) {
  for (std::size_t x = 0; x < width; x += kBlock) {
    UncertainPixels uncertain;
    correct_block(map, advanced(in, x), advanced(out, x), uncertain, std::min(kBlock, width - x));
    if (uncertain.count > 0) redo_in_doubles(map, advanced(in, x), advanced(out, x), uncertain);
  }
}

}  // namespace itu::light
