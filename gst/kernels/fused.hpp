// Kernels that do several steps of the commonest conversions in one pass over a picture's own rows.
// Chroma is co-sited at half width, and the filter is the linear one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

#include "kernels/affine_map.hpp"

namespace itu {

enum class Form { samples, words, bytes };

// A line of samples, or a planar row of low-justified codes at any address. Nothing past its last
// element is read, and a result may overwrite it.
struct Source {
  const std::byte* data = nullptr;
  Form form = Form::samples;
  int depth = 16;

  [[nodiscard]] Sample at(std::size_t x) const {
    if (form == Form::bytes) return to_sample(std::to_integer<unsigned>(data[x]), 8);
    Code word = 0;
    std::memcpy(&word, data + 2 * x, sizeof word);
    if (form == Form::samples) return static_cast<Sample>(word);
    return to_sample(std::min<unsigned>(word, (1U << depth) - 1), depth);
  }
};

// Luma and the two chroma lines. Chroma is samples, or words if luma is.
using Sources = std::array<Source, 3>;

// The three colour bytes of a 32-bit pixel in the order of storage. Their maps take luma and the
// first chroma line; all three lines; and luma and the second. They share luma's term and their
// offsets, and their limits are 0 and 255.
struct ToRgb32 {
  std::array<NarrowMap, 3> maps;
  bool filler_first = false;
};

// With a, g and b for the colour bytes in the order of storage, luma's map takes a - g, b - g, g
// and g again. Each chroma map takes the two differences, summed 1 2 1. All are times 2^kScaleBits.
struct FromRgb32 {
  static constexpr int kScaleBits = 5;
  std::array<PairedMap, 3> maps;
  bool filler_first = false;
};

}  // namespace itu
