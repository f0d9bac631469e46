// Moves codes out of and into groups of v210. Highway includes this file once for each instruction
// set.
#if defined(ITU_HIGHWAY_V210) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_V210
#undef ITU_HIGHWAY_V210
#else
#define ITU_HIGHWAY_V210
#endif

#include "engine/dsp/vectors-inl.hpp"

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

// In v210, a 128-bit block holds one group, which is three pairs of luma and three pairs of chroma.
// Each code lies within two bytes, shifted up by 0, 2 or 4 bits, so one byte shuffle and one
// multiplication move it.
using Gains = std::array<std::int16_t, 8>;
alignas(16) inline constexpr ByteTable kLumaFromGroup{
    1, 2, 4, 5, 6, 7, 9, 10, 12, 13, 14, 15, kNoByte, kNoByte, kNoByte, kNoByte};
alignas(16) inline constexpr ByteTable kChromaFromGroup{
    0, 1, 2, 3, 5, 6, 8, 9, 10, 11, 13, 14, kNoByte, kNoByte, kNoByte, kNoByte};
alignas(16) inline constexpr ByteTable kLumaToGroup{kNoByte, 0, 1, kNoByte, 2, 3, 4,  5,
                                                    kNoByte, 6, 7, kNoByte, 8, 9, 10, 11};
alignas(16) inline constexpr ByteTable kChromaToGroup{0, 1, 2, 3, kNoByte, 4,  5,  kNoByte,
                                                      6, 7, 8, 9, kNoByte, 10, 11, kNoByte};
alignas(16) inline constexpr Gains kLumaToTop{16, 64, 4, 16, 64, 4};
alignas(16) inline constexpr Gains kChromaToTop{64, 4, 16, 64, 4, 16};
alignas(16) inline constexpr Gains kLumaToPlace{4, 1, 16, 4, 1, 16};
alignas(16) inline constexpr Gains kChromaToPlace{1, 16, 4, 1, 16, 4};

// Gives six words of each block a code, with bits of its neighbours still around it.
template <const ByteTable& From, const Gains& Shifts>
HWY_INLINE Words v210_fields(Words groups) {
  return shuffle_bytes<From>(groups) * hn::LoadDup128(kWords, Shifts.data());
}

HWY_INLINE Words v210_groups(Words luma, Words chroma) {
  return shuffle_bytes<kLumaToGroup>(luma * hn::LoadDup128(kWords, kLumaToPlace.data())) |
         shuffle_bytes<kChromaToGroup>(chroma * hn::LoadDup128(kWords, kChromaToPlace.data()));
}

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
