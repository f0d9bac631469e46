#include "engine/sdi/raster/packing.hpp"

#include <cstring>

#include "engine/sdi/kernels/kernels.hpp"

namespace itu {
namespace {

const RasterKernels& packing_kernels() {
  static const RasterKernels& kernels = kernels_of<RasterKernels>();
  return kernels;
}

}  // namespace

void store_words(std::span<const Code> words, RasterPacking packing, std::byte* bytes) {
  if (packing == RasterPacking::packed10) return packing_kernels().to_ten_bits(bytes, words);
  std::memcpy(bytes, words.data(), words.size_bytes());
}

void load_words(const std::byte* bytes, RasterPacking packing, std::span<Code> words) {
  if (packing == RasterPacking::packed10) return packing_kernels().from_ten_bits(words, bytes);
  std::memcpy(words.data(), bytes, words.size_bytes());
}

}  // namespace itu
