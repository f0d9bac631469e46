// The ways in which one plane of a pixel format stores its samples.
//
// Most new pixel formats need only a row in pixel_layout.cpp. A format with a new arrangement of
// bits also needs a Packing, its PixelGroup below, and its kernels in kernels/kernels.cpp.
#pragma once

#include <array>
#include <cstddef>

#include "engine/dsp/line.hpp"

namespace itu {

// A row is a run of equal groups of bytes. A group holds samples of up to four lines. Its slots say
// which line each sample belongs to.
enum class Packing {
  bytes1,  // These four hold one 8-bit sample for each of 1 to 4 slots.
  bytes2,
  bytes3,
  bytes4,
  words1,  // These three hold little-endian 16-bit words in the same way.
  words2,
  words4,
  r210,  // Three 10-bit samples share a big-endian 32-bit word.
  yuyv,  // The rest are 4:2:2, with luma in slot 0 and chroma in slots 1 and 2.
  uyvy,
  yuyv_words,
  uyvp,
  v210,
};
inline constexpr std::size_t kPackingCount = static_cast<std::size_t>(Packing::v210) + 1;

struct PixelGroup {
  int bytes = 0;
  int pixels = 0;  // This counts the samples of slot 0.
  int slots = 0;
  int alignment = 0;  // The kernels need a row's address to be a multiple of this.

  [[nodiscard]] constexpr int whole_bytes(int row_bytes) const {
    return ceil_div(row_bytes, bytes) * bytes;
  }
  // False if the row is misaligned or ends inside a group, so that the kernels must work on a copy.
  [[nodiscard]] bool fits(std::span<const std::byte> row) const {
    return reinterpret_cast<std::uintptr_t>(row.data()) % alignment == 0 && row.size() % bytes == 0;
  }
};

constexpr PixelGroup group_of(Packing packing) {
  constexpr std::array<PixelGroup, kPackingCount> kGroups{{{1, 1, 1, 1},
                                                           {2, 1, 2, 2},
                                                           {3, 1, 3, 1},
                                                           {4, 1, 4, 4},
                                                           {2, 1, 1, 2},
                                                           {4, 1, 2, 4},
                                                           {8, 1, 4, 4},
                                                           {4, 1, 3, 4},
                                                           {4, 2, 3, 4},
                                                           {4, 2, 3, 4},
                                                           {8, 2, 3, 4},
                                                           {5, 2, 3, 1},
                                                           {16, 6, 3, 4}}};
  return kGroups[static_cast<std::size_t>(packing)];
}

// Where the code lies in a 16-bit word. A shift of 0 puts it at the bottom. When a word has stray
// bits above the code, unpacking gives the highest code. Stray bits below the code are dropped.
struct WordFormat {
  int depth = 16;
  int shift = 0;

  [[nodiscard]] constexpr Code limit() const {
    return static_cast<Code>((1 << (depth + shift)) - 1);
  }
  [[nodiscard]] constexpr int headroom() const { return 16 - depth - shift; }
  [[nodiscard]] constexpr Code mask() const { return static_cast<Code>(0xffff << (16 - depth)); }
};

// What the elements of a row or line are: Samples, or codes at the bottom of words or bytes.
enum class ElementType { samples, words, bytes };

using SampleSlots = std::array<Sample*, 4>;
using CodeSlots = std::array<const Code*, 4>;

}  // namespace itu
