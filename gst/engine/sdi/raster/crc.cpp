// Computes the line CRC in two steps: vectors reduce the line to 240 words, and tables do the rest.
#include "engine/sdi/raster/crc.hpp"

namespace itu {
namespace {

// The register shifts right, so words enter low bit first.
constexpr std::uint32_t after_zero_words(std::uint32_t crc, std::ptrdiff_t words) {
  for (std::ptrdiff_t bit = 0; bit < 10 * words; ++bit) crc = crc >> 1 ^ (crc & 1) * 0x23000;
  return crc;
}

// Let y be x^10, a shift by one word. The CRC's polynomial divides y^120 + y^32 + y^6 + 1, as the
// assertion checks. Division by this longer polynomial needs only whole words, so it suits vectors.
// Its remainder is 120 samples that have the same CRC as the line.
constexpr std::ptrdiff_t kRemainder = kCrcFoldLags[2];
static_assert((after_zero_words(1, kRemainder / kStreams) ^
               after_zero_words(1, (kRemainder - kCrcFoldLags[0]) / kStreams) ^
               after_zero_words(1, (kRemainder - kCrcFoldLags[1]) / kStreams)) == 1);

// For each value of the register's low ten bits, this is the register after `Words` zero words.
template <int Words>
constexpr std::array<std::uint32_t, 1024> kCrcSteps = [] {
  std::array<std::uint32_t, 1024> table{};
  for (std::uint32_t word = 0; word < table.size(); ++word)
    table.at(word) = after_zero_words(word, Words);
  return table;
}();

std::uint32_t after_two(std::uint32_t crc, Code first, Code second) {
  return kCrcSteps<2>[(crc ^ first) & kWordMask] ^ kCrcSteps<1>[(crc >> 10 ^ second) & kWordMask];
}

}  // namespace

void LineCrc::start_with_active_words(std::span<const Code> words) {
  // The first kRemainder words stay zero, because the kernel reads that far before its output.
  quotient_.resize(words.size());
  kernels_->crc_fold(std::span{quotient_}.subspan(kRemainder), words.data());

  std::array<Code, kRemainder> remainder{};
  std::ranges::copy(words.last(kRemainder), remainder.begin());
  for (const std::ptrdiff_t lag : kCrcFoldLags) {
    const std::span<const Code> tail = std::span{quotient_}.last(lag);
    for (std::ptrdiff_t i = 0; i < lag; ++i) remainder[i] ^= tail[i];
  }
  std::uint32_t chroma = 0;
  std::uint32_t luma = 0;
  for (std::ptrdiff_t i = 0; i < kRemainder; i += 2 * kStreams) {
    chroma = after_two(chroma, remainder[i], remainder[i + 2]);
    luma = after_two(luma, remainder[i + 1], remainder[i + 3]);
  }
  registers_ = {chroma, luma};
}

std::array<Code, 2 * kStreams> LineCrc::crc_words(std::span<const Code, kCrcStart> header) const {
  std::array<Code, 2 * kStreams> words{};
  for (int stream = 0; stream < kStreams; ++stream) {
    std::uint32_t crc = registers_.at(stream);
    for (int i = 0; i < kCrcStart; i += 2) crc = after_two(crc, header[i], header[i + 1]);
    words.at(stream) = nine_bits(crc);
    words.at(kStreams + stream) = nine_bits(crc >> 9);
  }
  return words;
}

}  // namespace itu
