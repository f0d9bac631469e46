// The fused kernel from 32-bit RGB to Y'CbCr.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/fused/highway_from_rgb.cpp"
#include <hwy/foreach_target.h>

#include "engine/convert/fused/rows-inl.hpp"
#include "engine/convert/kernels/paired-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

constexpr std::size_t kStep = 2 * kLanes;

template <std::uint8_t Byte>
alignas(16) constexpr ByteTable kGreenTwice{
    Byte,     kNoByte, Byte,     kNoByte, Byte + 4,  kNoByte, Byte + 4,  kNoByte,
    Byte + 8, kNoByte, Byte + 8, kNoByte, Byte + 12, kNoByte, Byte + 12, kNoByte};
alignas(16) constexpr ByteTable kChromaInPairs{0, 1, 8,  9,  4, 5, 12, 13,
                                               2, 3, 10, 11, 6, 7, 14, 15};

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

void install_fused_from_rgb(FusedKernels& table) { table.from_rgb32 = from_rgb32; }
#else
void install_fused_from_rgb(FusedKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_fused_from_rgb, FusedKernels)
#endif
