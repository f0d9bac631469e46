// The fused kernels of the ORC back end. An ORC program has too few parameters to hold a whole map,
// so these are plain loops, which the compiler vectorises for its baseline instruction set.
#include "engine/convert/fused/rows.hpp"
#include "engine/convert/kernels/lane_maps.hpp"

namespace itu::orc {
namespace {

using lane::LeastFraction;
using lane::to_word;
using lane::Word;

// A longer step spreads the cost of the check for certainty, but is more often done twice.
constexpr std::size_t kPairs = 64;
constexpr std::size_t kPixels = 2 * kPairs;

using ChromaRow = InRow<2, kPairs, Reach::next>;

// A step makes its results in an array of its own. The compiler then knows that they overlap no
// source, and a kernel that works in place keeps its source until the results are certain.
template <class T, std::size_t Count>
void store(const std::array<T, Count>& results, std::byte* to) {
  std::memcpy(to, results.data(), sizeof results);
}

template <class T>
T element(const std::byte* row, std::size_t x) {
  T value;
  std::memcpy(&value, row + x * sizeof value, sizeof value);
  return value;
}

// Runs `block` with the place in each row, for each `Step` of `width` elements.
template <std::size_t Step, class Block, class... Rows>
void for_each_step(std::size_t width, const Block& block, Rows&&... rows) {
  const auto run_exactly = [&](auto... places) {
    if (!block(EstimatePass{}, places...)) [[unlikely]]
      block(ExactPass{}, places...);
  };
  for (std::size_t step = 0; step * Step < width; ++step) run_exactly(rows.outer(step)...);
}

// Reads the elements of a SourceLine.
template <ElementType Kind>
class Reader {
 public:
  using Stored = std::conditional_t<Kind == ElementType::bytes, std::uint8_t, Code>;

  explicit Reader(const SourceLine& source)
      : limit_{static_cast<Code>((1 << source.depth) - 1)},
        to_top_{static_cast<Code>(1 << (16 - source.depth))},
        to_code_{static_cast<Code>(1 << source.depth)} {}

  [[nodiscard]] Code code(const std::byte* row, std::size_t x) const {
    const Code stored = element<Stored>(row, x);
    if constexpr (Kind == ElementType::bytes) return stored;
    if constexpr (Kind == ElementType::words) return stored < limit_ ? stored : limit_;
    return static_cast<Code>(std::uint32_t{static_cast<Code>(stored ^ 0x8000)} * to_code_ >> 16);
  }

  [[nodiscard]] Sample sample(const std::byte* row, std::size_t x) const {
    if constexpr (Kind == ElementType::samples) return element<Sample>(row, x);
    return to_word(code(row, x) * (Kind == ElementType::bytes ? 256 : to_top_) ^ 0x8000);
  }

  // Chroma at every pixel of a step.
  [[nodiscard]] std::array<Sample, kPixels> doubled(const std::byte* row) const {
    std::array<Sample, kPixels> line;
    for (std::size_t x = 0; x < kPairs; ++x) {
      const Sample here = sample(row, x);
      line[2 * x] = here;
      line[2 * x + 1] = to_word((here >> 1) + (sample(row, x + 1) >> 1));
    }
    return line;
  }

 private:
  Code limit_;
  Code to_top_;
  Code to_code_;
};

[[gnu::flatten]] void rescale(std::span<Code> out, SourceLine in, const NarrowMap& narrow) {
  const lane::Narrow<1> map{narrow};
  const Reader<ElementType::words> reader{in};
  const auto block = [&](auto pass, std::byte* to, const std::byte* from) {
    std::array<Word, kPairs> codes;
    LeastFraction least;
    for (std::size_t x = 0; x < kPairs; ++x)
      codes[x] = map.clipped(map.code(pass, {reader.sample(from, x)}, least));
    if (!pass && !least.is_certain(narrow.error_bound)) return false;
    store(codes, to);
    return true;
  };
  for_each_step<kPairs>(out.size(), block, OutRow<2, kPairs>{out.data(), out.size()},
                        InRow<2, kPairs>{in.data, out.size()});
}

template <ElementType Kind>
[[gnu::flatten]] void chroma_matrix_of(std::span<Code> cb, Code* cr, const SourceLines& in,
                                       const std::array<NarrowMap, 2>& narrow) {
  const lane::Narrow<2> cb_map{narrow[0]};
  const lane::Narrow<2> cr_map{narrow[1]};
  const Reader<Kind> reader{in[1]};
  const int error_bound = std::max(narrow[0].error_bound, narrow[1].error_bound);
  const auto block = [&](auto pass, std::byte* to_cb, std::byte* to_cr, const std::byte* from_cb,
                         const std::byte* from_cr) {
    std::array<Word, kPairs> new_cb;
    std::array<Word, kPairs> new_cr;
    LeastFraction least;
    for (std::size_t x = 0; x < kPairs; ++x) {
      const std::array old{reader.sample(from_cb, x), reader.sample(from_cr, x)};
      new_cb[x] = cb_map.clipped(cb_map.code(pass, old, least));
      new_cr[x] = cb_map.clipped(cr_map.code(pass, old, least));
    }
    if (!pass && !least.is_certain(error_bound)) return false;
    store(new_cb, to_cb);
    store(new_cr, to_cr);
    return true;
  };
  const std::size_t width = cb.size();
  for_each_step<kPairs>(width, block, OutRow<2, kPairs>{cb.data(), width},
                        OutRow<2, kPairs>{cr, width}, InRow<2, kPairs>{in[1].data, width},
                        InRow<2, kPairs>{in[2].data, width});
}

void chroma_matrix(std::span<Code> cb, Code* cr, const SourceLines& in,
                   const std::array<NarrowMap, 2>& maps) {
  (in[1].type == ElementType::words ? chroma_matrix_of<ElementType::words>
                                    : chroma_matrix_of<ElementType::samples>)(cb, cr, in, maps);
}

template <ElementType Luma, ElementType Chroma>
struct LumaMatrix {
  using Stored = typename Reader<Luma>::Stored;

  [[gnu::flatten]] static void run(std::span<std::byte> out, const SourceLines& in,
                                   const NarrowMap& narrow) {
    const lane::Narrow<2> map{narrow};
    const Reader<Luma> luma{in[0]};
    const Reader<Chroma> chroma{in[1]};
    const auto block = [&](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_cb, const std::byte* from_cr) {
      const auto cb = chroma.doubled(from_cb);
      const auto cr = chroma.doubled(from_cr);
      std::array<Stored, kPixels> codes;
      LeastFraction least;
      for (std::size_t x = 0; x < kPixels; ++x) {
        const Word change = map.code(pass, {cb[x], cr[x]}, least);
        codes[x] = static_cast<Stored>(map.clipped(to_word(luma.code(from_y, x) + change)));
      }
      if (!pass && !least.is_certain(narrow.error_bound)) return false;
      store(codes, to);
      return true;
    };
    const std::size_t width = out.size() / sizeof(Stored);
    for_each_step<kPixels>(width, block, OutRow<sizeof(Stored), kPixels>{out.data(), width},
                           InRow<sizeof(Stored), kPixels>{in[0].data, width},
                           ChromaRow{in[1].data, (width + 1) / 2},
                           ChromaRow{in[2].data, (width + 1) / 2});
  }
};

template <ElementType Luma, ElementType Chroma>
struct ToRgb {
  static void run(std::span<std::byte> row, const SourceLines& in, const ToRgb32& to) {
    (to.filler_first ? run_as<true> : run_as<false>)(row, in, to.maps);
  }

  template <bool FillerFirst>
  [[gnu::flatten]] static void run_as(std::span<std::byte> row, const SourceLines& in,
                                      const std::array<NarrowMap, 3>& narrow) {
    const lane::Narrow<2> first{narrow[0]};
    const lane::Narrow<3> middle{narrow[1]};
    const lane::Narrow<2> last{narrow[2]};
    const Reader<Luma> luma{in[0]};
    const Reader<Chroma> chroma{in[1]};
    const int error_bound =
        std::max({narrow[0].error_bound, narrow[1].error_bound, narrow[2].error_bound});
    const auto block = [&](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) {
      const auto a = chroma.doubled(from_a);
      const auto b = chroma.doubled(from_b);
      std::array<Word, 2 * kPixels> byte_pairs;
      LeastFraction least;
      for (std::size_t x = 0; x < kPixels; ++x) {
        const Sample y = luma.sample(from_y, x);
        const lane::Sums grey = middle.start(y);
        const Word one = middle.clipped(first.code(pass, {y, a[x]}, grey, least));
        const Word two = middle.clipped(middle.code(pass, {y, a[x], b[x]}, grey, least));
        const Word three = middle.clipped(last.code(pass, {y, b[x]}, grey, least));
        byte_pairs[2 * x] = to_word(FillerFirst ? 0xff | one * 256 : one | two * 256);
        byte_pairs[2 * x + 1] = to_word(FillerFirst ? two | three * 256 : three | 0xff00);
      }
      store(byte_pairs, to);
      return least.is_certain(error_bound);
    };
    const std::size_t width = row.size() / 4;
    for_each_step<kPixels>(width, block, OutRow<4, kPixels>{row.data(), width},
                           InRow<sizeof(typename Reader<Luma>::Stored), kPixels>{in[0].data, width},
                           ChromaRow{in[1].data, (width + 1) / 2},
                           ChromaRow{in[2].data, (width + 1) / 2});
  }
};

// The terms of FromRgb32's maps, for the pixels of a step.
struct RgbTerms {
  // The pixel before the step, which the chroma filter needs, has the place before kFirst.
  static constexpr std::size_t kFirst = 8;
  using Line = std::array<Word, kFirst + kPixels + 1>;

  RgbTerms(const std::byte* row, int filler_bits) {
    const auto set = [&](std::size_t place, std::uint32_t pixel) {
      const auto scaled = [&](int byte) {
        return to_word(static_cast<int>(pixel >> filler_bits >> 8 * byte & 0xff)
                       << FromRgb32::kScaleBits);
      };
      green[place] = scaled(1);
      first[place] = to_word(scaled(0) - scaled(1));
      last[place] = to_word(scaled(2) - scaled(1));
    };
    set(kFirst - 1, element<std::uint32_t>(row - 4, 0));
    for (std::size_t x = 0; x < kPixels; ++x) set(kFirst + x, element<std::uint32_t>(row, x));
  }

  static Word filtered(const Line& line, std::size_t pair) {
    const std::size_t x = kFirst + 2 * pair;
    return to_word(line[x - 1] + 2 * line[x] + line[x + 1]);
  }

  Line first;
  Line last;
  Line green;
};

[[gnu::flatten]] void from_rgb32(std::span<Code> luma, Code* cb, Code* cr, const std::byte* row,
                                 const FromRgb32& from) {
  const auto& maps = from.maps;
  const lane::Paired<4> luma_map{maps[0]};
  const lane::Paired<2> cb_map{maps[1]};
  const lane::Paired<2> cr_map{maps[2]};
  const int error_bound = std::max({maps[0].error_bound, maps[1].error_bound, maps[2].error_bound});
  const auto block = [&](auto pass, std::byte* to_luma, std::byte* to_cb, std::byte* to_cr,
                         const std::byte* pixels) {
    const RgbTerms terms{pixels, from.filler_first ? 8 : 0};
    std::array<Word, kPixels> new_luma;
    std::array<Word, kPairs> new_cb;
    std::array<Word, kPairs> new_cr;
    LeastFraction least;
    for (std::size_t x = 0; x < kPixels; ++x) {
      const std::size_t i = RgbTerms::kFirst + x;
      new_luma[x] = luma_map.clipped(luma_map.code(
          pass, {terms.first[i], terms.last[i], terms.green[i], terms.green[i]}, least));
    }
    for (std::size_t x = 0; x < kPairs; ++x) {
      const std::array sums{RgbTerms::filtered(terms.first, x), RgbTerms::filtered(terms.last, x)};
      new_cb[x] = cb_map.clipped(cb_map.code(pass, sums, least));
      new_cr[x] = cr_map.clipped(cr_map.code(pass, sums, least));
    }
    store(new_luma, to_luma);
    store(new_cb, to_cb);
    store(new_cr, to_cr);
    return least.is_certain(error_bound);
  };
  const std::size_t width = luma.size();
  for_each_step<kPixels>(width, block, OutRow<2, kPixels>{luma.data(), width},
                         OutRow<2, kPairs>{cb, (width + 1) / 2},
                         OutRow<2, kPairs>{cr, (width + 1) / 2},
                         InRow<4, kPixels, Reach::previous>{row, width});
}

}  // namespace

void install_fused(FusedKernels& table) {
  table.backend = Backend::orc;
  table.rescale = rescale;
  table.chroma_matrix = chroma_matrix;
  table.luma_matrix = for_element_types<LumaMatrix>;
  table.to_rgb32 = for_element_types<ToRgb>;
  table.from_rgb32 = from_rgb32;
}

}  // namespace itu::orc
