// Fused kernels between Y'CbCr and 32-bit RGB.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/fused/highway_rgb.cpp"
#include <hwy/foreach_target.h>

#include "engine/convert/fused/rows-inl.hpp"
#include "engine/convert/kernels/paired-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

constexpr std::size_t kStep = 2 * kLanes;

// Each block gets a's eight words and then b's, saturated to bytes. Highway 1.0 lacks this
// operation.
HWY_INLINE Bytes saturated_bytes(Words a, Words b) {
#if HWY_TARGET <= HWY_AVX3
  return Bytes{_mm512_packus_epi16(a.raw, b.raw)};
#elif HWY_TARGET == HWY_AVX2
  return Bytes{_mm256_packus_epi16(a.raw, b.raw)};
#else
  constexpr hn::Half<hn::ScalableTag<std::uint8_t>> kHalf;
  return hn::Combine(kBytes, hn::DemoteTo(kHalf, b), hn::DemoteTo(kHalf, a));
#endif
}

// Orders chroma so that interleaving its two phases gives pixels in the order of spread_quarters().
constexpr int spread_twice(int i) { return i / 4 + i % 4 * kBlocks; }

template <ElementType Luma, ElementType Chroma>
struct ToRgb {
  static void run(std::span<std::byte> row, const SourceLines& in, const ToRgb32& to) {
    (to.filler_first ? run_as<true> : run_as<false>)(row, in, to.maps);
  }

  template <bool FillerFirst>
  HWY_FLATTEN static void run_as(std::span<std::byte> row, const SourceLines& in,
                                 const std::array<NarrowMap, 3>& narrow) {
    const VectorMap<2> first{narrow[0]};
    const VectorMap<3> middle{narrow[1]};
    const VectorMap<2> last{narrow[2]};
    const SampleLoader<Luma> luma{in[0]};
    const SampleLoader<Chroma> chroma{in[1]};
    const Words error_bound =
        splat(std::max({narrow[0].error_bound, narrow[1].error_bound, narrow[2].error_bound}));
    // Returns the least fraction.
    const auto pixels = [&](auto pass, Words y, Words a, Words b, std::byte* to) HWY_ATTR {
      const Sums grey = middle.offset + middle.terms[0].times(y);
      const std::array sums{first.template sum<1>({y, a}, grey),
                            middle.template sum<1>({y, a, b}, grey),
                            last.template sum<1>({y, b}, grey)};
      const std::array codes{first.codes(pass, {y, a}, sums[0]),
                             middle.codes(pass, {y, a, b}, sums[1]),
                             last.codes(pass, {y, b}, sums[2])};
      const Words filler = splat(255);
      const Bytes even =
          FillerFirst ? saturated_bytes(filler, codes[1]) : saturated_bytes(codes[0], codes[2]);
      const Bytes odd =
          FillerFirst ? saturated_bytes(codes[0], codes[2]) : saturated_bytes(codes[1], filler);
      store(interleave_blocks(hn::BitCast(kWords, hn::InterleaveLower(kBytes, even, odd)),
                              hn::BitCast(kWords, hn::InterleaveUpper(kBytes, even, odd))),
            to);
      return unsigned_min(unsigned_min(sums[0].fraction, sums[1].fraction), sums[2].fraction);
    };
    const auto doubled = [&](const std::byte* from) HWY_ATTR {
      const VectorPair phases = chroma.phases(from);
      return interleave_blocks(permute_pairs<spread_twice>(phases.first),
                               permute_pairs<spread_twice>(phases.second));
    };
    const auto block = [&](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) HWY_ATTR {
      const VectorPair y = luma.two(from_y);
      const VectorPair a = doubled(from_a);
      const VectorPair b = doubled(from_b);
      const Words least = pixels(pass, spread_quarters(y.first), a.first, b.first, to);
      return is_certain(pass,
                        unsigned_min(least, pixels(pass, spread_quarters(y.second), a.second,
                                                   b.second, to + 2 * kVectorBytes)),
                        error_bound);
    };
    const std::size_t width = row.size() / 4;
    using ChromaRow = InRow<2, kLanes, Reach::next>;
    for_each_step(width, block, OutRow<4, kStep>{row.data(), width},
                  InRow<SampleLoader<Luma>::kSize, kStep>{in[0].data, width},
                  ChromaRow{in[1].data, (width + 1) / 2}, ChromaRow{in[2].data, (width + 1) / 2});
  }
};

template <std::uint8_t Byte>
alignas(16) constexpr ByteTable kGreenTwice{Byte,      kNoByte, Byte,      kNoByte, Byte + 4, kNoByte,
                                        Byte + 4,  kNoByte, Byte + 8,  kNoByte, Byte + 8, kNoByte,
                                        Byte + 12, kNoByte, Byte + 12, kNoByte};
alignas(16) constexpr ByteTable kChromaInPairs{0, 1, 8, 9, 4, 5, 12, 13, 2, 3, 10, 11, 6, 7, 14, 15};

constexpr int even_pairs_first(int i) { return i % (2 * kBlocks) * 2 + i / (2 * kBlocks); }
constexpr int gather_twice(int i) { return i % kBlocks * 4 + i / kBlocks; }

template <bool FillerFirst>
class FromRgb {
 public:
  explicit FromRgb(const std::array<PairedMap, 3>& maps)
      : luma_{maps[0]}, cb_{maps[1]}, cr_{maps[2]} {}

  // Codes and fractions, with one pair of pixels in each lane. The lanes come from two vectors of
  // pixels in turn.
  struct Half {
    Words luma;
    Words cb;
    Words cr;
    Words least;  // The lower words hold the least fraction.
  };

  template <bool IsExact>
  [[nodiscard]] HWY_INLINE Half half(const std::byte* from) const {
    const Colour before = colour(from - 4);
    const Colour even = colour(from);
    const Colour odd = colour(from + 4);
    const Words filtered =
        (before.differences + odd.differences) + (even.differences + even.differences);
    const Words left = luma_.template sum<IsExact>({even.differences, even.green});
    const Words right = luma_.template sum<IsExact>({odd.differences, odd.green});
    const Words cb = cb_.template sum<IsExact>({filtered});
    const Words cr = cr_.template sum<IsExact>({filtered});
    return {upper_words(left, right), cb, cr,
            unsigned_min(unsigned_min(left, right), unsigned_min(cb, cr))};
  }

 private:
  struct Colour {
    Words differences;
    Words green;
  };

  // Loads every second pixel from two vectors of pixels.
  HWY_INLINE static Colour colour(const std::byte* from) {
    const Words pixels =
        hn::BitCast(kWords, hn::OddEven(hn::BitCast(kPairs, load(from + kVectorBytes - 4)),
                                        hn::BitCast(kPairs, load(from))));
    const Words outer =
        FillerFirst ? as_words(hn::ShiftRight<8>(as_unsigned(pixels))) : pixels & splat(0xff);
    const Words green = shuffle_bytes<kGreenTwice<FillerFirst ? 2 : 1>>(pixels);
    return {hn::ShiftLeft<FromRgb32::kScaleBits>(outer - green),
            hn::ShiftLeft<FromRgb32::kScaleBits>(green)};
  }

  PairedVectors<2> luma_;
  PairedVectors<1> cb_;
  PairedVectors<1> cr_;
};

template <bool FillerFirst>
HWY_FLATTEN void from_rgb32_as(std::span<Code> luma, Code* cb, Code* cr, const std::byte* row,
                               const std::array<PairedMap, 3>& maps) {
  const FromRgb<FillerFirst> kernel{maps};
  const Words error_bound = hn::OddEven(
      splat(0), splat(std::max({maps[0].error_bound, maps[1].error_bound, maps[2].error_bound})));
  const Words low = splat(maps[0].exact.limits.low);
  const Words high = splat(maps[0].exact.limits.high);
  const auto clipped = [&](Words codes) HWY_ATTR { return hn::Min(hn::Max(codes, low), high); };
  const auto block = [&](auto pass, std::byte* to_luma, std::byte* to_cb, std::byte* to_cr,
                         const std::byte* from) HWY_ATTR {
    const auto a = kernel.template half<decltype(pass)::value>(from);
    store(permute_pairs<even_pairs_first>(clipped(a.luma)), to_luma);
    const auto b = kernel.template half<decltype(pass)::value>(from + 2 * kVectorBytes);
    store(permute_pairs<even_pairs_first>(clipped(b.luma)), to_luma + kVectorBytes);
    const auto in_order = [&](Words first, Words second) HWY_ATTR {
      return permute_pairs<gather_twice>(
          shuffle_bytes<kChromaInPairs>(clipped(upper_words(first, second))));
    };
    store(in_order(a.cb, b.cb), to_cb);
    store(in_order(a.cr, b.cr), to_cr);
    return is_certain(pass, unsigned_min(a.least, b.least), error_bound);
  };
  const std::size_t width = luma.size();
  for_each_step(width, block, OutRow<2, kStep>{luma.data(), width},
                OutRow<2, kLanes>{cb, (width + 1) / 2}, OutRow<2, kLanes>{cr, (width + 1) / 2},
                InRow<4, kStep, Reach::previous>{row, width});
}

void from_rgb32(std::span<Code> luma, Code* cb, Code* cr, const std::byte* row,
                const FromRgb32& from) {
  (from.filler_first ? from_rgb32_as<true> : from_rgb32_as<false>)(luma, cb, cr, row, from.maps);
}

}  // namespace

void install_fused_rgb(FusedKernels& table) {
  table.to_rgb32 = for_element_types<ToRgb>;
  table.from_rgb32 = from_rgb32;
}
#else
void install_fused_rgb(FusedKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_fused_rgb, FusedKernels)
#endif
