// Packs v210 for the ORC back end. ORC cannot express groups of three, so this is written in the
// vectors of the baseline instruction set. Each shuffle is one instruction of SSE2.
#include "engine/dsp/baseline.hpp"
#include "engine/dsp/prefetch.hpp"
#include "engine/image/kernels/kernels.hpp"

namespace itu::orc {
namespace {

using namespace baseline;

// A step makes two groups.
constexpr std::size_t kStepBytes = 2 * v210::kGroupBytes;
constexpr std::size_t kStepPixels = 2 * v210::kGroupPixels;

// Chroma is raised this far in its word, so that it meets the luma in the next word.
constexpr int kChromaShift = 6;

// Each argument has four pixels, as a word of raised chroma and a word of luma.
VectorPair packed(Words early, Words middle, Words late) {
  const Pairs from_0 = as_pairs(early);
  const Pairs from_4 = as_pairs(middle);
  const Pairs from_8 = as_pairs(late);
  // Three pixels fill two words of v210, so each lane takes three pixels.
  const Pairs pixels_1_2_4_5 = __builtin_shufflevector(from_0, from_4, 1, 2, 4, 5);
  const Pairs pixels_6_7_9_10 = __builtin_shufflevector(from_4, from_8, 2, 3, 5, 6);
  const Pairs first = __builtin_shufflevector(from_0, pixels_6_7_9_10, 0, 3, 4, 6);
  const Pairs second = __builtin_shufflevector(pixels_1_2_4_5, pixels_6_7_9_10, 0, 2, 5, 7);
  const Pairs third = __builtin_shufflevector(pixels_1_2_4_5, from_8, 1, 3, 4, 7);
  const Pairs even = first >> kChromaShift | (second & 0xffff) << (20 - kChromaShift);
  const Pairs odd = second >> 16 | third << (10 - kChromaShift);
  return {as_words(__builtin_shufflevector(even, odd, 0, 4, 1, 5)),
          as_words(__builtin_shufflevector(even, odd, 2, 6, 3, 7))};
}

VectorPair packed_lines(const Code* luma, const Code* cb, const Code* cr) {
  const VectorPair chroma = interleaved(load(cb) << kChromaShift, load(cr) << kChromaShift);
  const VectorPair early = interleaved(chroma.first, load(luma));
  return packed(early.first, early.second, interleaved(chroma.second, load(luma + kLanes)).first);
}

[[gnu::flatten]] void pack_v210(std::span<std::byte> row, const CodeSlots& slots,
                                WordFormat /*words*/) {
  const auto step = [luma = slots[0], cb = slots[1], cr = slots[2]](std::size_t index) {
    const std::size_t pair = index * kStepPixels / 2;
    return packed_lines(luma + 2 * pair, cb + pair, cr + pair);
  };
  const std::size_t whole = row.size() / kStepBytes;
  for (std::size_t i = 0; i < whole; ++i) {
    prefetch_ahead<kStepBytes>(&row[i * kStepBytes]);
    store(step(i), &row[i * kStepBytes]);
  }
  if (row.size() % kStepBytes != 0) store(step(whole).first, &row[whole * kStepBytes]);
}

Words chroma_and_luma(int chroma, int luma) {
  return interleaved(splat(chroma), splat(luma)).first;
}

[[gnu::flatten]] void uyvy_to_v210(std::byte* out, const std::byte* in, std::size_t width,
                                   const v210::Limits& limits) {
  const Words low = chroma_and_luma(limits.chroma.low, limits.luma.low);
  const Words high = chroma_and_luma(limits.chroma.high, limits.luma.high);
  const Words raise = chroma_and_luma(1 << kChromaShift, 1);
  const auto pixels = [&](Words codes) {
    return signed_min(signed_max(codes << 2, low), high) * raise;
  };
  for (; width >= kStepPixels; width -= kStepPixels, in += 2 * kStepPixels, out += kStepBytes) {
    prefetch_ahead<2 * kStepPixels>(in);
    prefetch_ahead<kStepBytes>(out);
    const VectorPair early = widened(load(in));
    store(packed(pixels(early.first), pixels(early.second), pixels(widened(load(in + 8)).second)),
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
