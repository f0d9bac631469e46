// Kernels that do several steps of the commonest conversions in one pass over a picture's own rows.
// Chroma is co-sited at half width, and the filter is the linear one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>

#include "engine/convert/kernels/affine_map.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

// A line of samples, or a planar row of low-justified codes at any address. Nothing past its last
// element is read, and a result may overwrite it.
struct SourceLine {
  const std::byte* data = nullptr;
  ElementType type = ElementType::samples;
  int depth = 16;

  [[nodiscard]] Sample at(std::size_t x) const {
    if (type == ElementType::bytes) return to_sample(std::to_integer<unsigned>(data[x]), 8);
    Code word = 0;
    std::memcpy(&word, data + 2 * x, sizeof word);
    if (type == ElementType::samples) return static_cast<Sample>(word);
    return to_sample(std::min<unsigned>(word, (1U << depth) - 1), depth);
  }
};

// The luma line and the two chroma lines. Chroma is in samples, or may be in words if luma is.
using SourceLines = std::array<SourceLine, 3>;

// The three colour bytes of a 32-bit pixel in the order of storage. Their maps take luma and the
// first chroma line; all three lines; and luma and the second. They share luma's term and their
// offsets, and their limits are 0 and 255.
struct ToRgb32 {
  ToRgb32(const std::array<NarrowMap, 3>& narrow, bool is_filler_first)
      : maps{narrow}, floats{as_floats(narrow)}, filler_first{is_filler_first} {}

  std::array<NarrowMap, 3> maps;
  FloatMaps floats;
  bool filler_first;
};

// A row of NV12 or NV21. Its chroma is a mix of two rows, each with the two components in turn.
struct SemiPlanarRow {
  static constexpr int kWeightBits = 7;

  const std::byte* luma = nullptr;
  std::array<const std::byte*, 2> chroma{};
  std::array<int, 2> weights{};  // They total 2^kWeightBits.
  bool is_swapped = false;       // The second byte of each pair belongs to the first chroma line.
};

// With a, g and b for the colour bytes in the order of storage, luma's map takes a - g, b - g, g
// and g again. Each chroma map takes the two differences, summed 1 2 1. All are times 2^kScaleBits.
struct FromRgb32 {
  static constexpr int kScaleBits = 5;
  std::array<PairedMap, 3> maps;
  bool filler_first = false;
};

// Each map takes Cb and Cr, as codes times 2^kScaleBits. The first takes the doubled chroma, and
// its result is added to the luma code before that is clipped. The other two give the new Cb and
// Cr, and have the same limits.
struct V210Matrix {
  static constexpr int kScaleBits = 4;
  std::array<PairedMap, 3> maps;
};

// The ORC back end lacks from_rgb32 and v210_matrix, and Highway lacks uyvy_matrix. They are faster
// at those jobs in separate steps than with another back end's kernel.
struct FusedKernels {
  static FusedKernels make(Backend backend);

  Backend backend = Backend::scalar;
  // Changes range and depth. The source is a row of words.
  void (*rescale)(std::span<Code> out, SourceLine in, const NarrowMap& map) = nullptr;
  // Makes new Cb and Cr from the old ones. The two maps have the same limits.
  void (*chroma_matrix)(std::span<Code> cb, Code* cr, const SourceLines& in,
                        const std::array<NarrowMap, 2>& maps) = nullptr;
  // Adds the map of the doubled chroma to the luma code, and then clips. Luma in bytes gives bytes,
  // and the other forms give words.
  void (*luma_matrix)(std::span<std::byte> out, const SourceLines& in,
                      const NarrowMap& map) = nullptr;
  void (*to_rgb32)(std::span<std::byte> row, const SourceLines& in, const ToRgb32& to) = nullptr;
  void (*from_rgb32)(std::span<Code> luma, Code* cb, Code* cr, const std::byte* row,
                     const FromRgb32& from) = nullptr;
  // Both rows have whole groups, and may be the same. The codes past `width` pixels become zero.
  void (*v210_matrix)(std::byte* out, const std::byte* in, std::size_t width,
                      const V210Matrix& matrix) = nullptr;
  // Does the work of luma_matrix with the first map, and of chroma_matrix with the other two, on
  // rows of whole pairs of UYVY. The rows may be the same.
  void (*uyvy_matrix)(std::span<std::byte> out, const std::byte* in,
                      const std::array<NarrowMap, 3>& maps) = nullptr;
  // Does the work of the vertical chroma filter and of to_rgb32. Only wide vectors make it faster.
  Kernel<void(std::span<std::byte> row, const SemiPlanarRow& in, const ToRgb32& to)>
      semi_planar_to_rgb32{};
};

namespace baseline {
void install_fused(FusedKernels& table);
}  // namespace baseline

namespace highway {
void install_fused_ycbcr(FusedKernels& table);
void install_fused_to_rgb(FusedKernels& table);
void install_fused_from_rgb(FusedKernels& table);
void install_fused_v210(FusedKernels& table);
}  // namespace highway

}  // namespace itu
