// The light kernels, written once. Everything is inlined, so a back end that calls these from its
// own functions gets them compiled for its own instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "engine/convert/light/curves.hpp"
#include "engine/convert/light/kernels.hpp"

namespace itu::light {

// Each step runs over a block that stays in the first-level cache. One long loop is slower: its
// chain of dependent operations is longer than a processor looks ahead.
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

// The three channels with those first that `matters`, and how many to work on: two or three.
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

// Where a colour lies on the edge of the new gamut, the terms of a row cancel, and the curve,
// vertical at zero, magnifies what rounding left. A negative margin marks such a pixel.
// Returns true if there is one. The encoding's square root is taken here, beside other work.
template <int Terms, bool TakesRoot, class Real>
[[gnu::always_inline]] inline bool mix_terms(const Vector3<Real>& row, const Vector3<int>& order,
                                             const Block<Real>& in, Strip<Real>& out,
                                             Strip<Real>& margins, std::size_t count) {
  constexpr Real kCancellation = 1024;
  const Vector3<Real> weights{row[order[0]], row[order[1]], row[order[2]]};
  const Lines3<const Real> lines{in[order[0]].data(), in[order[1]].data(), in[order[2]].data()};
  curves::BitsOf<Real> signs = 0;
  for (std::size_t x = 0; x < count; ++x) {
    const Real first = weights[0] * lines[0][x];
    const Real second = weights[1] * lines[1][x];
    const Real sum = Terms == 2 ? first + second : first + second + weights[2] * lines[2][x];
    out[x] = TakesRoot ? curves::SignedRoot{}(sum) : sum;
    if constexpr (curves::kIsFloat<Real>) {
      margins[x] = std::abs(sum) * kCancellation -
                   (Terms == 2 ? std::abs(first) : std::abs(first) + std::abs(second));
      signs |= std::bit_cast<curves::BitsOf<Real>>(margins[x]);
    }
  }
  return std::signbit(std::bit_cast<Real>(signs));
}

template <class Real>
[[gnu::always_inline]] inline bool mix_primaries(const LightMap& map, int channel,
                                                 const Block<Real>& in, Strip<Real>& out,
                                                 Strip<Real>& margins, std::size_t count) {
  const Vector3<Real> row = map.primaries.as<Real>()[channel];
  const Channels terms{[&](int c) { return row[c] != 0; }};
  if constexpr (curves::kIsFloat<Real>) {
    if (map.encode == kBt1886) {
      return terms.count == 2 ? mix_terms<2, true>(row, terms.order, in, out, margins, count)
                              : mix_terms<3, true>(row, terms.order, in, out, margins, count);
    }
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

template <int Terms, bool SparesGreys, class Real, class Out>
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
        !SparesGreys || std::abs(was[0][x] - was[1][x]) + std::abs(was[2][x] - was[1][x]) > 0;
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

// Under one curve a grey must not change. BT.1886's approximations err by far less than the step of
// a correction, so that holds unaided; the camera curve has a gap at its knee.
template <class Real, class Out>
[[gnu::always_inline]] inline void to_correction(const LightMap& map, const Block<Real>& before,
                                                 const Lines3<const Real>& after,
                                                 const Lines3<Out>& out, std::size_t count) {
  const Channels changed{[&](int c) { return !map.keeps(c); }};
  if (map.decode == map.encode && map.decode != kBt1886) {
    correct_terms<3, true>(map, changed.order, before, after, out, count);
  } else if (changed.count == 2) {
    correct_terms<2, false>(map, changed.order, before, after, out, count);
  } else {
    correct_terms<3, false>(map, changed.order, before, after, out, count);
  }
}

// The pixels of a block that floats cannot be trusted with. One may be listed up to three times.
struct Marks {
  std::array<std::uint8_t, 3 * kBlock> places;
  std::size_t count = 0;
};

// A pure power law commutes with scaling. So BT.1886 works on the ratios to green, which spares
// green's own curve, and scales the results back.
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

template <class Real, class T>
[[gnu::always_inline]] inline void correct_block(const LightMap& map, const Lines3<const T>& in,
                                                 const Lines3<T>& out, Marks& marks,
                                                 std::size_t count) {
  Block<Real> before;
  Block<Real> light;
  Block<Real> changed;
  to_signal(map, in, before, count);
  Strip<Real> scale;
  const bool in_ratios = curves::kIsFloat<Real> && map.decode == kBt1886 && map.encode == kBt1886;
  if constexpr (curves::kIsFloat<Real>) {
    if (in_ratios) decode_ratios(before, light, scale, count);
  }
  for (int c = 0; c < 3 && !in_ratios; ++c)
    apply_curve<Direction::decode>(map.decode, before[c], light[c], count);
  Lines3<const Real> after{};
  for (int c = 0; c < 3; ++c) {
    after[c] = map.keeps(c) ? before[c].data() : changed[c].data();
    if (map.keeps(c)) continue;
    Strip<Real> mixed;
    Strip<Real> margins;
    if (mix_primaries(map, c, light, mixed, margins, count)) {
      for (std::size_t x = 0; x < count; ++x) {
        if (margins[x] < 0) marks.places[marks.count++] = static_cast<std::uint8_t>(x);
      }
    }
    if constexpr (curves::kIsFloat<Real>) {
      if (in_ratios) encode_ratios(mixed, scale, changed[c], count);
    }
    if (!in_ratios) apply_curve<Direction::encode>(map.encode, mixed, changed[c], count);
  }
  to_correction(map, before, after, out, count);
}

template <class T>
[[gnu::always_inline]] inline Lines3<T> advanced(const Lines3<T>& lines, std::size_t by) {
  return {lines[0] + by, lines[1] + by, lines[2] + by};
}

// In doubles: for any depth.
template <class T>
[[gnu::always_inline]] inline void correct_precisely(const LightMap& map, const Lines3<const T>& in,
                                                     const Lines3<T>& out, std::size_t width) {
  Marks none;
  for (std::size_t x = 0; x < width; x += kBlock) {
    correct_block<double>(map, advanced(in, x), advanced(out, x), none,
                          std::min(kBlock, width - x));
  }
}

// Gathers the marked pixels, so that even a flat colour on the gamut's edge runs in vectors.
[[gnu::always_inline]] inline void redo_marked(const LightMap& map, const Lines3<const Sample>& in,
                                               const Lines3<Sample>& out, const Marks& marks) {
  Vector3<std::array<Sample, 3 * kBlock>> pixels;
  Vector3<std::array<Sample, 3 * kBlock>> redone;
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < marks.count; ++i) pixels[c][i] = in[c][marks.places[i]];
  }
  correct_precisely<Sample>(map, {pixels[0].data(), pixels[1].data(), pixels[2].data()},
                            {redone[0].data(), redone[1].data(), redone[2].data()}, marks.count);
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < marks.count; ++i) out[c][marks.places[i]] = redone[c][i];
  }
}

// In floats, and in doubles where floats will not do: for results of up to 10 bits.
[[gnu::always_inline]] inline void correct_quickly(const LightMap& map,
                                                   const Lines3<const Sample>& in,
                                                   const Lines3<Sample>& out, std::size_t width) {
  for (std::size_t x = 0; x < width; x += kBlock) {
    Marks marks;
    correct_block<float>(map, advanced(in, x), advanced(out, x), marks,
                         std::min(kBlock, width - x));
    if (marks.count > 0) redo_marked(map, advanced(in, x), advanced(out, x), marks);
  }
}

}  // namespace itu::light
