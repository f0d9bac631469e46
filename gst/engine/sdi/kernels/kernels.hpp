// Kernels for the words of a digital raster, which are C and Y in turn.
#pragma once

#include "engine/dsp/backend.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// In words. See raster/crc.cpp for why these.
inline constexpr std::array<std::ptrdiff_t, 3> kCrcFoldLags{176, 228, 240};

struct RasterKernels {
  static RasterKernels make(Backend backend);

  // From 4:2:2. True if a sample had to be moved off a timing code.
  bool (*multiplex)(std::span<Code> words, const Lines3<const Sample>& in) = nullptr;
  void (*demultiplex)(const Lines3<Sample>& out, std::span<const Code> words,
                      CodeLimits limits) = nullptr;
  // Each result is its input, exclusive-or the results that lie kCrcFoldLags before it.
  void (*crc_fold)(std::span<Code> out, const Code* in) = nullptr;
  // End to end, high bit first. The words are one or more groups of four.
  void (*to_ten_bits)(std::byte* bytes, std::span<const Code> words) = nullptr;
  void (*from_ten_bits)(std::span<Code> words, const std::byte* bytes) = nullptr;
};

// Highway's versions of these two finish each line with the scalar ones.
namespace scalar {
void to_ten_bits(std::byte* bytes, std::span<const Code> words);
void from_ten_bits(std::span<Code> words, const std::byte* bytes);
}  // namespace scalar

namespace highway {
void install_raster(RasterKernels& table);
}  // namespace highway

}  // namespace itu
