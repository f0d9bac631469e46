// The layout of a row of v210. Its codes are in the order Cb, Y', Cr, Y', and each little-endian
// 32-bit word holds three.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <span>

#include "engine/image/packing.hpp"

namespace itu::v210 {

inline constexpr std::size_t kGroupBytes = group_of(Packing::v210).bytes;
inline constexpr std::size_t kGroupPixels = group_of(Packing::v210).pixels;
inline constexpr std::size_t kGroupCodes = 2 * kGroupPixels;

struct Limits {
  CodeLimits luma;
  CodeLimits chroma;
};

// The last pixel of an odd width has both Cb and Cr.
constexpr std::size_t codes_for(std::size_t pixels) { return 2 * pixels + pixels % 2; }

constexpr std::size_t bytes_for(std::size_t pixels) {
  return (pixels + kGroupPixels - 1) / kGroupPixels * kGroupBytes;
}

inline Code code_at(const std::byte* row, std::size_t index) {
  std::uint32_t word = 0;
  std::memcpy(&word, row + index / 3 * 4, sizeof word);
  return static_cast<Code>(word >> index % 3 * 10 & 0x3ff);
}

inline void set_code(std::byte* row, std::size_t index, Code code) {
  std::uint32_t word = 0;
  std::memcpy(&word, row + index / 3 * 4, sizeof word);
  word ^= static_cast<std::uint32_t>(code ^ code_at(row, index)) << index % 3 * 10;
  std::memcpy(row + index / 3 * 4, &word, sizeof word);
}

// Rows are padded to 128 bytes where the stride has room, and hardware reads the padding.
inline void clear_padding(std::span<std::byte> row, int stride) {
  constexpr int kRowAlignment = 128;
  const int padded = ceil_div(static_cast<int>(row.size()), kRowAlignment) * kRowAlignment;
  const int end = std::min(padded, std::abs(stride));
  if (end > std::ssize(row)) std::fill(row.data() + row.size(), row.data() + end, std::byte{0});
}

}  // namespace itu::v210
