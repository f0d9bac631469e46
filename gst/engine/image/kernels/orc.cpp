// The image kernels that run the programs of orc/unpack.orc and orc/pack.orc.
#include "engine/dsp/orc.hpp"
#include "engine/image/kernels/kernels.hpp"
#include "pack_orc.h"
#include "unpack_orc.h"

namespace itu::orc {
namespace {

using In = std::span<const std::byte>;
using Out = std::span<std::byte>;

template <class Element>
const Element* at(In row, std::size_t byte = 0) {
  return reinterpret_cast<const Element*>(row.data() + byte);
}

template <class Element>
Element* at(Out row, std::size_t byte = 0) {
  return reinterpret_cast<Element*>(row.data() + byte);
}

int groups(In row, std::size_t group_bytes) { return static_cast<int>(row.size() / group_bytes); }

// Splitting and merging move 16-bit words, whatever they mean.
void merge_codes(Code* pairs, const Code* even, const Code* odd, int count) {
  itu_orc_merge(reinterpret_cast<Sample*>(pairs), reinterpret_cast<const Sample*>(even),
                reinterpret_cast<const Sample*>(odd), count);
}

void read_words(Sample* line, const Code* row, WordFormat words, int count) {
  itu_orc_unpack_words1(line, row, words.limit(), words.headroom(), words.mask(), count);
}

void unpack_bytes1(In row, const SampleSlots& s, WordFormat /*words*/) {
  itu_orc_unpack_bytes1(s[0], at<guint8>(row), groups(row, 1));
}
void pack_bytes1(Out row, const CodeSlots& s, WordFormat /*words*/) {
  itu_orc_pack_bytes1(at<guint8>(row), s[0], groups(row, 1));
}

void unpack_bytes2(In row, const SampleSlots& s, WordFormat /*words*/) {
  itu_orc_unpack_bytes2(s[0], s[1], at<guint8>(row), groups(row, 2));
}
void pack_bytes2(Out row, const CodeSlots& s, WordFormat /*words*/) {
  itu_orc_pack_bytes2(at<guint8>(row), s[0], s[1], groups(row, 2));
}

void unpack_bytes4(In row, const SampleSlots& s, WordFormat /*words*/) {
  itu_orc_unpack_bytes4(s[0], s[1], s[2], s[3], at<guint8>(row), groups(row, 4));
}
void pack_bytes4(Out row, const CodeSlots& s, WordFormat /*words*/) {
  itu_orc_pack_bytes4(at<guint8>(row), s[0], s[1], s[2], s[3], groups(row, 4));
}

void unpack_r210(In row, const SampleSlots& s, WordFormat /*words*/) {
  itu_orc_unpack_r210(s[0], s[1], s[2], at<guint8>(row), groups(row, 4));
}
void pack_r210(Out row, const CodeSlots& s, WordFormat /*words*/) {
  itu_orc_pack_r210(at<guint8>(row), s[0], s[1], s[2], groups(row, 4));
}

void unpack_yuyv(In row, const SampleSlots& s, WordFormat /*words*/) {
  itu_orc_unpack_yuyv(s[0], s[1], s[2], at<guint8>(row), groups(row, 4));
}
void unpack_uyvy(In row, const SampleSlots& s, WordFormat /*words*/) {
  itu_orc_unpack_uyvy(s[0], s[1], s[2], at<guint8>(row), groups(row, 4));
}
void pack_yuyv(Out row, const CodeSlots& s, WordFormat /*words*/) {
  itu_orc_pack_yuyv(at<guint8>(row), s[0], s[1], s[2], groups(row, 4));
}
void pack_uyvy(Out row, const CodeSlots& s, WordFormat /*words*/) {
  itu_orc_pack_uyvy(at<guint8>(row), s[0], s[1], s[2], groups(row, 4));
}

void unpack_words1(In row, const SampleSlots& s, WordFormat words) {
  read_words(s[0], at<Code>(row), words, groups(row, 2));
}
void pack_words1(Out row, const CodeSlots& s, WordFormat words) {
  itu_orc_pack_words1(at<Code>(row), s[0], words.shift, groups(row, 2));
}

// The other packings are made of rows that alternate between two lines, at one or two levels.

void unpack_words2(In row, const SampleSlots& s, WordFormat words) {
  in_blocks(row.size() / 4, [&](std::size_t first, int count) {
    Scratch<Sample, 2 * kBlock> pairs;
    read_words(pairs.data(), at<Code>(row, 4 * first), words, 2 * count);
    itu_orc_split(s[0] + first, s[1] + first, pairs.data(), count);
  });
}
void pack_words2(Out row, const CodeSlots& s, WordFormat words) {
  in_blocks(row.size() / 4, [&](std::size_t first, int count) {
    Scratch<Code, 2 * kBlock> pairs;
    merge_codes(pairs.data(), s[0] + first, s[1] + first, count);
    itu_orc_pack_words1(at<Code>(row, 4 * first), pairs.data(), words.shift, 2 * count);
  });
}

void unpack_words4(In row, const SampleSlots& s, WordFormat words) {
  in_blocks(row.size() / 8, [&](std::size_t first, int count) {
    Scratch<Sample, 2 * kBlock> even;
    Scratch<Sample, 2 * kBlock> odd;
    unpack_words2(row.subspan(8 * first, 8UL * count), {even.data(), odd.data()}, words);
    itu_orc_split(s[0] + first, s[2] + first, even.data(), count);
    itu_orc_split(s[1] + first, s[3] + first, odd.data(), count);
  });
}
void pack_words4(Out row, const CodeSlots& s, WordFormat words) {
  in_blocks(row.size() / 8, [&](std::size_t first, int count) {
    Scratch<Code, 2 * kBlock> even;
    Scratch<Code, 2 * kBlock> odd;
    merge_codes(even.data(), s[0] + first, s[2] + first, count);
    merge_codes(odd.data(), s[1] + first, s[3] + first, count);
    pack_words2(row.subspan(8 * first, 8UL * count), {even.data(), odd.data()}, words);
  });
}

void unpack_yuyv_words(In row, const SampleSlots& s, WordFormat words) {
  in_blocks(row.size() / 8, [&](std::size_t first, int count) {
    Scratch<Sample, 2 * kBlock> chroma;
    unpack_words2(row.subspan(8 * first, 8UL * count), {s[0] + 2 * first, chroma.data()}, words);
    itu_orc_split(s[1] + first, s[2] + first, chroma.data(), count);
  });
}
void pack_yuyv_words(Out row, const CodeSlots& s, WordFormat words) {
  in_blocks(row.size() / 8, [&](std::size_t first, int count) {
    Scratch<Code, 2 * kBlock> chroma;
    merge_codes(chroma.data(), s[1] + first, s[2] + first, count);
    pack_words2(row.subspan(8 * first, 8UL * count), {s[0] + 2 * first, chroma.data()}, words);
  });
}

void split(std::span<Sample> even, Sample* odd, const Sample* pairs) {
  itu_orc_split(even.data(), odd, pairs, length(even));
}

void merge(std::span<Sample> pairs, const Sample* even, const Sample* odd) {
  itu_orc_merge(pairs.data(), even, odd, length(pairs) / 2);
}

void shift(std::span<Code> out, const Sample* in, const ShiftMap& map) {
  itu_orc_shift_down(out.data(), in, map.half(), map.bits, map.limits.low, map.limits.high,
                     length(out));
}

}  // namespace

void install_image(ImageKernels& table) {
  compile_programs<itu_orc_init_pack, itu_orc_init_unpack>();
  table.set(Packing::bytes1, Backend::orc, unpack_bytes1, pack_bytes1);
  table.set(Packing::bytes2, Backend::orc, unpack_bytes2, pack_bytes2);
  table.set(Packing::bytes4, Backend::orc, unpack_bytes4, pack_bytes4);
  table.set(Packing::words1, Backend::orc, unpack_words1, pack_words1);
  table.set(Packing::words2, Backend::orc, unpack_words2, pack_words2);
  table.set(Packing::words4, Backend::orc, unpack_words4, pack_words4);
  table.set(Packing::r210, Backend::orc, unpack_r210, pack_r210);
  table.set(Packing::yuyv, Backend::orc, unpack_yuyv, pack_yuyv);
  table.set(Packing::uyvy, Backend::orc, unpack_uyvy, pack_uyvy);
  table.set(Packing::yuyv_words, Backend::orc, unpack_yuyv_words, pack_yuyv_words);
  table.split = {split, Backend::orc};
  table.merge = {merge, Backend::orc};
  table.shift = {shift, Backend::orc};
}

}  // namespace itu::orc
