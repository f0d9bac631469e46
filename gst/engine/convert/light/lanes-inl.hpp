// Lanes<T> is a few vectors of numbers, with the arithmetic that the light kernels are written in.
// The kernels are compiled once with plain numbers, which defines their results, and again for each
// instruction set of Highway. Every operation here gives the same bits in all of them.
#if defined(ITU_LIGHT_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_LIGHT_LANES
#undef ITU_LIGHT_LANES
#else
#define ITU_LIGHT_LANES
#endif

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "engine/dsp/line.hpp"

#undef ITU_LIGHT_NAMESPACE
#undef ITU_LIGHT_INLINE
// highway.cpp defines this, for the instruction sets that have fused multiply-add.
#ifdef ITU_LIGHT_IN_VECTORS
#define ITU_LIGHT_NAMESPACE itu::highway::HWY_NAMESPACE::light
#define ITU_LIGHT_INLINE [[gnu::always_inline]] HWY_ATTR inline
#else
#define ITU_LIGHT_NAMESPACE itu::light
#define ITU_LIGHT_INLINE [[gnu::always_inline]] inline
#endif

namespace ITU_LIGHT_NAMESPACE {  // NOLINT(modernize-concat-nested-namespaces)

template <class T>
inline constexpr bool kIsFloat = std::is_same_v<T, float>;
template <class Real>
using IntegerOf = std::conditional_t<kIsFloat<Real>, std::int32_t, std::int64_t>;

// These work on one vector, or on one number.
namespace one {

#ifdef ITU_LIGHT_IN_VECTORS

template <class T>
inline constexpr hn::ScalableTag<T> kTag{};
template <class T>
using Vector = hn::Vec<hn::ScalableTag<T>>;
template <class T>
inline constexpr std::size_t kWidth = hn::MaxLanes(kTag<T>);
// A curve is one long chain of dependent operations, so several vectors take turns in it.
template <class T>
inline constexpr std::size_t kTurns = sizeof(T) == 4 ? 4 : 2;

template <class T>
ITU_LIGHT_INLINE Vector<T> all(T value) {
  return hn::Set(kTag<T>, value);
}
template <class T>
ITU_LIGHT_INLINE Vector<T> load(const T* from) {
  return hn::LoadU(kTag<T>, from);
}
template <class T>
ITU_LIGHT_INLINE void store(Vector<T> v, T* to) {
  hn::StoreU(v, kTag<T>, to);
}
template <class V>
ITU_LIGHT_INLINE V fused(V a, V b, V c) {
  return hn::MulAdd(a, b, c);
}
template <class V>
ITU_LIGHT_INLINE V larger(V a, V b) {
  return hn::Max(a, b);
}
template <class V>
ITU_LIGHT_INLINE V smaller(V a, V b) {
  return hn::Min(a, b);
}
template <class V>
ITU_LIGHT_INLINE V square_root(V v) {
  return hn::Sqrt(v);
}
template <class V>
ITU_LIGHT_INLINE V if_greater(V a, V b, V then, V otherwise) {
  return hn::IfThenElse(a > b, then, otherwise);
}
template <class To, class V>
ITU_LIGHT_INLINE Vector<To> with_same_bits(V v) {
  return hn::BitCast(kTag<To>, v);
}
template <int Bits, class V>
ITU_LIGHT_INLINE V shifted_left(V v) {
  return hn::ShiftLeft<Bits>(v);
}
template <int Bits, class V>
ITU_LIGHT_INLINE V shifted_right(V positive) {
  constexpr hn::RebindToUnsigned<hn::DFromV<V>> kUnsignedTag;
  return hn::BitCast(hn::DFromV<V>{}, hn::ShiftRight<Bits>(hn::BitCast(kUnsignedTag, positive)));
}
ITU_LIGHT_INLINE Vector<float> as_float(Vector<std::int32_t> v) {
  return hn::ConvertTo(kTag<float>, v);
}
ITU_LIGHT_INLINE Vector<float> load_samples(const Sample* from) {
  return as_float(hn::PromoteTo(kTag<std::int32_t>,
                                hn::LoadU(hn::Rebind<Sample, hn::ScalableTag<float>>{}, from)));
}

// The values must be below 2^31. Highway's own conversions spend three more instructions on those
// that are not.
#if HWY_TARGET == HWY_AVX2
ITU_LIGHT_INLINE Vector<std::int32_t> nearest(Vector<float> v) {
  return {_mm256_cvtps_epi32(v.raw)};
}
#else
ITU_LIGHT_INLINE Vector<std::int32_t> nearest(Vector<float> v) { return hn::NearestInt(v); }
#endif

ITU_LIGHT_INLINE void store_samples(const std::array<Vector<std::int32_t>, kTurns<float>>& parts,
                                    Sample mask, Sample* to) {
#if HWY_TARGET == HWY_AVX2
  for (std::size_t i = 0; i < parts.size(); i += 2)
    store(gather_quarters(Words{_mm256_packs_epi32(parts[i].raw, parts[i + 1].raw)}) & all(mask),
          to + i * kWidth<float>);
#else
  constexpr hn::Rebind<Sample, hn::ScalableTag<float>> kHalf;
  for (std::size_t i = 0; i < parts.size(); ++i)
    hn::StoreU(hn::DemoteTo(kHalf, parts[i]) & hn::Set(kHalf, mask), kHalf, to + i * kWidth<float>);
#endif
}

ITU_LIGHT_INLINE Vector<std::int32_t> load_pairs(const Sample* from) {
  return with_same_bits<std::int32_t>(load(from));
}
ITU_LIGHT_INLINE void store_pairs(Vector<std::int32_t> even, Vector<std::int32_t> odd, Sample* to) {
#if HWY_TARGET == HWY_AVX2
  alignas(16) static constexpr std::array<std::uint8_t, 16> kInTurn{0, 1, 8,  9,  2, 3, 10, 11,
                                                                    4, 5, 12, 13, 6, 7, 14, 15};
  store(shuffle_bytes<kInTurn>(Words{_mm256_packs_epi32(even.raw, odd.raw)}), to);
#else
  const auto saturated = [](Vector<std::int32_t> v) HWY_ATTR {
    return larger(smaller(v, all<std::int32_t>(INT16_MAX)), all<std::int32_t>(INT16_MIN));
  };
  store(with_same_bits<Sample>(shifted_left<16>(saturated(odd)) |
                               (saturated(even) & all<std::int32_t>(0xffff))),
        to);
#endif
}

#else

template <class T>
using Vector = T;
template <class T>
inline constexpr std::size_t kWidth = 1;
template <class T>
inline constexpr std::size_t kTurns = 1;

template <class T>
ITU_LIGHT_INLINE T all(T value) {
  return value;
}
template <class T>
ITU_LIGHT_INLINE T load(const T* from) {
  return *from;
}
template <class T>
ITU_LIGHT_INLINE void store(T value, T* to) {
  *to = value;
}
ITU_LIGHT_INLINE float fused(float a, float b, float c) { return std::fma(a, b, c); }
template <class T>
ITU_LIGHT_INLINE T larger(T a, T b) {
  return a > b ? a : b;
}
template <class T>
ITU_LIGHT_INLINE T smaller(T a, T b) {
  return a < b ? a : b;
}
template <class T>
ITU_LIGHT_INLINE T square_root(T value) {
  return std::sqrt(value);
}
template <class T>
ITU_LIGHT_INLINE T if_greater(T a, T b, T then, T otherwise) {
  return a > b ? then : otherwise;
}
template <class To, class T>
ITU_LIGHT_INLINE To with_same_bits(T value) {
  return std::bit_cast<To>(value);
}
template <int Bits, class T>
ITU_LIGHT_INLINE T shifted_left(T value) {
  return value << Bits;
}
template <int Bits, class T>
ITU_LIGHT_INLINE T shifted_right(T positive) {
  return static_cast<T>(static_cast<std::make_unsigned_t<T>>(positive) >> Bits);
}
ITU_LIGHT_INLINE float as_float(std::int32_t value) { return static_cast<float>(value); }
ITU_LIGHT_INLINE float load_samples(const Sample* from) { return *from; }
ITU_LIGHT_INLINE std::int32_t nearest(float value) {
  return static_cast<std::int32_t>(std::rint(value));
}
ITU_LIGHT_INLINE void store_samples(const std::array<std::int32_t, 1>& parts, Sample mask,
                                    Sample* to) {
  *to = static_cast<Sample>(larger(smaller(parts[0], INT16_MAX), INT16_MIN) & mask);
}
ITU_LIGHT_INLINE std::int32_t load_pairs(const Sample* from) {
  return from[1] * 65536 + static_cast<Code>(from[0]);
}
ITU_LIGHT_INLINE void store_pairs(std::int32_t even, std::int32_t odd, Sample* to) {
  store_samples({even}, -1, to);
  store_samples({odd}, -1, to + 1);
}

#endif

}  // namespace one

template <class T>
struct Lanes {
  static constexpr std::size_t kTurns = one::kTurns<T>;
  static constexpr std::size_t kCount = kTurns * one::kWidth<T>;

  std::array<one::Vector<T>, kTurns> parts;

  // NOLINTNEXTLINE(modernize-use-equals-default): it needs the attribute of its target.
  ITU_LIGHT_INLINE Lanes() {}
  // A number stands for itself in every lane, so that formulas read as they are printed.
  template <class Number>
  requires std::is_arithmetic_v<Number> ITU_LIGHT_INLINE Lanes(Number value) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kTurns; ++i) parts[i] = one::all(static_cast<T>(value));
  }
};

// Gives each part of the result the value of an expression in `i`.
#undef ITU_FOR_EACH_PART
#define ITU_FOR_EACH_PART(T, ...)                                                              \
  Lanes<T> result;                                                                             \
  _Pragma("GCC unroll 4") for (std::size_t i = 0; i < Lanes<T>::kTurns; ++i) result.parts[i] = \
      __VA_ARGS__;                                                                             \
  return result

// A parameter of this type takes a plain number too.
template <class T>
using Operand = const std::type_identity_t<Lanes<T>>&;

template <class T>
ITU_LIGHT_INLINE Lanes<T> operator+(const Lanes<T>& a, Operand<T> b) {
  ITU_FOR_EACH_PART(T, a.parts[i] + b.parts[i]);
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> operator-(const Lanes<T>& a, Operand<T> b) {
  ITU_FOR_EACH_PART(T, a.parts[i] - b.parts[i]);
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> operator*(const Lanes<T>& a, Operand<T> b) {
  ITU_FOR_EACH_PART(T, a.parts[i] * b.parts[i]);
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> operator/(const Lanes<T>& a, Operand<T> b) {
  ITU_FOR_EACH_PART(T, a.parts[i] / b.parts[i]);
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> operator&(const Lanes<T>& a, Operand<T> b) {
  ITU_FOR_EACH_PART(T, a.parts[i] & b.parts[i]);
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> operator|(const Lanes<T>& a, Operand<T> b) {
  ITU_FOR_EACH_PART(T, a.parts[i] | b.parts[i]);
}

// In floats this rounds once. Doubles round twice, so that they are fast on every processor.
template <class T>
ITU_LIGHT_INLINE Lanes<T> mul_add(const Lanes<T>& a, Operand<T> b, Operand<T> c) {
  if constexpr (kIsFloat<T>) {
    ITU_FOR_EACH_PART(T, one::fused(a.parts[i], b.parts[i], c.parts[i]));
  } else {
    return a * b + c;
  }
}

template <class T>
ITU_LIGHT_INLINE Lanes<T> at_least(const Lanes<T>& a, Operand<T> low) {
  ITU_FOR_EACH_PART(T, one::larger(a.parts[i], low.parts[i]));
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> at_most(const Lanes<T>& a, Operand<T> high) {
  ITU_FOR_EACH_PART(T, one::smaller(a.parts[i], high.parts[i]));
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> within(const Lanes<T>& a, Operand<T> low, Operand<T> high) {
  return at_most(at_least(a, low), high);
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> square_root(const Lanes<T>& a) {
  ITU_FOR_EACH_PART(T, one::square_root(a.parts[i]));
}
template <class T>
ITU_LIGHT_INLINE Lanes<T> if_greater(const Lanes<T>& a, Operand<T> b, Operand<T> then,
                                     Operand<T> otherwise) {
  ITU_FOR_EACH_PART(T, one::if_greater(a.parts[i], b.parts[i], then.parts[i], otherwise.parts[i]));
}

template <class To, class T>
ITU_LIGHT_INLINE Lanes<To> with_same_bits(const Lanes<T>& a) {
  ITU_FOR_EACH_PART(To, one::with_same_bits<To>(a.parts[i]));
}
template <class Real>
ITU_LIGHT_INLINE Lanes<IntegerOf<Real>> bits_of(const Lanes<Real>& a) {
  return with_same_bits<IntegerOf<Real>>(a);
}
template <int Bits, class T>
ITU_LIGHT_INLINE Lanes<T> shifted_left(const Lanes<T>& a) {
  ITU_FOR_EACH_PART(T, one::shifted_left<Bits>(a.parts[i]));
}
template <int Bits, class T>
ITU_LIGHT_INLINE Lanes<T> shifted_right(const Lanes<T>& positive) {
  ITU_FOR_EACH_PART(T, one::shifted_right<Bits>(positive.parts[i]));
}
ITU_LIGHT_INLINE Lanes<float> as_float(const Lanes<std::int32_t>& a) {
  ITU_FOR_EACH_PART(float, one::as_float(a.parts[i]));
}
ITU_LIGHT_INLINE Lanes<std::int32_t> nearest(const Lanes<float>& a) {
  ITU_FOR_EACH_PART(std::int32_t, one::nearest(a.parts[i]));
}

template <class Real>
ITU_LIGHT_INLINE Lanes<Real> magnitude(const Lanes<Real>& a) {
  return with_same_bits<Real>(bits_of(a) & ~std::bit_cast<IntegerOf<Real>>(Real{-0.0}));
}
template <class Real>
ITU_LIGHT_INLINE Lanes<Real> with_sign_of(const Lanes<Real>& positive, const Lanes<Real>& other) {
  return with_same_bits<Real>(bits_of(positive) |
                              (bits_of(other) & std::bit_cast<IntegerOf<Real>>(Real{-0.0})));
}

template <class T>
ITU_LIGHT_INLINE Lanes<T> load(const T* from) {
  ITU_FOR_EACH_PART(T, one::load(from + i * one::kWidth<T>));
}
ITU_LIGHT_INLINE Lanes<float> load_samples(const Sample* from) {
  ITU_FOR_EACH_PART(float, one::load_samples(from + i * one::kWidth<float>));
}

template <class T>
ITU_LIGHT_INLINE void store(const Lanes<T>& a, T* to) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < Lanes<T>::kTurns; ++i)
    one::store<T>(a.parts[i], to + i * one::kWidth<T>);
}
// Rounds to the nearest Sample, and keeps the bits of `mask`.
ITU_LIGHT_INLINE void store_samples(const Lanes<float>& a, Sample mask, Sample* to) {
  one::store_samples(nearest(a).parts, mask, to);
}

// Each lane has two neighbouring samples, with the first in its low half.
ITU_LIGHT_INLINE Lanes<std::int32_t> load_pairs(const Sample* from) {
  ITU_FOR_EACH_PART(std::int32_t, one::load_pairs(from + 2 * i * one::kWidth<float>));
}
ITU_LIGHT_INLINE void store_pairs(const Lanes<float>& even, const Lanes<float>& odd, Sample* to) {
#pragma GCC unroll 4
  for (std::size_t i = 0; i < Lanes<float>::kTurns; ++i)
    one::store_pairs(one::nearest(even.parts[i]), one::nearest(odd.parts[i]),
                     to + 2 * i * one::kWidth<float>);
}

}  // namespace ITU_LIGHT_NAMESPACE

#endif
