// The table of line kernels for the digital raster. Its 10-bit words are in the order Cb Y Cr Y,
// and every count of words here is a positive multiple of four.
#pragma once

#include "engine/dsp/backend.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// These distances are in words. raster/crc.cpp explains and checks their values.
inline constexpr std::array<std::ptrdiff_t, 3> kCrcFoldLags{176, 228, 240};

struct RasterKernels {
  static RasterKernels make(Backend backend);

  // Interleaves lines of Y', Cb and Cr, and clips them to the codes 4 to 1019. Returns true if a
  // sample had one of the other codes, which are reserved for timing references.
  bool (*multiplex)(std::span<Code> words, const Lines3<const Sample>& in) = nullptr;
  // Separates the words into lines of Y', Cb and Cr, and clips them to 10-bit `limits`.
  void (*demultiplex)(const Lines3<Sample>& out, std::span<const Code> words,
                      CodeLimits limits) = nullptr;
  // Sets out[i] to the exclusive-or of in[i] and of out[i - lag] for each of kCrcFoldLags. The
  // words before `out` must be readable.
  void (*crc_fold)(std::span<Code> out, const Code* in) = nullptr;
  // These two pack four words into five bytes, high bit first, and unpack them again.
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
