// The light kernels, written once. Everything is inlined, so a back end that calls these from its
// own functions gets them compiled for its own instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "kernels/light_curves.hpp"
#include "kernels/light_map.hpp"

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
  for (std::size_t x = 0; x < count; ++x) out[x] = function(in[x]);
}

enum class Direction { decode, encode };

template <Direction Way, class Real>
[[gnu::always_inline]] inline void apply_curve(const Curve& curve, const Strip<Real>& in,
                                               Strip<Real>& out, std::size_t count) {
  using namespace curves;
  constexpr bool kDecode = Way == Direction::decode;
  if constexpr (kIsFloat<Real>) {
    using Fast = std::conditional_t<kDecode, Bt1886Decoding, Bt1886Encoding>;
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

template <class Real>
[[gnu::always_inline]] inline Real dot(const Vector3<Real>& row, Real a, Real b, Real c) {
  return row[0] * a + row[1] * b + row[2] * c;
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

// Where a colour lies on the edge of the new gamut, the terms of a row cancel, and the curve,
// vertical at zero, magnifies what rounding left. A negative margin marks such a pixel.
// Returns true if there is one.
template <class Real>
[[gnu::always_inline]] inline bool mix_primaries(const Vector3<Real>& row, const Block<Real>& in,
                                                 Strip<Real>& out, Strip<Real>& margins,
                                                 std::size_t count) {
  constexpr Real kCancellation = 1024;
  curves::BitsOf<Real> signs = 0;
  for (std::size_t x = 0; x < count; ++x) {
    const Real red = row[0] * in[0][x];
    const Real green = row[1] * in[1][x];
    const Real sum = red + green + row[2] * in[2][x];
    out[x] = sum;
    if constexpr (curves::kIsFloat<Real>) {
      margins[x] = std::abs(sum) * kCancellation - (std::abs(red) + std::abs(green));
      signs |= std::bit_cast<curves::BitsOf<Real>>(margins[x]);
    }
  }
  return std::signbit(std::bit_cast<Real>(signs));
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

template <class Real, class Out>
[[gnu::always_inline]] inline void to_correction(const LightMap& map, const Block<Real>& before,
                                                 const Lines3<const Real>& after,
                                                 const Lines3<Out>& out, std::size_t count) {
  const auto matrix = map.to_correction.as<Real>();
  // Under one curve a grey does not change, whatever the approximations say.
  const Real grey_spread = map.decode == map.encode ? 0 : -1;
  Out* __restrict first = out[0];
  Out* __restrict second = out[1];
  Out* __restrict third = out[2];
  for (std::size_t x = 0; x < count; ++x) {
    const bool changes =
        std::abs(before[0][x] - before[1][x]) + std::abs(before[2][x] - before[1][x]) > grey_spread;
    const Real r = curves::kept(changes, before[0][x] - after[0][x]);
    const Real g = curves::kept(changes, before[1][x] - after[1][x]);
    const Real b = curves::kept(changes, before[2][x] - after[2][x]);
    first[x] = nearest<Out>(dot(matrix[0], r, g, b));
    second[x] = nearest<Out>(dot(matrix[1], r, g, b));
    third[x] = nearest<Out>(dot(matrix[2], r, g, b));
  }
}

// The pixels of a block that floats cannot be trusted with. One may be listed up to three times.
struct Marks {
  std::array<std::uint8_t, 3 * kBlock> places;
  std::size_t count = 0;
};

template <class Real, class T>
[[gnu::always_inline]] inline void correct_block(const LightMap& map, const Lines3<const T>& in,
                                                 const Lines3<T>& out, Marks& marks,
                                                 std::size_t count) {
  Block<Real> before;
  Block<Real> light;
  Block<Real> changed;
  to_signal(map, in, before, count);
  for (int c = 0; c < 3; ++c)
    apply_curve<Direction::decode>(map.decode, before[c], light[c], count);
  const auto primaries = map.primaries.as<Real>();
  Lines3<const Real> after{};
  for (int c = 0; c < 3; ++c) {
    after[c] = map.keeps(c) ? before[c].data() : changed[c].data();
    if (map.keeps(c)) continue;
    Strip<Real> mixed;
    Strip<Real> margins;
    if (mix_primaries(primaries[c], light, mixed, margins, count)) {
      for (std::size_t x = 0; x < count; ++x) {
        if (margins[x] < 0) marks.places[marks.count++] = static_cast<std::uint8_t>(x);
      }
    }
    apply_curve<Direction::encode>(map.encode, mixed, changed[c], count);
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
