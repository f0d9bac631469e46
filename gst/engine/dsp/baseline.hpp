// Vectors of 128 bits in the compiler's baseline instruction set. The ORC back end uses them for
// what an ORC program cannot express. They need neither Highway nor a choice at run time, and
// unlike plain loops they give the same instructions with GCC and with Clang.
#pragma once

#if defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace itu::baseline {

// Words are unsigned so that their sums may overflow. The signed operations have names below.
using Words [[gnu::vector_size(16)]] = std::uint16_t;
using SignedWords [[gnu::vector_size(16)]] = std::int16_t;
using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
using Pairs [[gnu::vector_size(16)]] = std::uint32_t;
using SignedPairs [[gnu::vector_size(16)]] = std::int32_t;

inline constexpr std::size_t kLanes = 8;

struct VectorPair {
  Words first;
  Words second;
};

template <class Vector>
Words as_words(Vector v) {
  return reinterpret_cast<Words>(v);
}
inline SignedWords as_signed(Words v) { return reinterpret_cast<SignedWords>(v); }
inline Pairs as_pairs(Words v) { return reinterpret_cast<Pairs>(v); }

inline Words splat(int value) { return Words{} + static_cast<std::uint16_t>(value); }

inline Words load(const void* from) {
  Words v;
  std::memcpy(&v, from, sizeof v);
  return v;
}
inline VectorPair load_two(const void* from) {
  return {load(from), load(static_cast<const std::byte*>(from) + sizeof(Words))};
}
inline void store(Words v, void* to) { std::memcpy(to, &v, sizeof v); }
inline void store(VectorPair v, void* to) {
  store(v.first, to);
  store(v.second, static_cast<std::byte*>(to) + sizeof(Words));
}

inline Words signed_shift(Words v, int bits) { return as_words(as_signed(v) >> bits); }
inline Words signed_min(Words a, Words b) {
  const SignedWords first = as_signed(a);
  const SignedWords second = as_signed(b);
  return as_words(first < second ? first : second);
}
inline Words signed_max(Words a, Words b) {
  const SignedWords first = as_signed(a);
  const SignedWords second = as_signed(b);
  return as_words(first > second ? first : second);
}

// The upper half of each signed product.
inline Words high_product(Words a, Words b) {
#if defined(__SSE2__)
  return as_words(_mm_mulhi_epi16(reinterpret_cast<__m128i>(a), reinterpret_cast<__m128i>(b)));
#elif defined(__aarch64__)
  const auto first = reinterpret_cast<int16x8_t>(a);
  const auto second = reinterpret_cast<int16x8_t>(b);
  const int32x4_t lower = vmull_s16(vget_low_s16(first), vget_low_s16(second));
  return as_words(vshrn_high_n_s32(vshrn_n_s32(lower, 16), vmull_high_s16(first, second), 16));
#else
  Words result{};
  for (std::size_t i = 0; i < kLanes; ++i)
    result[i] = static_cast<std::uint16_t>(as_signed(a)[i] * as_signed(b)[i] >> 16);
  return result;
#endif
}

inline bool is_zero(Words v) {
  using Halves [[gnu::vector_size(16)]] = std::uint64_t;
  const auto halves = reinterpret_cast<Halves>(v);
  return (halves[0] | halves[1]) == 0;
}

inline VectorPair interleaved(Words even, Words odd) {
  return {__builtin_shufflevector(even, odd, 0, 8, 1, 9, 2, 10, 3, 11),
          __builtin_shufflevector(even, odd, 4, 12, 5, 13, 6, 14, 7, 15)};
}

// Gives each byte a word. low_bytes() undoes that.
inline VectorPair widened(Words bytes) {
  const auto v = reinterpret_cast<Bytes>(bytes);
  return {as_words(__builtin_shufflevector(v, Bytes{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6,
                                           22, 7, 23)),
          as_words(__builtin_shufflevector(v, Bytes{}, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29,
                                           14, 30, 15, 31))};
}
inline Words low_bytes(VectorPair words) {
  return as_words(__builtin_shufflevector(reinterpret_cast<Bytes>(words.first),
                                          reinterpret_cast<Bytes>(words.second), 0, 2, 4, 6, 8, 10,
                                          12, 14, 16, 18, 20, 22, 24, 26, 28, 30));
}

}  // namespace itu::baseline
