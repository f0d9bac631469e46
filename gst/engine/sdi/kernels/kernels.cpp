// The scalar kernels that pack and unpack 10-bit words, and the making of the table.
#include <cstring>

#include "engine/sdi/kernels/loops.hpp"

namespace itu::scalar {
namespace {

constexpr std::uint64_t kEvenWords = 0x000003ff000003ff;

// A group is four words, or five bytes. All groups but the last are copied as eight bytes, because
// that is faster.
template <std::size_t Size>
void pack_group(const Code* words, std::byte* bytes) {
  std::uint64_t four = 0;
  std::memcpy(&four, words, sizeof four);
  const std::uint64_t pairs = (four & kEvenWords) << 10 | (four >> 16 & kEvenWords);
  const std::uint64_t group = __builtin_bswap64(pairs << 44 | pairs >> 32 << 24);
  std::memcpy(bytes, &group, Size);
}

template <std::size_t Size>
void unpack_group(const std::byte* bytes, Code* words) {
  std::uint64_t group = 0;
  std::memcpy(&group, bytes, Size);
  group = __builtin_bswap64(group);
  const std::uint64_t pairs = group >> 44 | group >> 24 << 32;
  const std::uint64_t four = (pairs >> 10 & kEvenWords) | (pairs & kEvenWords) << 16;
  std::memcpy(words, &four, sizeof four);
}

}  // namespace

void to_ten_bits(std::byte* bytes, std::span<const Code> words) {
  const std::size_t last = words.size() / 4 - 1;
  for (std::size_t i = 0; i < last; ++i) pack_group<8>(&words[4 * i], bytes + 5 * i);
  pack_group<5>(&words[4 * last], bytes + 5 * last);
}

void from_ten_bits(std::span<Code> words, const std::byte* bytes) {
  const std::size_t last = words.size() / 4 - 1;
  for (std::size_t i = 0; i < last; ++i) unpack_group<8>(bytes + 5 * i, &words[4 * i]);
  unpack_group<5>(bytes + 5 * last, &words[4 * last]);
}

}  // namespace itu::scalar

// ORC has no version of these kernels, because its programs allow too few sources and parameters.
itu::RasterKernels itu::RasterKernels::make(Backend backend) {
  RasterKernels table = raster_loops::table<ForBaseline>();
  table.to_ten_bits = scalar::to_ten_bits;
  table.from_ten_bits = scalar::from_ten_bits;
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_raster(table);
  }
  return table;
}
