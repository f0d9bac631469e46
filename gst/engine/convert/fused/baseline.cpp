// The fused kernels of the ORC back end. An ORC program has too few parameters to hold a whole map,
// so these are plain loops, which the compiler vectorises for its baseline instruction set.
#include "engine/convert/fused/rows.hpp"
#include "engine/convert/kernels/narrow_lane.hpp"

namespace itu::orc {
namespace {

using lane::LeastFraction;
using lane::to_word;
using lane::Word;

// A longer step spreads the cost of the check for certainty, but is more often done twice.
constexpr std::size_t kPairs = 96;
constexpr std::size_t kPixels = 2 * kPairs;

template <ElementType Kind>
using ChromaRow = InRow<2, kPairs, Reach::next, fetch_for(Kind)>;

template <class T>
T element(const std::byte* row, std::size_t x) {
  T value;
  std::memcpy(&value, row + x * sizeof value, sizeof value);
  return value;
}

template <class T>
void set_element(std::byte* row, std::size_t x, T value) {
  std::memcpy(row + x * sizeof value, &value, sizeof value);
}

// The exact pass needs the source again, so a kernel that works in place reads it from a copy.
template <std::size_t Size, std::size_t Step, Reach Needs = Reach::none>
class PreservedRow {
 public:
  PreservedRow(const std::byte* data, std::size_t count, const void* result)
      : row_{data, count}, is_overwritten_{data == result} {}

  const std::byte* outer(std::size_t step) {
    const std::byte* place = row_.outer(step);
    if (!is_overwritten_) return place;
    std::memcpy(copy_.data(), place, copy_.size());
    return copy_.data();
  }

 private:
  InRow<Size, Step, Needs> row_;
  bool is_overwritten_;
  std::array<std::byte, (Needs == Reach::next ? Step + 1 : Step) * Size> copy_;
};

// The block is copied, because the compiler could not vectorise a loop whose stores might change
// its constants.
template <class Block, class... Places>
[[gnu::noinline, gnu::flatten]] void run_exact_pass(Block block, Places... places) {
  block(ExactPass{}, places...);
}

template <class Block, class... Places>
void run_exactly(const Block& block, Places... places) {
  if (!block(EstimatePass{}, places...)) run_exact_pass(block, places...);
}

// Runs `block` with the place in each row, for each `Step` of `width` elements.
template <std::size_t Step, class Block, class... Rows>
void for_each_step(std::size_t width, const Block& block, Rows&&... rows) {
  for (std::size_t step = 0; step * Step < width; ++step) run_exactly(block, rows.outer(step)...);
}

// Reads the elements of a SourceLine.
template <ElementType Kind>
class Reader {
 public:
  using Stored = std::conditional_t<Kind == ElementType::bytes, std::uint8_t, Code>;

  explicit Reader(const SourceLine& source)
      : limit_{static_cast<Code>((1 << source.depth) - 1)},
        to_top_{static_cast<Code>(1 << (16 - source.depth))},
        to_code_{to_word(1 << source.depth)},
        middle_{to_word(1 << (source.depth - 1))} {}

  [[nodiscard]] Code code(const std::byte* row, std::size_t x) const {
    const Code stored = element<Stored>(row, x);
    if constexpr (Kind == ElementType::bytes) return stored;
    if constexpr (Kind == ElementType::words) return stored < limit_ ? stored : limit_;
    return static_cast<Code>(lane::high_product(element<Sample>(row, x), to_code_) + middle_);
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
  Word to_code_;
  Word middle_;
};

[[gnu::flatten]] void rescale(std::span<Code> out, SourceLine in, const NarrowMap& narrow) {
  const lane::Narrow<1> map{narrow};
  const Reader<ElementType::words> reader{in};
  const int error_bound = narrow.error_bound;
  const auto block = [=](auto pass, std::byte* to, const std::byte* from) {
    LeastFraction least;
    for (std::size_t x = 0; x < kPairs; ++x)
      set_element(to, x, map.clipped(map.code(pass, {reader.sample(from, x)}, least)));
    return least.is_certain(error_bound);
  };
  for_each_step<kPairs>(out.size(), block, OutRow<2, kPairs>{out.data(), out.size()},
                        PreservedRow<2, kPairs>{in.data, out.size(), out.data()});
}

template <ElementType Kind>
[[gnu::flatten]] void chroma_matrix_of(std::span<Code> cb, Code* cr, const SourceLines& in,
                                       const std::array<NarrowMap, 2>& narrow) {
  const lane::Narrow<2> cb_map{narrow[0]};
  const lane::Narrow<2> cr_map{narrow[1]};
  const Reader<Kind> reader{in[1]};
  const int error_bound = std::max(narrow[0].error_bound, narrow[1].error_bound);
  const auto block = [=](auto pass, std::byte* to_cb, std::byte* to_cr, const std::byte* from_cb,
                         const std::byte* from_cr) {
    LeastFraction least;
    for (std::size_t x = 0; x < kPairs; ++x) {
      const std::array old{reader.sample(from_cb, x), reader.sample(from_cr, x)};
      set_element(to_cb, x, cb_map.clipped(cb_map.code(pass, old, least)));
      set_element(to_cr, x, cb_map.clipped(cr_map.code(pass, old, least)));
    }
    return least.is_certain(error_bound);
  };
  const std::size_t width = cb.size();
  for_each_step<kPairs>(width, block, OutRow<2, kPairs>{cb.data(), width},
                        OutRow<2, kPairs>{cr, width},
                        PreservedRow<2, kPairs>{in[1].data, width, cb.data()},
                        PreservedRow<2, kPairs>{in[2].data, width, cr});
}

void chroma_matrix(std::span<Code> cb, Code* cr, const SourceLines& in,
                   const std::array<NarrowMap, 2>& maps) {
  (in[1].type == ElementType::words ? chroma_matrix_of<ElementType::words>
                                    : chroma_matrix_of<ElementType::samples>)(cb, cr, in, maps);
}

// Gives what a step's chroma adds to the luma code of each pixel. Each pixel takes half of each of
// the two samples around it, so the products are made only once for a pair.
class LumaChange {
 public:
  explicit LumaChange(const NarrowMap& map)
      : map_{raised(map)},
        error_bound_{(map.error_bound == 0 ? kLargestBound : map.error_bound) + kExtraError} {}

  [[nodiscard]] int error_bound() const { return error_bound_; }
  [[nodiscard]] Word clipped(int code) const { return map_.clipped(to_word(code)); }

  // `chroma(x)` gives Cb and Cr of a pair of pixels, up to the pair after the step.
  template <class Pass, class Chroma>
  std::array<Word, kPixels> of_step(Pass pass, const Chroma& chroma, LeastFraction& least) const {
    std::array<Word, kPairs + 1> eighths;
    std::array<Word, kPairs + 1> fractions;
    const auto halves = [&](std::size_t x) {
      const std::array<Sample, 2> whole = chroma(x);
      return std::array{to_word(whole[0] >> 1), to_word(whole[1] >> 1)};
    };
    const auto weigh = [&](std::size_t x) {
      const lane::Sums sums = map_.term(0, halves(x)[0]) + map_.term(1, halves(x)[1]);
      eighths[x] = sums.eighths;
      fractions[x] = sums.fraction;
    };
    weigh(kPairs);
    // Unrolled, this loop runs out of registers.
#pragma GCC unroll 1
    for (std::size_t x = 0; x < kPairs; ++x) weigh(x);

    std::array<Word, kPixels> change;
    for (std::size_t x = 0; x < kPairs; ++x) {
      const lane::Sums here{eighths[x], fractions[x]};
      const lane::Sums next{eighths[x + 1], fractions[x + 1]};
      const lane::Sums start = map_.offset() + here;
      const std::array mean{to_word(halves(x)[0] + halves(x + 1)[0]),
                            to_word(halves(x)[1] + halves(x + 1)[1])};
      change[2 * x] = map_.code_of(pass, chroma(x), start + here, least);
      change[2 * x + 1] = map_.code_of(pass, mean, start + next, least);
    }
    return change;
  }

 private:
  // Each of the two terms is truncated twice instead of once. A map of two terms has room for that
  // in both sums, because its error bound is at most kLargestBound.
  static constexpr int kExtraError = 2;
  static constexpr int kLargestBound = 5;

  static NarrowMap raised(NarrowMap map) {
    map.eighths_offset = to_word(map.eighths_offset + kExtraError);
    map.fraction_offset = static_cast<std::uint16_t>(map.fraction_offset + kExtraError);
    return map;
  }

  lane::Narrow<2> map_;
  int error_bound_;
};

template <ElementType Luma, ElementType Chroma>
struct LumaMatrix {
  using Stored = typename Reader<Luma>::Stored;

  [[gnu::flatten]] static void run(std::span<std::byte> out, const SourceLines& in,
                                   const NarrowMap& narrow) {
    const LumaChange map{narrow};
    const Reader<Luma> luma{in[0]};
    const Reader<Chroma> chroma{in[1]};
    const auto block = [=](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_cb, const std::byte* from_cr) {
      const auto pair = [&](std::size_t x) {
        return std::array{chroma.sample(from_cb, x), chroma.sample(from_cr, x)};
      };
      LeastFraction least;
      const auto change = map.of_step(pass, pair, least);
      for (std::size_t x = 0; x < kPixels; ++x)
        set_element(to, x, static_cast<Stored>(map.clipped(luma.code(from_y, x) + change[x])));
      return least.is_certain(map.error_bound());
    };
    const std::size_t width = out.size() / sizeof(Stored);
    for_each_step<kPixels>(width, block, OutRow<sizeof(Stored), kPixels>{out.data(), width},
                           PreservedRow<sizeof(Stored), kPixels>{in[0].data, width, out.data()},
                           ChromaRow<Chroma>{in[1].data, (width + 1) / 2},
                           ChromaRow<Chroma>{in[2].data, (width + 1) / 2});
  }
};

[[gnu::flatten]] void uyvy_matrix(std::span<std::byte> out, const std::byte* in,
                                  const std::array<NarrowMap, 3>& narrow) {
  const LumaChange luma_map{narrow[0]};
  const lane::Narrow<2> cb_map{narrow[1]};
  const lane::Narrow<2> cr_map{narrow[2]};
  const int chroma_bound = std::max(narrow[1].error_bound, narrow[2].error_bound);
  // Cb and Cr travel as the two bytes of a word, which SSE2 separates faster than two words.
  const auto pair_at = [](const std::byte* chroma, std::size_t x) {
    const auto centred = static_cast<Code>(element<Code>(chroma, x) ^ 0x8080);
    return std::array{to_word(centred << 8), to_word(centred & 0xff00)};
  };
  const auto chroma_block = [=](auto pass, std::byte* to, const std::byte* from) {
    LeastFraction least;
    for (std::size_t x = 0; x < kPairs; ++x) {
      const Word cb = cb_map.clipped(cb_map.code(pass, pair_at(from, x), least));
      const Word cr = cb_map.clipped(cr_map.code(pass, pair_at(from, x), least));
      set_element(to, x, to_word(cb | cr * 256));
    }
    return least.is_certain(chroma_bound);
  };
  const auto luma_block = [=](auto pass, std::byte* to, const std::byte* from,
                              const std::byte* old_chroma, const std::byte* new_chroma) {
    const auto pair = [&](std::size_t x) { return pair_at(old_chroma, x); };
    LeastFraction least;
    const auto change = luma_map.of_step(pass, pair, least);
    for (std::size_t x = 0; x < kPixels; ++x) {
      const Word luma = luma_map.clipped((element<Code>(from, x) >> 8) + change[x]);
      set_element(to, x, to_word(std::to_integer<int>(new_chroma[x]) | luma * 256));
    }
    return least.is_certain(luma_map.error_bound());
  };
  const std::size_t pairs = out.size() / 4;
  OutRow<4, kPairs> results{out.data(), pairs};
  PreservedRow<4, kPairs, Reach::next> source{in, pairs, out.data()};
  for (std::size_t step = 0; step * kPairs < pairs; ++step) {
    const std::byte* from = source.outer(step);
    std::array<std::byte, kPixels + 2> old_chroma;
    std::array<std::byte, kPixels> new_chroma;
    for (std::size_t x = 0; x < old_chroma.size(); ++x)
      old_chroma[x] = static_cast<std::byte>(element<Code>(from, x));
    run_exactly(chroma_block, new_chroma.data(), old_chroma.data());
    run_exactly(luma_block, results.outer(step), from, old_chroma.data(), new_chroma.data());
  }
}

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
    const auto block = [=](auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) {
      const auto a = chroma.doubled(from_a);
      const auto b = chroma.doubled(from_b);
      LeastFraction least;
      for (std::size_t x = 0; x < kPixels; ++x) {
        const Sample y = luma.sample(from_y, x);
        const lane::Sums grey = middle.offset() + middle.term(0, y);
        const Word one = middle.clipped(first.code(pass, {y, a[x]}, grey, least));
        const Word two = middle.clipped(middle.code(pass, {y, a[x], b[x]}, grey, least));
        const Word three = middle.clipped(last.code(pass, {y, b[x]}, grey, least));
        set_element(to, 2 * x, to_word(FillerFirst ? 0xff | one * 256 : one | two * 256));
        set_element(to, 2 * x + 1, to_word(FillerFirst ? two | three * 256 : three | 0xff00));
      }
      return least.is_certain(error_bound);
    };
    const std::size_t width = row.size() / 4;
    for_each_step<kPixels>(width, block, OutRow<4, kPixels>{row.data(), width},
                           InRow<sizeof(typename Reader<Luma>::Stored), kPixels>{in[0].data, width},
                           ChromaRow<Chroma>{in[1].data, (width + 1) / 2},
                           ChromaRow<Chroma>{in[2].data, (width + 1) / 2});
  }
};

}  // namespace

void install_fused(FusedKernels& table) {
  table.backend = Backend::orc;
  table.rescale = rescale;
  table.chroma_matrix = chroma_matrix;
  table.luma_matrix = for_element_types<LumaMatrix>;
  table.uyvy_matrix = uyvy_matrix;
  table.to_rgb32 = for_element_types<ToRgb>;
}

}  // namespace itu::orc
