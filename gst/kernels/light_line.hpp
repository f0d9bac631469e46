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
struct alignas(64) Block : std::array<std::array<Real, kBlock>, 3> {};

template <class Real, class Function>
[[gnu::always_inline]] inline void apply(Function function, const Block<Real>& in, Block<Real>& out,
                                         std::size_t count) {
  for (int c = 0; c < 3; ++c) {
    for (std::size_t x = 0; x < count; ++x) out[c][x] = function(in[c][x]);
  }
}

enum class Direction { decode, encode };

template <Direction Way, class Real>
[[gnu::always_inline]] inline void apply_curve(const Curve& curve, const Block<Real>& in,
                                               Block<Real>& out, std::size_t count) {
  using namespace curves;
  constexpr bool kDecode = Way == Direction::decode;
  if constexpr (kIsFloat<Real>) {
    using Fast = std::conditional_t<kDecode, Bt1886Decoding, Bt1886Encoding>;
    if (curve == kBt1886) return apply(Fast{}, in, out, count);
  }
  if (curve == kLinear) {
    for (int c = 0; c < 3; ++c) std::copy_n(in[c].begin(), count, out[c].begin());
  } else if (curve.decades > 0) {
    using Logarithm = std::conditional_t<kDecode, LogDecoding<Real>, LogEncoding<Real>>;
    apply(Logarithm{Real(curve.decades * std::numbers::ln10 * std::numbers::log2e)}, in, out, count);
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
  const auto matrix = map.to_signal.as<Real>();
  const Vector3<Real> black{Real(map.black[0]), Real(map.black[1]), Real(map.black[2])};
  for (std::size_t x = 0; x < count; ++x) {
    const Real a = Real(in[0][x]) - black[0];
    const Real b = Real(in[1][x]) - black[1];
    const Real c = Real(in[2][x]) - black[2];
    for (int i = 0; i < 3; ++i) signal[i][x] = dot(matrix[i], a, b, c);
  }
}

// Where a colour lies on the edge of the new gamut, the terms of a row cancel, and the curve,
// vertical at zero, magnifies what rounding left. A negative margin marks such a pixel.
template <class Real>
[[gnu::always_inline]] inline void change_primaries(const LightMap& map, const Block<Real>& in,
                                                    Block<Real>& out,
                                                    std::array<Real, kBlock>& margins,
                                                    std::size_t count) {
  constexpr Real kCancellation = 1024;
  const auto matrix = map.primaries.as<Real>();
  for (std::size_t x = 0; x < count; ++x) {
    Real margin = 0;
    for (int i = 0; i < 3; ++i) {
      const Real red = matrix[i][0] * in[0][x];
      const Real green = matrix[i][1] * in[1][x];
      const Real sum = red + green + matrix[i][2] * in[2][x];
      out[i][x] = sum;
      margin = std::min(margin, std::abs(sum) * kCancellation - (std::abs(red) + std::abs(green)));
    }
    margins[x] = margin;
  }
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
                                                 const Block<Real>& after, const Lines3<Out>& out,
                                                 std::size_t count) {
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

template <class Real, class T>
[[gnu::always_inline]] inline void correct_block(const LightMap& map, const Lines3<const T>& in,
                                                 const Lines3<T>& out,
                                                 std::array<Real, kBlock>& margins,
                                                 std::size_t count) {
  Block<Real> signal;
  Block<Real> first;
  Block<Real> second;
  to_signal(map, in, signal, count);
  apply_curve<Direction::decode>(map.decode, signal, first, count);
  change_primaries(map, first, second, margins, count);
  apply_curve<Direction::encode>(map.encode, second, first, count);
  to_correction(map, signal, first, out, count);
}

template <class T>
[[gnu::always_inline]] inline Lines3<T> advanced(const Lines3<T>& lines, std::size_t by) {
  return {lines[0] + by, lines[1] + by, lines[2] + by};
}

// In doubles: for any depth.
template <class T>
[[gnu::always_inline]] inline void correct_precisely(const LightMap& map, const Lines3<const T>& in,
                                                     const Lines3<T>& out, std::size_t width) {
  std::array<double, kBlock> margins;
  for (std::size_t x = 0; x < width; x += kBlock) {
    correct_block(map, advanced(in, x), advanced(out, x), margins, std::min(kBlock, width - x));
  }
}

// Gathers the marked pixels, so that even a flat colour on the gamut's edge runs in vectors.
[[gnu::always_inline]] inline void redo_marked(const LightMap& map, const Lines3<const Sample>& in,
                                               const Lines3<Sample>& out,
                                               std::span<const float> margins) {
  std::array<std::uint16_t, kBlock> places;
  std::size_t count = 0;
  for (std::size_t x = 0; x < margins.size(); ++x) {
    places[count] = static_cast<std::uint16_t>(x);
    count += margins[x] < 0 ? 1 : 0;
  }
  Block<Sample> pixels;
  Block<Sample> redone;
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < count; ++i) pixels[c][i] = in[c][places[i]];
  }
  correct_precisely<Sample>(map, {pixels[0].data(), pixels[1].data(), pixels[2].data()},
                            {redone[0].data(), redone[1].data(), redone[2].data()}, count);
  for (int c = 0; c < 3; ++c) {
    for (std::size_t i = 0; i < count; ++i) out[c][places[i]] = redone[c][i];
  }
}

// In floats, and in doubles where floats will not do: for results of up to 10 bits.
[[gnu::always_inline]] inline void correct_quickly(const LightMap& map,
                                                   const Lines3<const Sample>& in,
                                                   const Lines3<Sample>& out, std::size_t width) {
  alignas(64) std::array<float, kBlock> margins;
  for (std::size_t x = 0; x < width; x += kBlock) {
    const std::size_t count = std::min(kBlock, width - x);
    correct_block(map, advanced(in, x), advanced(out, x), margins, count);
    std::int32_t signs = 0;
    for (std::size_t i = 0; i < count; ++i) signs |= std::bit_cast<std::int32_t>(margins[i]);
    if (signs < 0) redo_marked(map, advanced(in, x), advanced(out, x), {margins.data(), count});
  }
}

}  // namespace itu::light
