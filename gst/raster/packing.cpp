#include "raster/packing.hpp"

#include <cstring>

namespace itu {
namespace {

// Five bytes hold four words. All groups but the last move as eight bytes, which is faster.
template <std::size_t Size>
void store_group(const Code* words, std::byte* bytes) {
  std::uint64_t four = 0;
  std::memcpy(&four, words, sizeof four);
  const std::uint64_t pairs = (four & 0x000003ff000003ff) << 10 | (four >> 16 & 0x000003ff000003ff);
  const std::uint64_t group = __builtin_bswap64(pairs << 44 | pairs >> 32 << 24);
  std::memcpy(bytes, &group, Size);
}

template <std::size_t Size>
void load_group(const std::byte* bytes, Code* words) {
  std::uint64_t group = 0;
  std::memcpy(&group, bytes, Size);
  group = __builtin_bswap64(group);
  const std::uint64_t pairs = group >> 44 | group >> 24 << 32;
  const std::uint64_t four = (pairs >> 10 & 0x000003ff000003ff) | (pairs & 0x000003ff000003ff)
                                                                      << 16;
  std::memcpy(words, &four, sizeof four);
}

}  // namespace

void store_words(std::span<const Code> words, RasterPacking packing, std::byte* bytes) {
  if (packing == RasterPacking::unpacked16) {
    std::memcpy(bytes, words.data(), words.size_bytes());
    return;
  }
  const std::size_t last = words.size() / 4 - 1;
  for (std::size_t i = 0; i < last; ++i) store_group<8>(&words[4 * i], bytes + 5 * i);
  store_group<5>(&words[4 * last], bytes + 5 * last);
}

void load_words(const std::byte* bytes, RasterPacking packing, std::span<Code> words) {
  if (packing == RasterPacking::unpacked16) {
    std::memcpy(words.data(), bytes, words.size_bytes());
    return;
  }
  const std::size_t last = words.size() / 4 - 1;
  for (std::size_t i = 0; i < last; ++i) load_group<8>(bytes + 5 * i, &words[4 * i]);
  load_group<5>(bytes + 5 * last, &words[4 * last]);
}

}  // namespace itu
