// The Highway kernels that pack and unpack 10-bit words, eight at a time. They multiply by powers
// of two to shift each word by a different number of bits.
#include "engine/sdi/kernels/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/sdi/kernels/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

constexpr hn::Full128<std::uint8_t> kBlockBytes;
constexpr hn::Full128<std::uint16_t> kBlockWords;
using Shuffle = std::array<std::uint8_t, 16>;

// A vector of 16 bytes reaches past the 10 bytes of its eight words. So the scalar kernel takes
// over when fewer than this many words are left.
constexpr std::size_t kMinWords = 16;

void to_ten_bits(std::byte* bytes, std::span<const Code> words) {
  constexpr std::uint8_t kZero = 0x80;
  constexpr Shuffle kHighs{1, 3, 5, 7, kZero, 9, 11, 13, 15, kZero};
  constexpr Shuffle kLows{kZero, 0, 2, 4, 6, kZero, 8, 10, 12, 14};
  constexpr std::array<std::uint16_t, 8> kShiftFactors{64, 16, 4, 1, 64, 16, 4, 1};
  const auto highs = hn::LoadU(kBlockBytes, kHighs.data());
  const auto lows = hn::LoadU(kBlockBytes, kLows.data());
  const auto factors = hn::LoadU(kBlockWords, kShiftFactors.data());
  for (; words.size() >= kMinWords; words = words.subspan(8), bytes += 10) {
    const auto shifted = hn::BitCast(kBlockBytes, hn::LoadU(kBlockWords, words.data()) * factors);
    hn::StoreU(hn::TableLookupBytesOr0(shifted, highs) | hn::TableLookupBytesOr0(shifted, lows),
               kBlockBytes, reinterpret_cast<std::uint8_t*>(bytes));
  }
  scalar::to_ten_bits(bytes, words);
}

void from_ten_bits(std::span<Code> words, const std::byte* bytes) {
  constexpr Shuffle kSources{1, 0, 2, 1, 3, 2, 4, 3, 6, 5, 7, 6, 8, 7, 9, 8};
  constexpr std::array<std::uint16_t, 8> kShiftFactors{1, 4, 16, 64, 1, 4, 16, 64};
  const auto sources = hn::LoadU(kBlockBytes, kSources.data());
  const auto factors = hn::LoadU(kBlockWords, kShiftFactors.data());
  for (; words.size() >= kMinWords; words = words.subspan(8), bytes += 10) {
    const auto packed = hn::LoadU(kBlockBytes, reinterpret_cast<const std::uint8_t*>(bytes));
    const auto pairs = hn::BitCast(kBlockWords, hn::TableLookupBytes(packed, sources));
    hn::StoreU(hn::ShiftRight<6>(pairs * factors), kBlockWords, words.data());
  }
  scalar::from_ten_bits(words, bytes);
}

}  // namespace

void install_raster(RasterKernels& table) {
  if constexpr (kWiderThanOrc) table = raster_loops::table<ForThisTarget>();
  table.to_ten_bits = to_ten_bits;
  table.from_ten_bits = from_ten_bits;
}
#else
void install_raster(RasterKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_raster, RasterKernels)
#endif
