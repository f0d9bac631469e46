// The two ways to store the 10-bit words of a raster in bytes. Every count of words here is a
// multiple of four.
#pragma once

#include <cstring>
#include <span>
#include <string_view>

#include "engine/sdi/kernels/kernels.hpp"

namespace itu {

// A word takes two bytes, little-endian, or four words share five. Caps use the names below.
enum class RasterPacking { unpacked16, packed10 };
inline constexpr std::array<std::string_view, 2> kRasterPackings{"unpacked16", "packed10"};

constexpr std::size_t bytes_for(std::size_t words, RasterPacking packing) {
  return packing == RasterPacking::packed10 ? words / 4 * 5 : words * 2;
}

inline const RasterKernels& packing_kernels() {
  static const auto& kernels = kernels_of<RasterKernels>();
  return kernels;
}

inline void store_words(std::span<const Code> words, RasterPacking packing, std::byte* bytes) {
  if (packing == RasterPacking::packed10) return packing_kernels().to_ten_bits(bytes, words);
  std::memcpy(bytes, words.data(), words.size_bytes());
}

// The top six bits of an unpacked16 word are not cleared, so the caller must ignore them.
inline void load_words(const std::byte* bytes, RasterPacking packing, std::span<Code> words) {
  if (packing == RasterPacking::packed10) return packing_kernels().from_ten_bits(words, bytes);
  std::memcpy(words.data(), bytes, words.size_bytes());
}

}  // namespace itu
