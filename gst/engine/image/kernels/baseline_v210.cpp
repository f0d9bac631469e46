// Packs v210 for the ORC back end. ORC has no groups of three, and compilers vectorise them badly,
// so this names its own 128-bit shuffles. Each of them is one instruction of SSE2.
#include "engine/dsp/prefetch.hpp"
#include "engine/image/kernels/kernels.hpp"

namespace itu::orc {
namespace {

using Bytes [[gnu::vector_size(16)]] = std::uint8_t;
using Words [[gnu::vector_size(16)]] = std::int16_t;
using Unsigned [[gnu::vector_size(16)]] = std::uint16_t;
using Pairs [[gnu::vector_size(16)]] = std::uint32_t;

// A step makes two groups.
constexpr std::size_t kStepBytes = 2 * v210::kGroupBytes;
constexpr std::size_t kStepPixels = 2 * v210::kGroupPixels;
using Step = std::array<Pairs, 2>;

// Chroma is raised this far in its word, so that it meets the luma in the next word.
constexpr int kChromaShift = 6;

template <class Vector>
Vector load(const void* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

void store(const Step& step, std::byte* to) {
  prefetch_ahead<kStepBytes>(to);
  for (const Pairs group : step) {
    std::memcpy(to, &group, sizeof group);
    to += sizeof group;
  }
}

Unsigned interleave_lower(Unsigned a, Unsigned b) {
  return __builtin_shufflevector(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}
Unsigned interleave_upper(Unsigned a, Unsigned b) {
  return __builtin_shufflevector(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

// Each argument has four pixels, as a word of raised chroma and a word of luma.
Step packed(Unsigned early, Unsigned middle, Unsigned late) {
  const auto from_0 = reinterpret_cast<Pairs>(early);
  const auto from_4 = reinterpret_cast<Pairs>(middle);
  const auto from_8 = reinterpret_cast<Pairs>(late);
  // Three pixels fill two words of v210, so each lane takes three pixels.
  const Pairs pixels_1_2_4_5 = __builtin_shufflevector(from_0, from_4, 1, 2, 4, 5);
  const Pairs pixels_6_7_9_10 = __builtin_shufflevector(from_4, from_8, 2, 3, 5, 6);
  const Pairs first = __builtin_shufflevector(from_0, pixels_6_7_9_10, 0, 3, 4, 6);
  const Pairs second = __builtin_shufflevector(pixels_1_2_4_5, pixels_6_7_9_10, 0, 2, 5, 7);
  const Pairs third = __builtin_shufflevector(pixels_1_2_4_5, from_8, 1, 3, 4, 7);
  const Pairs even = first >> kChromaShift | (second & 0xffff) << (20 - kChromaShift);
  const Pairs odd = second >> 16 | third << (10 - kChromaShift);
  return {__builtin_shufflevector(even, odd, 0, 4, 1, 5),
          __builtin_shufflevector(even, odd, 2, 6, 3, 7)};
}

Step packed_lines(const Code* luma, const Code* cb, const Code* cr) {
  const Unsigned raised_cb = load<Unsigned>(cb) << kChromaShift;
  const Unsigned raised_cr = load<Unsigned>(cr) << kChromaShift;
  const Unsigned chroma = interleave_lower(raised_cb, raised_cr);
  return packed(interleave_lower(chroma, load<Unsigned>(luma)),
                interleave_upper(chroma, load<Unsigned>(luma)),
                interleave_lower(interleave_upper(raised_cb, raised_cr), load<Unsigned>(luma + 8)));
}

[[gnu::flatten]] void pack_v210(std::span<std::byte> row, const CodeSlots& slots,
                                WordFormat /*words*/) {
  const auto step = [luma = slots[0], cb = slots[1], cr = slots[2]](std::size_t index) {
    const std::size_t pair = index * kStepPixels / 2;
    return packed_lines(luma + 2 * pair, cb + pair, cr + pair);
  };
  const std::size_t whole = row.size() / kStepBytes;
  for (std::size_t i = 0; i < whole; ++i) store(step(i), &row[i * kStepBytes]);
  if (row.size() % kStepBytes != 0)
    std::memcpy(&row[whole * kStepBytes], step(whole).data(), v210::kGroupBytes);
}

Words chroma_and_luma(std::uint32_t chroma, std::uint32_t luma) {
  return reinterpret_cast<Words>(Pairs{} + (chroma | luma << 16));
}

Words widen_lower(Bytes v) {
  return reinterpret_cast<Words>(
      __builtin_shufflevector(v, Bytes{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
}
Words widen_upper(Bytes v) {
  return reinterpret_cast<Words>(__builtin_shufflevector(v, Bytes{}, 8, 24, 9, 25, 10, 26, 11, 27,
                                                         12, 28, 13, 29, 14, 30, 15, 31));
}

[[gnu::flatten]] void uyvy_to_v210(std::byte* out, const std::byte* in, std::size_t width,
                                   const v210::Limits& limits) {
  const Words low = chroma_and_luma(limits.chroma.low, limits.luma.low);
  const Words high = chroma_and_luma(limits.chroma.high, limits.luma.high);
  const auto raise = reinterpret_cast<Unsigned>(chroma_and_luma(1 << kChromaShift, 1));
  const auto pixels = [&](Words bytes) {
    Words codes = bytes << 2;
    codes = codes < low ? low : codes;
    codes = codes > high ? high : codes;
    return reinterpret_cast<Unsigned>(codes) * raise;
  };
  for (; width >= kStepPixels; width -= kStepPixels, in += 2 * kStepPixels, out += kStepBytes) {
    prefetch_ahead<2 * kStepPixels>(in);
    const auto early = load<Bytes>(in);
    store(packed(pixels(widen_lower(early)), pixels(widen_upper(early)),
                 pixels(widen_upper(load<Bytes>(in + 8)))),
          out);
  }
  kernels_of<ImageKernels>(Backend::scalar).uyvy_to_v210.run(out, in, width, limits);
}

}  // namespace

void install_v210(ImageKernels& table) {
  table.pack[static_cast<std::size_t>(Packing::v210)] = {pack_v210, Backend::orc};
  table.uyvy_to_v210 = {uyvy_to_v210, Backend::orc};
}

}  // namespace itu::orc
