// Packs v210 for the ORC back end. ORC has no groups of three, and compilers vectorise them badly,
// so this names its own 128-bit shuffles. Each of them is one instruction of SSE2.
#include "engine/dsp/prefetch.hpp"
#include "engine/image/kernels/kernels.hpp"
#include "engine/image/v210.hpp"

namespace itu::orc {
namespace {

using Words [[gnu::vector_size(16)]] = std::uint16_t;
using Pairs [[gnu::vector_size(16)]] = std::uint32_t;

Words load(const Code* from) {
  Words words;
  std::memcpy(&words, from, sizeof words);
  return words;
}

Words interleave_lower(Words a, Words b) {
  return __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}
Words interleave_upper(Words a, Words b) {
  return __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

[[gnu::always_inline]] inline std::array<Pairs, 2> two_groups(const Code* luma, const Code* cb,
                                                              const Code* cr) {
  // Each of the twelve pixels gets 32 bits, in which its chroma and its luma meet at the middle.
  const Words raised_cb = load(cb) << 6;
  const Words raised_cr = load(cr) << 6;
  const Words early = interleave_lower(raised_cb, raised_cr);
  const Words late = interleave_upper(raised_cb, raised_cr);
  const auto from_0 = reinterpret_cast<Pairs>(interleave_lower(early, load(luma)));
  const auto from_4 = reinterpret_cast<Pairs>(interleave_upper(early, load(luma)));
  const auto from_8 = reinterpret_cast<Pairs>(interleave_lower(late, load(luma + 8)));

  // Three pixels fill two words of v210, so each lane takes three pixels.
  const Pairs pixels_1_2_4_5 = __builtin_shufflevector(from_0, from_4, 1, 2, 4, 5);
  const Pairs pixels_6_7_9_10 = __builtin_shufflevector(from_4, from_8, 2, 3, 5, 6);
  const Pairs first = __builtin_shufflevector(from_0, pixels_6_7_9_10, 0, 3, 4, 6);
  const Pairs second = __builtin_shufflevector(pixels_1_2_4_5, pixels_6_7_9_10, 0, 2, 5, 7);
  const Pairs third = __builtin_shufflevector(pixels_1_2_4_5, from_8, 1, 3, 4, 7);
  const Pairs even = first >> 6 | (second & 0xffff) << 14;
  const Pairs odd = second >> 16 | third << 4;
  return {__builtin_shufflevector(even, odd, 0, 4, 1, 5),
          __builtin_shufflevector(even, odd, 2, 6, 3, 7)};
}

}  // namespace

void pack_v210(std::span<std::byte> row, const CodeSlots& slots, WordFormat /*words*/) {
  constexpr std::size_t kStepBytes = 2 * v210::kGroupBytes;
  auto [luma, cb, cr, unused] = slots;
  std::size_t at = 0;
  for (; at + kStepBytes <= row.size(); at += kStepBytes, luma += 12, cb += 6, cr += 6) {
    prefetch_ahead<kStepBytes>(&row[at]);
    const auto [first, second] = two_groups(luma, cb, cr);
    std::memcpy(&row[at], &first, sizeof first);
    std::memcpy(&row[at + sizeof first], &second, sizeof second);
  }
  if (at < row.size()) std::memcpy(&row[at], two_groups(luma, cb, cr).data(), v210::kGroupBytes);
}

}  // namespace itu::orc
