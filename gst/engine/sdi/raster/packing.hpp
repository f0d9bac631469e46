// The bytes that hold a raster's words.
#pragma once

#include <span>
#include <string_view>

#include "engine/standard/quantization.hpp"

namespace itu {

enum class RasterPacking { unpacked16, packed10 };
inline constexpr std::array<std::string_view, 2> kRasterPackings{"unpacked16", "packed10"};

// Here and below, a count of words is a multiple of four.
constexpr std::size_t bytes_for(std::size_t words, RasterPacking packing) {
  return packing == RasterPacking::packed10 ? words / 4 * 5 : words * 2;
}

void store_words(std::span<const Code> words, RasterPacking packing, std::byte* bytes);

// Bits above the tenth are left as they come.
void load_words(const std::byte* bytes, RasterPacking packing, std::span<Code> words);

}  // namespace itu
