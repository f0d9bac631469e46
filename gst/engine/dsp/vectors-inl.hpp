// The vector types and operations that all Highway kernels share. Highway includes this file once
// for each instruction set.
#if defined(ITU_HIGHWAY_VECTORS) == defined(HWY_TARGET_TOGGLE)
#ifdef ITU_HIGHWAY_VECTORS
#undef ITU_HIGHWAY_VECTORS
#else
#define ITU_HIGHWAY_VECTORS
#endif

#include <hwy/cache_control.h>
#include <hwy/highway.h>

#include <array>
#include <cstring>
#include <type_traits>

#include "engine/dsp/backend.hpp"
#include "engine/dsp/prefetch.hpp"

// Highway always compiles one target that is not in vectors. It gets no kernels.
#undef ITU_HAS_VECTORS
#define ITU_HAS_VECTORS (HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)

// Ends a Highway file. It defines itu::highway::INSTALL, which calls the INSTALL that was compiled
// for the best instruction set of this processor.
#undef ITU_HIGHWAY_ENTRY
#define ITU_HIGHWAY_ENTRY(INSTALL, Table)                                                          \
  namespace itu::highway {                                                                         \
  HWY_EXPORT(INSTALL);                                                                             \
  void INSTALL(std::add_lvalue_reference_t<Table> table) { HWY_DYNAMIC_DISPATCH(INSTALL)(table); } \
  }

#if ITU_HAS_VECTORS
HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<std::int16_t> kWords;
inline constexpr hn::ScalableTag<std::uint16_t> kUnsigned;
inline constexpr hn::ScalableTag<std::uint8_t> kBytes;
inline constexpr hn::ScalableTag<std::int32_t> kPairs;

using Words = hn::Vec<hn::ScalableTag<std::int16_t>>;
using Unsigned = hn::Vec<hn::ScalableTag<std::uint16_t>>;
using Bytes = hn::Vec<hn::ScalableTag<std::uint8_t>>;
using Pairs = hn::Vec<hn::ScalableTag<std::int32_t>>;

inline constexpr std::size_t kLanes = hn::MaxLanes(kWords);
inline constexpr std::size_t kVectorBytes = 2 * kLanes;
// Byte shuffles and interleaving work within blocks of 128 bits.
inline constexpr int kBlocks = kLanes / 8;
// At 128 bits ORC is as fast as Highway, so Highway supplies only the kernels that ORC cannot
// express.
inline constexpr bool kWiderThanOrc = kBlocks > 1;

// Compiles a kernel that is written as a plain loop for this instruction set.
template <auto Loop>
struct ForThisTarget;

template <class Result, class... Arguments, Result (*Loop)(Arguments...)>
struct ForThisTarget<Loop> {
  HWY_FLATTEN static Result run(Arguments... arguments) { return Loop(arguments...); }
};

struct VectorPair {
  Words first;
  Words second;
};

HWY_INLINE Words load(const void* from) {
  return hn::BitCast(kWords, hn::LoadU(kBytes, static_cast<const std::uint8_t*>(from)));
}
HWY_INLINE VectorPair load_two(const void* from) {
  return {load(from), load(static_cast<const std::uint8_t*>(from) + kVectorBytes)};
}
HWY_INLINE void store(Words v, void* to) {
  hn::StoreU(hn::BitCast(kBytes, v), kBytes, static_cast<std::uint8_t*>(to));
}
HWY_INLINE void store(VectorPair v, void* to) {
  store(v.first, to);
  store(v.second, static_cast<std::uint8_t*>(to) + kVectorBytes);
}

// These load and store each 128-bit block of a vector in its own place, `pitch` bytes apart.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag tag, const void* from, std::size_t pitch) {
  constexpr std::size_t kCount = hn::MaxLanes(Tag{}) * sizeof(hn::TFromD<Tag>) / 16;
  const auto* bytes = static_cast<const std::uint8_t*>(from);
  if constexpr (kCount == 1) {
    return hn::BitCast(tag, hn::LoadU(hn::Repartition<std::uint8_t, Tag>{}, bytes));
  } else {
    constexpr hn::Half<Tag> kHalf;
    return hn::Combine(tag, load_blocks(kHalf, bytes + kCount / 2 * pitch, pitch),
                       load_blocks(kHalf, bytes, pitch));
  }
}
template <class Tag>
HWY_INLINE void store_blocks(Tag /*tag*/, hn::Vec<Tag> v, void* to, std::size_t pitch) {
  constexpr std::size_t kCount = hn::MaxLanes(Tag{}) * sizeof(hn::TFromD<Tag>) / 16;
  auto* bytes = static_cast<std::uint8_t*>(to);
  if constexpr (kCount == 1) {
    constexpr hn::Repartition<std::uint8_t, Tag> kBlock;
    hn::StoreU(hn::BitCast(kBlock, v), kBlock, bytes);
  } else {
    constexpr hn::Half<Tag> kHalf;
    store_blocks(kHalf, hn::LowerHalf(kHalf, v), bytes, pitch);
    store_blocks(kHalf, hn::UpperHalf(kHalf, v), bytes + kCount / 2 * pitch, pitch);
  }
}

HWY_INLINE Words splat(int value) { return hn::Set(kWords, static_cast<std::int16_t>(value)); }
HWY_INLINE Words flip_sign(Words v) { return v ^ splat(0x8000); }
HWY_INLINE Unsigned as_unsigned(Words v) { return hn::BitCast(kUnsigned, v); }
HWY_INLINE Words as_words(Unsigned v) { return hn::BitCast(kWords, v); }
HWY_INLINE Words unsigned_min(Words a, Words b) {
  return as_words(hn::Min(as_unsigned(a), as_unsigned(b)));
}

// A table says which byte of a 128-bit block each byte takes. kNoByte gives zero.
using ByteTable = std::array<std::uint8_t, 16>;
inline constexpr std::uint8_t kNoByte = 0x80;

// Shuffles the bytes of each 128-bit block by the same table.
template <const ByteTable& Table>
HWY_INLINE Words shuffle_bytes(Words v) {
  return hn::BitCast(kWords, hn::TableLookupBytesOr0(hn::BitCast(kBytes, v),
                                                     hn::LoadDup128(kBytes, Table.data())));
}

// Moves pairs of words across the whole vector: lane i takes lane `Source(i)`.
template <int (*SourceLine)(int)>
HWY_INLINE Words permute_pairs(Words v) {
  static constexpr auto kIndices = [] {
    std::array<std::int32_t, kLanes / 2> indices{};
    for (int i = 0; i < static_cast<int>(indices.size()); ++i) indices[i] = SourceLine(i);
    return indices;
  }();
  static constexpr bool kMoves = [] {
    for (int i = 0; i < static_cast<int>(kIndices.size()); ++i) {
      if (kIndices[i] != i) return true;
    }
    return false;
  }();
  if constexpr (!kMoves) return v;
  return hn::BitCast(kWords, hn::TableLookupLanes(hn::BitCast(kPairs, v),
                                                  hn::SetTableIndices(kPairs, kIndices.data())));
}

// Spreading gives the 64-bit quarters of a vector to its blocks in turn, so that interleaving block
// by block puts the lanes in their natural order. Gathering undoes that.
constexpr int spread_index(int i) { return (i / 4 + i / 2 % 2 * kBlocks) * 2 + i % 2; }
constexpr int gather_index(int i) { return i / 2 % kBlocks * 4 + i / 2 / kBlocks * 2 + i % 2; }

HWY_INLINE Words spread_quarters(Words v) {
#if HWY_TARGET == HWY_AVX2
  return Words{_mm256_permute4x64_epi64(v.raw, 0xd8)};  // This needs no register of indices.
#else
  return permute_pairs<spread_index>(v);
#endif
}
HWY_INLINE Words gather_quarters(Words v) {
  return kBlocks == 2 ? spread_quarters(v) : permute_pairs<gather_index>(v);
}

HWY_INLINE VectorPair interleave_blocks(Words even, Words odd) {
  return {hn::InterleaveLower(kWords, even, odd), hn::InterleaveUpper(kWords, even, odd)};
}

// Joins the even and the odd elements of a line. deinterleaved() separates them.
HWY_INLINE VectorPair interleaved(Words even, Words odd) {
  return interleave_blocks(spread_quarters(even), spread_quarters(odd));
}

alignas(16) inline constexpr std::array<std::uint8_t, 16> kEvenThenOdd{0, 1, 4, 5, 8,  9,  12, 13,
                                                                       2, 3, 6, 7, 10, 11, 14, 15};

HWY_INLINE VectorPair deinterleaved(VectorPair words) {
  constexpr hn::ScalableTag<std::int64_t> kQuarters;
  const auto a = hn::BitCast(kQuarters, shuffle_bytes<kEvenThenOdd>(words.first));
  const auto b = hn::BitCast(kQuarters, shuffle_bytes<kEvenThenOdd>(words.second));
  return {gather_quarters(hn::BitCast(kWords, hn::InterleaveLower(kQuarters, a, b))),
          gather_quarters(hn::BitCast(kWords, hn::InterleaveUpper(kQuarters, a, b)))};
}

// The sum of the products of each pair of words.
HWY_INLINE Pairs pair_products(Words a, Words b) {
  Pairs rest = hn::Zero(kPairs);
  const Pairs some = hn::ReorderWidenMulAccumulate(kPairs, a, b, hn::Zero(kPairs), rest);
  return hn::RearrangeToOddPlusEven(some, rest);
}

HWY_INLINE Words to_byte_pairs(Words first, Words second) {
  return first | hn::ShiftLeft<8>(second);
}

// The samples stay in the 128-bit block of their bytes.
HWY_INLINE VectorPair from_bytes_in_blocks(Words bytes) {
  const Bytes centred = hn::BitCast(kBytes, bytes ^ splat(0x8080));
  return {hn::BitCast(kWords, hn::InterleaveLower(kBytes, hn::Zero(kBytes), centred)),
          hn::BitCast(kWords, hn::InterleaveUpper(kBytes, hn::Zero(kBytes), centred))};
}

HWY_INLINE VectorPair from_bytes(Bytes bytes) {
  return from_bytes_in_blocks(spread_quarters(hn::BitCast(kWords, bytes)));
}

// Calls `make(index, place)` to fill each run of `Step` elements of `out`. A shorter run at the end
// is made in a copy, so nothing is written past the end.
template <std::size_t Step, class T, class Make>
HWY_INLINE void fill_in_steps(std::span<T> out, Make make) {
  const std::size_t whole = out.size() / Step;
  for (std::size_t index = 0; index < whole; ++index) make(index, &out[index * Step]);
  if (out.size() % Step == 0) return;
  alignas(64) std::array<T, Step> last;
  make(whole, last.data());
  std::memcpy(&out[whole * Step], last.data(), out.size() % Step * sizeof(T));
}

// Stores `make(x)`, which is one or two vectors, at each place of `out`. `x` advances by kLanes.
template <std::size_t Vectors = 1, class T, class Make>
HWY_INLINE void fill(std::span<T> out, Make make) {
  fill_in_steps<Vectors * kLanes>(
      out, [&](std::size_t step, T* to) HWY_ATTR { store(make(step * kLanes), to); });
}

// Calls `take(index, place)` for each run of `Step` bytes of `row`, and never reads past its end.
template <std::size_t Step, class Take>
HWY_INLINE void read_in_steps(std::span<const std::byte> row, Take take) {
  std::size_t index = 0;
  const std::byte* place = row.data();
  std::size_t left = row.size();
  for (; left >= Step; left -= Step, place += Step) {
    prefetch_ahead<Step>(place);
    take(index++, place);
  }
  if (left == 0) return;
  alignas(64) std::array<std::byte, Step> last{};
  std::memcpy(last.data(), place, left);
  take(index, last.data());
}

}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
