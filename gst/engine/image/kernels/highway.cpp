// The image kernels in Highway. Each packing is a struct that reads and writes one step of a row.
#include "engine/image/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/image/kernels/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/image/kernels/v210-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

using In = std::span<const std::byte>;
using Out = std::span<std::byte>;

// The two samples in each word of 8-bit pairs.
HWY_INLINE VectorPair from_byte_pairs(Words pairs) {
  const Words centred = pairs ^ splat(0x8080);
  return {hn::ShiftLeft<8>(centred), centred & splat(0xff00)};
}

HWY_INLINE Bytes to_bytes(VectorPair codes) {
  return hn::ConcatEven(kBytes, hn::BitCast(kBytes, codes.second),
                        hn::BitCast(kBytes, codes.first));
}

// Each step of a packing covers `kVectors` vectors of the row. at() gives the step's place in the
// line of a slot, where the step covers `Vectors` vectors.
template <class T>
struct Lines {
  template <std::size_t Vectors = 1>
  [[nodiscard]] HWY_INLINE T* at(int slot) const {
    return slots[slot] + step * Vectors * kLanes;
  }
  std::array<T*, 4> slots;
  std::size_t step;
};
using Samples = Lines<Sample>;
using Codes = Lines<const Code>;

struct FixedDepth {
  explicit FixedDepth(WordFormat /*words*/) {}
};

struct Bytes1 : FixedDepth {
  static constexpr std::size_t kVectors = 1;
  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    store(from_bytes(hn::BitCast(kBytes, load(from))), s.at<2>(0));
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    store(hn::BitCast(kWords, to_bytes(load_two(c.at<2>(0)))), to);
  }
};

struct Bytes2 : FixedDepth {
  static constexpr std::size_t kVectors = 1;
  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    const VectorPair samples = from_byte_pairs(load(from));
    store(samples.first, s.at(0));
    store(samples.second, s.at(1));
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    store(to_byte_pairs(load(c.at(0)), load(c.at(1))), to);
  }
};

struct Bytes3 : FixedDepth {
  static constexpr std::size_t kVectors = 3;
  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    std::array<Bytes, 3> planes;
    hn::LoadInterleaved3(kBytes, reinterpret_cast<const std::uint8_t*>(from), planes[0], planes[1],
                         planes[2]);
    for (int slot = 0; slot < 3; ++slot) store(from_bytes(planes[slot]), s.at<2>(slot));
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    hn::StoreInterleaved3(to_bytes(load_two(c.at<2>(0))), to_bytes(load_two(c.at<2>(1))),
                          to_bytes(load_two(c.at<2>(2))), kBytes,
                          reinterpret_cast<std::uint8_t*>(to));
  }
};

struct Bytes4 : FixedDepth {
  static constexpr std::size_t kVectors = 2;
  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    const VectorPair halves = deinterleaved(load_two(from));
    const VectorPair low = from_byte_pairs(halves.first);
    const VectorPair high = from_byte_pairs(halves.second);
    store(low.first, s.at(0));
    store(low.second, s.at(1));
    store(high.first, s.at(2));
    store(high.second, s.at(3));
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    store(interleaved(to_byte_pairs(load(c.at(0)), load(c.at(1))),
                      to_byte_pairs(load(c.at(2)), load(c.at(3)))),
          to);
  }
};

template <bool LumaFirst>
struct Bytes422 : FixedDepth {
  static constexpr std::size_t kVectors = 2;
  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    const VectorPair a = from_byte_pairs(load(from));
    const VectorPair b = from_byte_pairs(load(from + kVectorBytes));
    const VectorPair low{a.first, b.first};
    const VectorPair high{a.second, b.second};
    store(LumaFirst ? low : high, s.at<2>(0));
    const VectorPair chroma = deinterleaved(LumaFirst ? high : low);
    store(chroma.first, s.at(1));
    store(chroma.second, s.at(2));
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    const VectorPair luma = load_two(c.at<2>(0));
    const VectorPair chroma = interleaved(load(c.at(1)), load(c.at(2)));
    const VectorPair& low = LumaFirst ? luma : chroma;
    const VectorPair& high = LumaFirst ? chroma : luma;
    store(VectorPair{to_byte_pairs(low.first, high.first), to_byte_pairs(low.second, high.second)},
          to);
  }
};

class SixteenBits {
 public:
  explicit SixteenBits(WordFormat words)
      : limit_{splat(words.limit())},
        mask_{splat(words.mask())},
        to_top_{splat(1 << words.headroom())},
        to_place_{splat(1 << words.shift)} {}

 protected:
  [[nodiscard]] HWY_INLINE Words samples(Words words) const {
    return flip_sign(unsigned_min(words, limit_) * to_top_ & mask_);
  }
  [[nodiscard]] HWY_INLINE VectorPair deinterleaved_samples(const std::byte* from) const {
    const VectorPair words = deinterleaved(load_two(from));
    return {samples(words.first), samples(words.second)};
  }
  [[nodiscard]] HWY_INLINE Words words(Words codes) const { return codes * to_place_; }
  [[nodiscard]] HWY_INLINE VectorPair interleaved_words(Words even, Words odd) const {
    return interleaved(words(even), words(odd));
  }

 private:
  Words limit_;
  Words mask_;
  Words to_top_;
  Words to_place_;
};

struct Words1 : SixteenBits {
  static constexpr std::size_t kVectors = 1;
  HWY_INLINE void read(const std::byte* from, const Samples& s) const {
    store(samples(load(from)), s.at(0));
  }
};

struct Words2 : SixteenBits {
  static constexpr std::size_t kVectors = 2;
  HWY_INLINE void read(const std::byte* from, const Samples& s) const {
    const VectorPair lines = deinterleaved_samples(from);
    store(lines.first, s.at(0));
    store(lines.second, s.at(1));
  }
  HWY_INLINE void write(std::byte* to, const Codes& c) const {
    store(interleaved_words(load(c.at(0)), load(c.at(1))), to);
  }
};

// Each group has four words. In 4:2:2, the first and the third both belong to the luma line.
template <bool Is422>
struct Words4 : SixteenBits {
  static constexpr std::size_t kVectors = 4;
  HWY_INLINE void read(const std::byte* from, const Samples& s) const {
    const VectorPair a = deinterleaved_samples(from);
    const VectorPair b = deinterleaved_samples(from + 2 * kVectorBytes);
    if constexpr (Is422) {
      store(VectorPair{a.first, b.first}, s.at<2>(0));
    } else {
      const VectorPair even = deinterleaved({a.first, b.first});
      store(even.first, s.at(0));
      store(even.second, s.at(2));
    }
    const VectorPair odd = deinterleaved({a.second, b.second});
    store(odd.first, s.at(1));
    store(odd.second, s.at(Is422 ? 2 : 3));
  }
  HWY_INLINE void write(std::byte* to, const Codes& c) const {
    const VectorPair even =
        Is422 ? load_two(c.at<2>(0)) : interleaved(load(c.at(0)), load(c.at(2)));
    const VectorPair odd = interleaved(load(c.at(1)), load(c.at(Is422 ? 2 : 3)));
    store(interleaved_words(even.first, odd.first), to);
    store(interleaved_words(even.second, odd.second), to + 2 * kVectorBytes);
  }
};

struct V210 : FixedDepth {
  static constexpr std::size_t kVectors = 2;
  static constexpr int kPairsInVector = 4 * kBlocks;
  static constexpr int kPairsUsed = 3 * kBlocks;

  // These permutations go between three pairs in each block, and pairs that lie end to end. The
  // pairs of the second vector start where those of the first end, and wrap around.
  template <int Start>
  static constexpr int packed(int i) {
    const int n = (i - Start + kPairsInVector) % kPairsInVector % kPairsUsed;
    return n / 3 * 4 + n % 3;
  }
  template <int Start>
  static constexpr int spread(int i) {
    return (Start + i / 4 * 3 + i % 4) % kPairsInVector;
  }

  HWY_INLINE static Words first_then(Words first, Words rest) {
    return hn::IfThenElse(hn::FirstN(kWords, 2 * kPairsUsed), first, rest);
  }
  template <const ByteTable& From, const Gains& ToTop>
  HWY_INLINE static Words samples(Words groups) {
    return flip_sign(v210_fields<From, ToTop>(groups) & splat(0xffc0));
  }

  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    const VectorPair in = load_two(from);
    const std::size_t x = s.step * 2 * kPairsUsed;
    store(permute_pairs<packed<0>>(samples<kLumaFromGroup, kLumaToTop>(in.first)),
          s.slots[0] + 2 * x);
    store(permute_pairs<packed<0>>(samples<kLumaFromGroup, kLumaToTop>(in.second)),
          s.slots[0] + 2 * (x + kPairsUsed));
    const Words a = permute_pairs<packed<0>>(samples<kChromaFromGroup, kChromaToTop>(in.first));
    const Words b =
        permute_pairs<packed<kPairsUsed>>(samples<kChromaFromGroup, kChromaToTop>(in.second));
    const VectorPair chroma = deinterleaved({first_then(a, b), b});
    store(chroma.first, s.slots[1] + x);
    store(chroma.second, s.slots[2] + x);
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    const std::size_t x = c.step * 2 * kPairsUsed;
    const VectorPair chroma = interleaved(load(c.slots[1] + x), load(c.slots[2] + x));
    store(v210_groups(permute_pairs<spread<0>>(load(c.slots[0] + 2 * x)),
                      permute_pairs<spread<0>>(chroma.first)),
          to);
    store(v210_groups(permute_pairs<spread<0>>(load(c.slots[0] + 2 * (x + kPairsUsed))),
                      permute_pairs<spread<kPairsUsed>>(first_then(chroma.second, chroma.first))),
          to + kVectorBytes);
  }
};

#if HWY_TARGET == HWY_AVX2
// With two blocks it is cheaper to load each group into both, and keep Cb in one and Cr in the
// other, than to move pairs across them.
using WideTable = std::array<std::uint8_t, 32>;
using WideGains = std::array<std::int16_t, 16>;

struct ChromaTables {
  std::array<WideTable, 2> from_group{};
  std::array<WideTable, 2> to_groups{};
  WideGains to_top{};
  std::array<WideGains, 2> to_place{};
};

alignas(32) constexpr ChromaTables kChroma = [] {
  ChromaTables t;
  for (int i = 0; i < 2; ++i) {
    t.from_group[i].fill(kNoByte);
    t.to_groups[i].fill(kNoByte);
  }
  for (int plane = 0; plane < 2; ++plane) {
    for (int n = 0; n < 6; ++n) {
      const int group = n / 3;
      const int word = n % 3 * 2 + plane;
      t.to_top[8 * plane + n] = kChromaToTop[word];
      t.to_place[plane][8 * group + n] = kChromaToPlace[word];
      for (int half = 0; half < 2; ++half) {
        const std::uint8_t byte = kChromaFromGroup[2 * word + half];
        t.from_group[group][16 * plane + 2 * n + half] = byte;
        t.to_groups[plane][16 * group + byte] = static_cast<std::uint8_t>(2 * n + half);
      }
    }
  }
  return t;
}();

struct V210InTwoBlocks : FixedDepth {
  static constexpr std::size_t kVectors = 2;
  static constexpr hn::Half<hn::ScalableTag<std::int16_t>> kBlock{};

  HWY_INLINE static Words twice(const void* from) {
    return hn::LoadDup128(kWords, static_cast<const std::int16_t*>(from));
  }
  HWY_INLINE static Words shuffled(Words v, const WideTable& table) {
    return hn::TableLookupBytesOr0(v, load(table.data()));
  }
  HWY_INLINE static void store_halves(Words v, Sample* lower, Sample* upper) {
    hn::StoreU(hn::LowerHalf(v), kBlock, lower);
    hn::StoreU(hn::UpperHalf(kBlock, v), kBlock, upper);
  }

  HWY_INLINE static void read(const std::byte* from, const Samples& s) {
    for (std::size_t x = 12 * s.step, end = x + 12; x != end; x += 6, from += kVectorBytes) {
      store_halves(V210::samples<kLumaFromGroup, kLumaToTop>(load(from)), s.slots[0] + 2 * x,
                   s.slots[0] + 2 * x + 6);
      const Words chroma = shuffled(twice(from), kChroma.from_group[0]) |
                           shuffled(twice(from + 16), kChroma.from_group[1]);
      store_halves(flip_sign(chroma * load(kChroma.to_top.data()) & splat(0xffc0)), s.slots[1] + x,
                   s.slots[2] + x);
    }
  }
  HWY_INLINE static void write(std::byte* to, const Codes& c) {
    for (std::size_t x = 12 * c.step, end = x + 12; x != end; x += 6, to += kVectorBytes) {
      const Words luma =
          hn::ConcatUpperLower(kWords, twice(c.slots[0] + 2 * x + 6), twice(c.slots[0] + 2 * x));
      Words groups = shuffle_bytes<kLumaToGroup>(luma * twice(kLumaToPlace.data()));
      for (int plane = 0; plane < 2; ++plane) {
        groups |= shuffled(twice(c.slots[1 + plane] + x) * load(kChroma.to_place[plane].data()),
                           kChroma.to_groups[plane]);
      }
      store(groups, to);
    }
  }
};
using FastestV210 = V210InTwoBlocks;
#else
using FastestV210 = V210;
#endif

// UYVP has 10-bit codes end to end, with the high bit first. Each 128-bit block works on 16 pixels,
// which are 40 bytes, as four quarters of 10 bytes.
struct Uyvp {
  static constexpr int kBlockBytes = 40;
  static constexpr std::size_t kStepBytes = std::size_t{kBlockBytes} * kBlocks;

  // The 16 bytes that are loaded for the last quarter start early, so as not to pass the end.
  static constexpr std::array kLoadedFrom{0, 10, 20, 24};
  // A quarter is shuffled to four words of luma, two of Cb and two of Cr.
  static constexpr std::array kCodeOfWord{1, 3, 5, 7, 0, 4, 2, 6};
  alignas(16) static constexpr Gains kToTop{4, 64, 4, 64, 1, 1, 16, 16};
  template <int Quarter>
  alignas(16) static constexpr ByteTable kFromBytes = [] {
    ByteTable table{};
    for (std::size_t word = 0; word < 8; ++word) {
      const int byte = 10 * Quarter - kLoadedFrom[Quarter] + kCodeOfWord[word] * 10 / 8;
      table[2 * word] = byte + 1;
      table[2 * word + 1] = byte;
    }
    return table;
  }();
  // This takes what a quarter, as two numbers of 40 bits, gives to the 16 bytes from `First` on.
  template <int Quarter, int First>
  alignas(16) static constexpr ByteTable kToBytes = [] {
    ByteTable table{};
    for (int i = 0; i < 16; ++i) {
      const int byte = First + i - 10 * Quarter;
      table[i] = byte < 0 || byte >= 10 ? kNoByte : byte / 5 * 8 + 4 - byte % 5;
    }
    return table;
  }();

  template <int Quarter, class T>
  HWY_INLINE static Words quarter(const std::byte* from) {
    const Words at_top = hn::LoadDup128(kWords, kToTop.data()) *
                         shuffle_bytes<kFromBytes<Quarter>>(
                             load_blocks(kWords, from + kLoadedFrom[Quarter], kBlockBytes));
    if constexpr (std::is_same_v<T, Code>) return as_words(hn::ShiftRight<6>(as_unsigned(at_top)));
    return flip_sign(at_top & splat(0xffc0));
  }
  template <class Lane>
  HWY_INLINE static VectorPair zipped(Words a, Words b) {
    constexpr hn::ScalableTag<Lane> kTag;
    const auto first = hn::BitCast(kTag, a);
    const auto second = hn::BitCast(kTag, b);
    return {hn::BitCast(kWords, hn::InterleaveLower(kTag, first, second)),
            hn::BitCast(kWords, hn::InterleaveUpper(kTag, first, second))};
  }
  HWY_INLINE static Words joined(Words codes) {
    constexpr hn::ScalableTag<std::uint64_t> kGroups;
    const auto pairs = hn::BitCast(
        kGroups, pair_products(codes, hn::BitCast(kWords, hn::Set(kPairs, 0x0001'0400))));
    // The bits that the first shift moves above the 40 are never used.
    return hn::BitCast(kWords, hn::ShiftLeft<20>(pairs) | hn::ShiftRight<32>(pairs));
  }

  // `group` counts pairs of pixels. `T` is Sample or Code.
  template <class T, std::size_t Slots>
  HWY_INLINE static void read(const std::byte* from, const std::array<T*, Slots>& lines,
                              std::size_t group) {
    const std::array q{quarter<0, T>(from), quarter<1, T>(from), quarter<2, T>(from),
                       quarter<3, T>(from)};
    store_blocks(kWords, zipped<std::int64_t>(q[0], q[1]).first, lines[0] + 2 * group, 32);
    store_blocks(kWords, zipped<std::int64_t>(q[2], q[3]).first, lines[0] + 2 * group + 8, 32);
    const VectorPair chroma = zipped<std::int64_t>(zipped<std::int32_t>(q[0], q[1]).second,
                                                   zipped<std::int32_t>(q[2], q[3]).second);
    store(chroma.first, lines[1] + group);
    store(chroma.second, lines[2] + group);
  }

  template <std::size_t Slots>
  HWY_INLINE static void write(std::byte* to, const std::array<const Code*, Slots>& lines,
                               std::size_t group) {
    const auto codes = [](Words v) HWY_ATTR { return unsigned_min(v, splat(1023)); };
    const VectorPair chroma =
        interleave_blocks(codes(load(lines[1] + group)), codes(load(lines[2] + group)));
    const VectorPair early =
        interleave_blocks(chroma.first, codes(load_blocks(kWords, lines[0] + 2 * group, 32)));
    const VectorPair late =
        interleave_blocks(chroma.second, codes(load_blocks(kWords, lines[0] + 2 * group + 8, 32)));
    const std::array q{joined(early.first), joined(early.second), joined(late.first),
                       joined(late.second)};
    store_blocks(kWords, shuffle_bytes<kToBytes<0, 0>>(q[0]) | shuffle_bytes<kToBytes<1, 0>>(q[1]),
                 to, kBlockBytes);
    store_blocks(kWords,
                 shuffle_bytes<kToBytes<1, 16>>(q[1]) | shuffle_bytes<kToBytes<2, 16>>(q[2]),
                 to + 16, kBlockBytes);
    store_blocks(kWords,
                 shuffle_bytes<kToBytes<2, 24>>(q[2]) | shuffle_bytes<kToBytes<3, 24>>(q[3]),
                 to + 24, kBlockBytes);
  }

  HWY_FLATTEN static void unpack(In row, const SampleSlots& slots, WordFormat /*words*/) {
    read_in_steps<kStepBytes>(row, [slots](std::size_t step, const std::byte* from)
                                       HWY_ATTR { read(from, slots, step * kLanes); });
  }
  HWY_FLATTEN static void pack(Out row, const CodeSlots& slots, WordFormat /*words*/) {
    fill_in_steps<kStepBytes>(row, [slots](std::size_t step, std::byte* to)
                                       HWY_ATTR { write(to, slots, step * kLanes); });
  }

  // The last step overlaps the one before, so nothing outside the rows is touched.
  template <class T, class Step>
  HWY_INLINE static void in_overlapping_steps(std::size_t bytes, Lines3<T> rows, Step step) {
    const std::size_t last = bytes / 5 - kLanes;
    for (std::size_t group = 0; group < last; group += kLanes) {
      if constexpr (std::is_same_v<T, const Code>) {
        prefetch_ahead<2 * kVectorBytes>(rows[0] + 2 * group);
        if (kVectorBytes >= 64 || group % 32 == 0) {
          prefetch_ahead<1>(rows[1] + group);
          prefetch_ahead<1>(rows[2] + group);
        }
      }
      step(rows, group);
    }
    step(rows, last);
  }
  HWY_FLATTEN static void to_codes(In row, const Lines3<Code>& codes) {
    in_overlapping_steps(row.size(), codes,
                         [row](const Lines3<Code>& rows, std::size_t group)
                             HWY_ATTR { read(&row[5 * group], rows, group); });
  }
  HWY_FLATTEN static void from_codes(Out row, const Lines3<const Code>& codes) {
    in_overlapping_steps(row.size(), codes,
                         [row](const Lines3<const Code>& rows, std::size_t group)
                             HWY_ATTR { write(&row[5 * group], rows, group); });
  }
};

// Each 128-bit block has one group of v210, which is 15 bytes of UYVP. A load or a store of 16
// bytes passes those by one, so the scalar kernel does the end of the row.
struct UyvpAndV210 {
  static constexpr std::size_t kStepBytes = std::size_t{15} * kBlocks;
  static constexpr hn::ScalableTag<std::uint32_t> kTriples{};
  static constexpr hn::ScalableTag<std::uint64_t> kSixes{};

  // The outer codes of each 32-bit word of v210 go to its halves, and the middle one to its top.
  static constexpr int code_in(std::size_t word, bool is_outer) {
    return static_cast<int>(word / 2 * 3 + (is_outer ? word % 2 * 2 : 1));
  }
  template <bool IsOuter>
  alignas(16) static constexpr ByteTable kFromBytes = [] {
    ByteTable table{};
    for (std::size_t i = 0; i < 16; ++i) table[i] = code_in(i / 2, IsOuter) * 10 / 8 + 1 - i % 2;
    return table;
  }();
  template <bool IsOuter>
  alignas(16) static constexpr Gains kToTop = [] {
    Gains gains{};
    for (std::size_t i = 0; i < 8; ++i)
      gains[i] = static_cast<std::int16_t>(1 << code_in(i, IsOuter) * 10 % 8);
    return gains;
  }();
  alignas(16) static constexpr ByteTable kFirstSix{
      7,       6,       5,       4,       3,       2,       1,       0,
      kNoByte, kNoByte, kNoByte, kNoByte, kNoByte, kNoByte, kNoByte, kNoByte};
  alignas(16) static constexpr ByteTable kLastSix{
      kNoByte, kNoByte, kNoByte, kNoByte, kNoByte, kNoByte, kNoByte, 15,
      14,      13,      12,      11,      10,      9,       8,       kNoByte};

  template <bool IsOuter>
  HWY_INLINE static Words at_top(Words bytes) {
    return shuffle_bytes<kFromBytes<IsOuter>>(bytes) *
           hn::LoadDup128(kWords, kToTop<IsOuter>.data());
  }

  HWY_FLATTEN static void to_v210(In row, std::byte* v210) {
    const Unsigned to_place = hn::BitCast(kUnsigned, hn::Set(kTriples, 0x4000'0400));
    std::size_t at = 0;
    for (; at + kStepBytes < row.size(); at += kStepBytes, v210 += kVectorBytes) {
      const Words bytes = load_blocks(kWords, &row[at], 15);
      const Unsigned outer =
          hn::MulHigh(as_unsigned(at_top<true>(bytes) & splat(0xffc0)), to_place);
      const auto middle = hn::ShiftRight<12>(hn::BitCast(kTriples, at_top<false>(bytes))) &
                          hn::Set(kTriples, 0xffc00);
      store(as_words(outer) | hn::BitCast(kWords, middle), v210);
    }
    kernels_of<ImageKernels>(Backend::scalar).uyvp_to_v210.run(row.subspan(at), v210);
  }

  HWY_FLATTEN static void from_v210(Out row, const std::byte* v210) {
    std::size_t at = 0;
    for (; at + kStepBytes < row.size(); at += kStepBytes, v210 += kVectorBytes) {
      prefetch_ahead<kVectorBytes>(v210);
      const auto words = hn::BitCast(kTriples, load(v210));
      const auto reversed =
          hn::BitCast(kSixes, hn::ShiftLeft<22>(words) |
                                  (hn::ShiftLeft<2>(words) & hn::Set(kTriples, 0x3ff000)) |
                                  (hn::ShiftRight<18>(words) & hn::Set(kTriples, 0xffc)));
      // Six codes fill the top 60 bits.
      const auto sixes =
          hn::ShiftLeft<32>(reversed) | hn::ShiftLeft<2>(hn::ShiftRight<32>(reversed));
      store_blocks(kWords,
                   shuffle_bytes<kFirstSix>(hn::BitCast(kWords, sixes)) |
                       shuffle_bytes<kLastSix>(hn::BitCast(kWords, hn::ShiftRight<4>(sixes))),
                   &row[at], 15);
    }
    kernels_of<ImageKernels>(Backend::scalar).uyvp_from_v210.run(row.subspan(at), v210);
  }
};

template <class Kind, class Base>
HWY_FLATTEN void unpack(In row, const SampleSlots& slots, WordFormat words) {
  const Kind kind{Base{words}};
  read_in_steps<Kind::kVectors * kVectorBytes>(
      row, [&kind, slots](std::size_t step, const std::byte* from) HWY_ATTR {
        kind.read(from, {slots, step});
      });
}

template <class Kind, class Base>
HWY_FLATTEN void pack(Out row, const CodeSlots& slots, WordFormat words) {
  const Kind kind{Base{words}};
  fill_in_steps<Kind::kVectors * kVectorBytes>(
      row, [&kind, slots](std::size_t step, std::byte* to) HWY_ATTR {
        prefetch_ahead<Kind::kVectors * kVectorBytes>(to);
        kind.write(to, {slots, step});
      });
}

template <class Kind>
void install_as(ImageKernels& table, Packing packing) {
  using Base = std::conditional_t<std::is_base_of_v<FixedDepth, Kind>, FixedDepth, SixteenBits>;
  table.set(packing, Backend::highway, unpack<Kind, Base>, pack<Kind, Base>);
}

void copy_past_cache(Out to, const std::byte* from) {
  constexpr std::size_t kCacheLine = 64;
  const std::size_t head =
      std::min(-reinterpret_cast<std::uintptr_t>(to.data()) % kCacheLine, to.size());
  const std::size_t tail = head + (to.size() - head) / kCacheLine * kCacheLine;
  std::copy_n(from, head, to.data());
  for (std::size_t at = head; at < tail; at += kVectorBytes)
    hn::Stream(hn::BitCast(kPairs, load(from + at)), kPairs,
               reinterpret_cast<std::int32_t*>(&to[at]));
  std::copy(from + tail, from + to.size(), to.data() + tail);
}

void split(std::span<Sample> even, Sample* odd, const Sample* pairs) {
  const std::size_t whole = even.size() / kLanes * kLanes;
  for (std::size_t x = 0; x < whole; x += kLanes) {
    const VectorPair lines = deinterleaved(load_two(pairs + 2 * x));
    store(lines.first, &even[x]);
    store(lines.second, odd + x);
  }
  for (std::size_t x = whole; x < even.size(); ++x) {
    even[x] = pairs[2 * x];
    odd[x] = pairs[2 * x + 1];
  }
}

HWY_FLATTEN void merge(std::span<Sample> pairs, const Sample* even, const Sample* odd) {
  fill<2>(pairs,
          [=](std::size_t x) HWY_ATTR { return interleaved(load(even + x), load(odd + x)); });
}

HWY_FLATTEN void shift(std::span<Code> out, const Sample* in, const ShiftMap& map) {
  const Unsigned half = hn::Set(kUnsigned, map.half());
  const Unsigned low = hn::Set(kUnsigned, map.limits.low);
  const Unsigned high = hn::Set(kUnsigned, map.limits.high);
  fill(out, [=, bits = map.bits](std::size_t x) HWY_ATTR {
    const Unsigned raised = hn::SaturatedAdd(as_unsigned(flip_sign(load(in + x))), half);
    return as_words(hn::Min(hn::Max(hn::ShiftRightSame(raised, bits), low), high));
  });
}

}  // namespace

void install_image(ImageKernels& table) {
  install_as<Bytes3>(table, Packing::bytes3);
  install_as<FastestV210>(table, Packing::v210);
  table.set(Packing::uyvp, Backend::highway, Uyvp::unpack, Uyvp::pack);
  table.copy_past_cache = {copy_past_cache, Backend::highway};
  table.uyvp_to_v210 = {UyvpAndV210::to_v210, Backend::highway};
  table.uyvp_from_v210 = {UyvpAndV210::from_v210, Backend::highway};
  table.uyvp_to_codes = {Uyvp::to_codes, Backend::highway};
  table.uyvp_from_codes = {Uyvp::from_codes, Backend::highway};
  if (!kWiderThanOrc) return;
  install_as<Bytes1>(table, Packing::bytes1);
  install_as<Bytes2>(table, Packing::bytes2);
  install_as<Bytes4>(table, Packing::bytes4);
  install_as<Bytes422<true>>(table, Packing::yuyv);
  install_as<Bytes422<false>>(table, Packing::uyvy);
  table.unpack[static_cast<std::size_t>(Packing::words1)] = {unpack<Words1, SixteenBits>,
                                                             Backend::highway};
  install_as<Words2>(table, Packing::words2);
  install_as<Words4<false>>(table, Packing::words4);
  install_as<Words4<true>>(table, Packing::yuyv_words);
  table.split = {split, Backend::highway};
  table.merge = {merge, Backend::highway};
  table.shift = {shift, Backend::highway};
}
#else
void install_image(ImageKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_image, ImageKernels)
#endif
