// The scalar kernels, which define each packing. The ORC back end also uses them for groups of 3
// and 5 bytes and to unpack v210, which ORC cannot express.
#include <bit>
#include <cstring>

#include "engine/image/kernels/kernels.hpp"

namespace itu {
namespace {

static_assert(std::endian::native == std::endian::little, "the kernels assume little-endian words");

template <class Word>
Word load(const std::byte* from) {
  Word word;
  std::memcpy(&word, from, sizeof word);
  return word;
}

template <class Word>
void store(std::byte* to, Word word) {
  std::memcpy(to, &word, sizeof word);
}

// The slot of each sample in a group, in the order of storage.
template <std::size_t Count>
using Order = std::array<int, Count>;

constexpr Order<1> kOne{{0}};
constexpr Order<2> kTwo{{0, 1}};
constexpr Order<3> kThree{{0, 1, 2}};
constexpr Order<4> kFour{{0, 1, 2, 3}};
constexpr Order<4> kLumaFirst{{0, 1, 0, 2}};
constexpr Order<4> kChromaFirst{{1, 0, 2, 0}};
constexpr Order<12> kV210Order{{1, 0, 2, 0, 1, 0, 2, 0, 1, 0, 2, 0}};

// Calls `visit(i, slot, place in the slot's line)` for each sample of group `g`, unrolled.
template <auto Samples, std::size_t I = 0, class Visit>
[[gnu::always_inline]] inline void for_each_sample(std::size_t g, Visit visit) {
  if constexpr (I < Samples.size()) {
    constexpr int kSlot = Samples[I];
    constexpr auto kPerGroup = std::count(Samples.begin(), Samples.end(), kSlot);
    constexpr auto kBefore = std::count(Samples.begin(), Samples.begin() + I, kSlot);
    visit(I, kSlot, g * kPerGroup + kBefore);
    for_each_sample<Samples, I + 1>(g, visit);
  }
}

// Each of these says how the samples of one group lie in its bytes.

template <std::size_t Count>
struct Bytes {
  static constexpr std::size_t kSize = Count;
  static Sample get(const std::byte* group, std::size_t i, WordFormat /*words*/) {
    return to_sample(std::to_integer<unsigned>(group[i]), 8);
  }
  static void put(std::byte* group, const std::array<unsigned, Count>& codes,
                  WordFormat /*words*/) {
    for (std::size_t i = 0; i < Count; ++i) group[i] = static_cast<std::byte>(codes[i]);
  }
};

template <std::size_t Count>
struct Words {
  static constexpr std::size_t kSize = 2 * Count;
  static Sample get(const std::byte* group, std::size_t i, WordFormat words) {
    return to_sample(std::min(load<Code>(group + 2 * i), words.limit()) >> words.shift,
                     words.depth);
  }
  static void put(std::byte* group, const std::array<unsigned, Count>& codes, WordFormat words) {
    for (std::size_t i = 0; i < Count; ++i) {
      store(group + 2 * i, static_cast<Code>(codes[i] << words.shift));
    }
  }
};

// 10-bit codes lie end to end, high bit first, and the last one ends at the last bit of the group.
template <std::size_t Count, std::size_t Size>
struct BigEndianTens {
  static constexpr std::size_t kSize = Size;
  static Sample get(const std::byte* group, std::size_t i, WordFormat /*words*/) {
    std::uint64_t bits = __builtin_bswap32(load<std::uint32_t>(group));
    if constexpr (Size == 5) bits = bits << 8 | std::to_integer<unsigned>(group[4]);
    return to_sample(bits >> (10 * (Count - 1 - i)) & 0x3ff, 10);
  }
  static void put(std::byte* group, const std::array<unsigned, Count>& codes,
                  WordFormat /*words*/) {
    std::uint64_t bits = 0;
    for (const unsigned code : codes) bits = bits << 10 | code;
    if constexpr (Size == 5) group[4] = static_cast<std::byte>(bits);
    store(group, __builtin_bswap32(static_cast<std::uint32_t>(bits >> (8 * (Size - 4)))));
  }
};

// Each of four little-endian 32-bit words holds three codes.
struct V210 {
  static constexpr std::size_t kSize = 16;
  static void put(std::byte* group, const std::array<unsigned, 12>& codes, WordFormat /*words*/) {
    for (std::size_t i = 0; i < 4; ++i) {
      store<std::uint32_t>(group + 4 * i,
                           codes[3 * i] | codes[3 * i + 1] << 10 | codes[3 * i + 2] << 20);
    }
  }
};

template <class Storage, auto Samples>
void unpack_groups(std::span<const std::byte> row, const SampleSlots& slots, WordFormat words) {
  const SampleSlots lines = slots;
  for (std::size_t g = 0; g < row.size() / Storage::kSize; ++g) {
    // All are read before any is stored, or each store would force the group to be read again.
    std::array<Sample, Samples.size()> samples{};
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] = Storage::get(&row[g * Storage::kSize], i, words);
    for_each_sample<Samples>(
        g, [&](std::size_t i, int slot, std::size_t place) { lines[slot][place] = samples[i]; });
  }
}

// Most of the cost of unpacking is in the stores, so this gathers each line's samples into one or
// two of them. It writes one sample past the last group of each chroma line.
void unpack_v210(std::span<const std::byte> row, const SampleSlots& slots, WordFormat /*words*/) {
  constexpr std::uint64_t kSigns = 0x8000'8000'8000'8000;
  // Moves the code at bit `from` to the top of 16-bit lane `lane`.
  const auto lift = [](std::uint64_t bits, int from, int lane) {
    return std::rotl(bits, 16 * lane + 6 - from) & std::uint64_t{0xffc0} << (16 * lane);
  };
  const auto put = [](Sample* line, auto bits) { std::memcpy(line, &bits, sizeof bits); };
  auto [y, cb, cr, unused] = slots;
  for (std::size_t at = 0; at < row.size(); at += 16, y += 6, cb += 3, cr += 3) {
    const auto a = load<std::uint64_t>(&row[at]);
    const auto b = load<std::uint64_t>(&row[at + 8]);
    put(y, (lift(a, 10, 0) | lift(a, 32, 1) | lift(a, 52, 2) | lift(b, 10, 3)) ^ kSigns);
    put(y + 4, static_cast<std::uint32_t>((lift(b, 32, 0) | lift(b, 52, 1)) ^ kSigns));
    put(cb, (lift(a, 0, 0) | lift(a, 42, 1) | lift(b, 20, 2)) ^ kSigns);
    put(cr, (lift(a, 20, 0) | lift(b, 0, 1) | lift(b, 42, 2)) ^ kSigns);
  }
}

template <class Storage, auto Samples>
void pack_groups(std::span<std::byte> row, const CodeSlots& slots, WordFormat words) {
  const CodeSlots lines = slots;
  for (std::size_t g = 0; g < row.size() / Storage::kSize; ++g) {
    std::array<unsigned, Samples.size()> codes{};
    for_each_sample<Samples>(
        g, [&](std::size_t i, int slot, std::size_t place) { codes[i] = lines[slot][place]; });
    Storage::put(&row[g * Storage::kSize], codes, words);
  }
}

template <class Storage, auto Samples>
void install_as(ImageKernels& table, Packing packing) {
  table.set(packing, Backend::scalar, unpack_groups<Storage, Samples>,
            pack_groups<Storage, Samples>);
}

Code ten_bit_code(Code code) { return std::min<Code>(code, 1023); }
Code ten_bit_code(Sample sample) { return static_cast<Code>((sample + 32768) >> 6); }

void uyvp_to_codes(std::span<const std::byte> row, const Lines3<Code>& out) {
  const Lines3<Code> lines = out;
  for (std::size_t g = 0; g < row.size() / 5; ++g) {
    std::array<Code, 4> codes{};
    for (std::size_t i = 0; i < codes.size(); ++i)
      codes[i] = ten_bit_code(BigEndianTens<4, 5>::get(&row[5 * g], i, {}));
    for_each_sample<kChromaFirst>(
        g, [&](std::size_t i, int slot, std::size_t place) { lines[slot][place] = codes[i]; });
  }
}

void uyvp_from_codes(std::span<std::byte> row, const Lines3<const Code>& in) {
  const Lines3<const Code> lines = in;
  for (std::size_t g = 0; g < row.size() / 5; ++g) {
    std::array<unsigned, 4> codes{};
    for_each_sample<kChromaFirst>(g, [&](std::size_t i, int slot, std::size_t place) {
      codes[i] = ten_bit_code(lines[slot][place]);
    });
    BigEndianTens<4, 5>::put(&row[5 * g], codes, {});
  }
}

void uyvp_to_v210(std::span<const std::byte> row, std::byte* v210) {
  for (std::size_t at = 0; at < row.size(); at += 15, v210 += V210::kSize) {
    std::array<unsigned, 12> codes{};
    for (std::size_t i = 0; i < codes.size() && at + i / 4 * 5 < row.size(); ++i)
      codes[i] = ten_bit_code(BigEndianTens<4, 5>::get(&row[at + i / 4 * 5], i % 4, {}));
    V210::put(v210, codes, {});
  }
}

void uyvp_from_v210(std::span<std::byte> row, const std::byte* v210) {
  for (std::size_t at = 0; at < row.size(); v210 += V210::kSize) {
    for (std::size_t first = 0; first < 12 && at < row.size(); first += 4, at += 5) {
      std::array<unsigned, 4> codes{};
      for (std::size_t i = 0; i < codes.size(); ++i)
        codes[i] = load<std::uint32_t>(v210 + (first + i) / 3 * 4) >> (first + i) % 3 * 10 & 0x3ff;
      BigEndianTens<4, 5>::put(&row[at], codes, {});
    }
  }
}

void uyvy_to_v210(std::byte* out, const std::byte* in, std::size_t width,
                  const v210::Limits& limits) {
  std::fill_n(out, v210::bytes_for(width), std::byte{0});
  for (std::size_t i = 0; i < v210::codes_for(width); ++i) {
    const CodeLimits own = i % 2 == 1 ? limits.luma : limits.chroma;
    v210::set_code(out, i, own.clip(4 * std::to_integer<int>(in[i])));
  }
}

void copy(std::span<std::byte> to, const std::byte* from) {
  std::memcpy(to.data(), from, to.size());
}

void split(std::span<Sample> even, Sample* odd, const Sample* pairs) {
  for (std::size_t x = 0; x < even.size(); ++x) {
    even[x] = pairs[2 * x];
    odd[x] = pairs[2 * x + 1];
  }
}

void merge(std::span<Sample> pairs, const Sample* even, const Sample* odd) {
  for (std::size_t x = 0; x < pairs.size() / 2; ++x) {
    pairs[2 * x] = even[x];
    pairs[2 * x + 1] = odd[x];
  }
}

void shift(std::span<Code> out, const Sample* in, const ShiftMap& map) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = map.limits.clip((in[x] + 32768 + map.half()) >> map.bits);
  }
}

}  // namespace

ImageKernels ImageKernels::make(Backend backend) {
  ImageKernels table;
  install_as<Bytes<1>, kOne>(table, Packing::bytes1);
  install_as<Bytes<2>, kTwo>(table, Packing::bytes2);
  install_as<Bytes<3>, kThree>(table, Packing::bytes3);
  install_as<Bytes<4>, kFour>(table, Packing::bytes4);
  install_as<Words<1>, kOne>(table, Packing::words1);
  install_as<Words<2>, kTwo>(table, Packing::words2);
  install_as<Words<4>, kFour>(table, Packing::words4);
  install_as<BigEndianTens<3, 4>, kThree>(table, Packing::r210);
  install_as<Bytes<4>, kLumaFirst>(table, Packing::yuyv);
  install_as<Bytes<4>, kChromaFirst>(table, Packing::uyvy);
  install_as<Words<4>, kLumaFirst>(table, Packing::yuyv_words);
  install_as<BigEndianTens<4, 5>, kChromaFirst>(table, Packing::uyvp);
  table.set(Packing::v210, Backend::scalar, unpack_v210, pack_groups<V210, kV210Order>);
  table.uyvp_to_codes = {itu::uyvp_to_codes};
  table.uyvp_from_codes = {itu::uyvp_from_codes};
  table.uyvp_to_v210 = {itu::uyvp_to_v210};
  table.uyvp_from_v210 = {itu::uyvp_from_v210};
  table.uyvy_to_v210 = {itu::uyvy_to_v210};
  table.copy_past_cache = {itu::copy};
  table.split = {itu::split};
  table.merge = {itu::merge};
  table.shift = {itu::shift};
  if (backend >= Backend::orc) orc::install_v210(table);
  if (uses_orc(backend)) orc::install_image(table);
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_image(table);
  }
  return table;
}

}  // namespace itu
