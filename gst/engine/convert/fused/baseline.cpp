// The fused kernels of the ORC back end. An ORC program has too few parameters to hold a whole map,
// so these are written in the vectors of the baseline instruction set.
#include "engine/convert/fused/rows.hpp"
#include "engine/convert/kernels/baseline_narrow.hpp"

namespace itu::baseline {
namespace {

// A longer step spreads the cost of the check for certainty, but is more often done twice.
constexpr std::size_t kPairs = 96;
constexpr std::size_t kPixels = 2 * kPairs;

template <ElementType Kind>
using ChromaRow = InRow<2, kPairs, Reach::next, fetch_for(Kind)>;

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

// The block is a copy, so that the first pass can keep its constants in registers.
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

// Calls `work(x)` for the first element of each vector in a step.
template <std::size_t Count, class Work>
void for_each_vector(const Work& work) {
  // Unrolled, these loops run out of registers.
#pragma GCC unroll 1
  for (std::size_t x = 0; x < Count; x += kLanes) work(x);
}

// Loads the elements of a SourceLine, from element `x` of a row on.
template <ElementType Kind>
class Reader {
 public:
  static constexpr std::size_t kSize = Kind == ElementType::bytes ? 1 : 2;

  explicit Reader(const SourceLine& source)
      : limit_{splat(((1 << source.depth) - 1) ^ 0x8000)},
        to_top_{splat(1 << (16 - source.depth))},
        to_code_{splat(1 << source.depth)},
        middle_{splat(1 << (source.depth - 1))} {}

  [[nodiscard]] Words samples(const std::byte* row, std::size_t x) const {
    const Words stored = load(row + 2 * x);
    return Kind == ElementType::samples ? stored : codes(stored) * to_top_ ^ 0x8000;
  }

  [[nodiscard]] VectorPair two_of_samples(const std::byte* row, std::size_t x) const {
    if constexpr (Kind != ElementType::bytes) return {samples(row, x), samples(row, x + kLanes)};
    const VectorPair centred = widened(load(row + x) ^ 0x8080);
    return {centred.first << 8, centred.second << 8};
  }

  [[nodiscard]] VectorPair two_of_codes(const std::byte* row, std::size_t x) const {
    if constexpr (Kind == ElementType::bytes) return widened(load(row + x));
    const VectorPair stored = load_two(row + 2 * x);
    return {codes(stored.first), codes(stored.second)};
  }

  // Chroma at every pixel, for one vector of pairs.
  [[nodiscard]] VectorPair doubled(const std::byte* row, std::size_t x) const {
    const Words here = samples(row, x);
    return interleaved(here, signed_shift(here, 1) + signed_shift(samples(row, x + 1), 1));
  }

 private:
  [[nodiscard]] Words codes(Words stored) const {
    if constexpr (Kind == ElementType::samples) return high_product(stored, to_code_) + middle_;
    // SSE2 has only a signed minimum.
    return signed_min(stored ^ 0x8000, limit_) ^ 0x8000;
  }

  Words limit_;
  Words to_top_;
  Words to_code_;
  Words middle_;
};

[[gnu::flatten]] void rescale(std::span<Code> out, SourceLine in, const NarrowMap& narrow) {
  const auto block = [map = VectorMap<1>{narrow}, reader = Reader<ElementType::words>{in},
                      error_bound = narrow.error_bound](auto pass, std::byte* to,
                                                        const std::byte* from) {
    LeastFraction least;
    for_each_vector<kPairs>([&](std::size_t x) {
      store(map.clipped(map.codes(pass, {reader.samples(from, x)}, least)), to + 2 * x);
    });
    return least.is_certain(error_bound);
  };
  for_each_step<kPairs>(out.size(), block, OutRow<2, kPairs>{out.data(), out.size()},
                        PreservedRow<2, kPairs>{in.data, out.size(), out.data()});
}

// Cb and Cr, in that order.
using Chroma = std::array<Words, 2>;

// Makes new Cb and Cr from the old ones. The two maps have the same limits.
class ChromaMatrix {
 public:
  ChromaMatrix(const NarrowMap& cb, const NarrowMap& cr)
      : cb_{cb}, cr_{cr}, error_bound_{std::max(cb.error_bound, cr.error_bound)} {}

  // `chroma(x)` gives the samples from `x` on, and `take(x, codes)` gets their results. Returns
  // whether the whole step is certain.
  template <class Pass, class Give, class Take>
  [[nodiscard]] bool run_step(Pass pass, const Give& chroma, const Take& take) const {
    LeastFraction least;
    for_each_vector<kPairs>([&](std::size_t x) {
      const Chroma old = chroma(x);
      take(x, Chroma{cb_.clipped(cb_.codes(pass, old, least)),
                     cb_.clipped(cr_.codes(pass, old, least))});
    });
    return least.is_certain(error_bound_);
  }

 private:
  VectorMap<2> cb_;
  VectorMap<2> cr_;
  int error_bound_;
};

template <ElementType Kind>
[[gnu::flatten]] void chroma_matrix_of(std::span<Code> cb, Code* cr, const SourceLines& in,
                                       const std::array<NarrowMap, 2>& narrow) {
  const auto block = [matrix = ChromaMatrix{narrow[0], narrow[1]}, reader = Reader<Kind>{in[1]}](
                         auto pass, std::byte* to_cb, std::byte* to_cr, const std::byte* from_cb,
                         const std::byte* from_cr) {
    return matrix.run_step(
        pass,
        [&](std::size_t x) {
          return Chroma{reader.samples(from_cb, x), reader.samples(from_cr, x)};
        },
        [&](std::size_t x, const Chroma& codes) {
          store(codes[0], to_cb + 2 * x);
          store(codes[1], to_cr + 2 * x);
        });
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

// Adds the map of the doubled chroma to the luma codes. Each pixel takes half of each of the two
// chroma samples around it, so the products are made only once for a pair.
class LumaChange {
 public:
  explicit LumaChange(const NarrowMap& map)
      : map_{map, kExtraError},
        error_bound_{(map.error_bound == 0 ? kLargestBound : map.error_bound) + kExtraError} {}

  // `x` counts pairs of pixels. `chroma(x)` gives the samples from there on, up to the pair after
  // the step. `luma(x)` gives the old codes, and `take(x, codes)` gets the new ones. Returns
  // whether the whole step is certain.
  template <class Pass, class GiveChroma, class GiveLuma, class Take>
  [[nodiscard]] bool run_step(Pass pass, const GiveChroma& chroma, const GiveLuma& luma,
                              const Take& take) const {
    std::array<Sample, kPairs + 1> eighths;
    std::array<Sample, kPairs + 1> fractions;
    const auto half = [&](std::size_t x, std::size_t line) {
      return signed_shift(chroma(x)[line], 1);
    };
    const auto weigh = [&](std::size_t x) {
      const Sums sums = map_.term(0, half(x, 0)) + map_.term(1, half(x, 1));
      store(sums.eighths, &eighths[x]);
      store(sums.fraction, &fractions[x]);
    };
    for_each_vector<kPairs>(weigh);
    weigh(kPairs + 1 - kLanes);

    const auto weighed = [&](std::size_t x) {
      return Sums{load(&eighths[x]), load(&fractions[x])};
    };
    LeastFraction least;
    for_each_vector<kPairs>([&](std::size_t x) {
      const Sums start = map_.offset() + weighed(x);
      const Chroma mean{half(x, 0) + half(x + 1, 0), half(x, 1) + half(x + 1, 1)};
      const VectorPair change =
          interleaved(map_.codes_of(pass, chroma(x), start + weighed(x), least),
                      map_.codes_of(pass, mean, start + weighed(x + 1), least));
      const VectorPair old = luma(x);
      take(x, VectorPair{map_.clipped(old.first + change.first),
                         map_.clipped(old.second + change.second)});
    });
    return least.is_certain(error_bound_);
  }

 private:
  // Each of the two terms is truncated twice instead of once. A map of two terms has room for that
  // in both sums, and its error bound is at most kLargestBound.
  static constexpr int kExtraError = 2;
  static constexpr int kLargestBound = 5;

  VectorMap<2> map_;
  int error_bound_;
};

template <ElementType LumaType, ElementType ChromaType>
struct LumaMatrix {
  static constexpr std::size_t kSize = Reader<LumaType>::kSize;

  [[gnu::flatten]] static void run(std::span<std::byte> out, const SourceLines& in,
                                   const NarrowMap& narrow) {
    const auto block = [change = LumaChange{narrow}, luma = Reader<LumaType>{in[0]},
                        chroma = Reader<ChromaType>{in[1]}](
                           auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_cb, const std::byte* from_cr) {
      return change.run_step(
          pass,
          [&](std::size_t x) {
            return Chroma{chroma.samples(from_cb, x), chroma.samples(from_cr, x)};
          },
          [&](std::size_t x) { return luma.two_of_codes(from_y, 2 * x); },
          [&](std::size_t x, VectorPair codes) {
            if constexpr (kSize == 1) return store(low_bytes(codes), to + 2 * x);
            store(codes, to + 4 * x);
          });
    };
    const std::size_t width = out.size() / kSize;
    for_each_step<kPixels>(width, block, OutRow<kSize, kPixels>{out.data(), width},
                           PreservedRow<kSize, kPixels>{in[0].data, width, out.data()},
                           ChromaRow<ChromaType>{in[1].data, (width + 1) / 2},
                           ChromaRow<ChromaType>{in[2].data, (width + 1) / 2});
  }
};

[[gnu::flatten]] void uyvy_matrix(std::span<std::byte> out, const std::byte* in,
                                  const std::array<NarrowMap, 3>& narrow) {
  const auto chroma_at = [](const std::byte* row, std::size_t x) {
    const Words centred = low_bytes(load_two(row + 4 * x)) ^ 0x8080;
    return Chroma{centred << 8, centred & 0xff00};
  };
  // Chroma has a pass of its own, so that an uncertain sample costs only half a step.
  const auto chroma_block = [chroma_at, matrix = ChromaMatrix{narrow[1], narrow[2]}](
                                auto pass, std::byte* to, const std::byte* from) {
    return matrix.run_step(
        pass, [&](std::size_t x) { return chroma_at(from, x); },
        [&](std::size_t x, const Chroma& codes) {
          store(interleaved(codes[0], codes[1]), to + 4 * x);
        });
  };
  const auto luma_block = [chroma_at, change = LumaChange{narrow[0]}](auto pass, std::byte* to,
                                                                      const std::byte* from,
                                                                      const std::byte* new_chroma) {
    return change.run_step(
        pass, [&](std::size_t x) { return chroma_at(from, x); },
        [&](std::size_t x) {
          const VectorPair pixels = load_two(from + 4 * x);
          return VectorPair{pixels.first >> 8, pixels.second >> 8};
        },
        [&](std::size_t x, VectorPair luma) {
          const VectorPair chroma = load_two(new_chroma + 4 * x);
          store(VectorPair{chroma.first | luma.first << 8, chroma.second | luma.second << 8},
                to + 4 * x);
        });
  };
  const std::size_t pairs = out.size() / 4;
  OutRow<4, kPairs> results{out.data(), pairs};
  PreservedRow<4, kPairs, Reach::next> source{in, pairs, out.data()};
  for (std::size_t step = 0; step * kPairs < pairs; ++step) {
    const std::byte* from = source.outer(step);
    alignas(Words) std::array<std::byte, 4 * kPairs> new_chroma;
    run_exactly(chroma_block, new_chroma.data(), from);
    run_exactly(luma_block, results.outer(step), from, new_chroma.data());
  }
}

template <ElementType LumaType, ElementType ChromaType>
struct ToRgb {
  static void run(std::span<std::byte> row, const SourceLines& in, const ToRgb32& to) {
    (to.filler_first ? run_as<true> : run_as<false>)(row, in, to.maps);
  }

  template <bool FillerFirst>
  [[gnu::flatten]] static void run_as(std::span<std::byte> row, const SourceLines& in,
                                      const std::array<NarrowMap, 3>& narrow) {
    const auto pixels = [first = VectorMap<2>{narrow[0]}, middle = VectorMap<3>{narrow[1]},
                         last = VectorMap<2>{narrow[2]}](auto pass, Words y, Words a, Words b,
                                                         LeastFraction& least) {
      const Sums grey = middle.offset() + middle.term(0, y);
      const Words one = middle.clipped(first.codes(pass, {y, a}, grey, least));
      const Words two = middle.clipped(middle.codes(pass, {y, a, b}, grey, least));
      const Words three = middle.clipped(last.codes(pass, {y, b}, grey, least));
      return FillerFirst ? interleaved(one << 8 | 0xff, two | three << 8)
                         : interleaved(one | two << 8, three | 0xff00);
    };
    const int error_bound =
        std::max({narrow[0].error_bound, narrow[1].error_bound, narrow[2].error_bound});
    const auto block = [pixels, error_bound, luma = Reader<LumaType>{in[0]},
                        chroma = Reader<ChromaType>{in[1]}](
                           auto pass, std::byte* to, const std::byte* from_y,
                           const std::byte* from_a, const std::byte* from_b) {
      LeastFraction least;
      for_each_vector<kPairs>([&](std::size_t x) {
        const VectorPair y = luma.two_of_samples(from_y, 2 * x);
        const VectorPair a = chroma.doubled(from_a, x);
        const VectorPair b = chroma.doubled(from_b, x);
        store(pixels(pass, y.first, a.first, b.first, least), to + 8 * x);
        store(pixels(pass, y.second, a.second, b.second, least), to + 8 * x + sizeof(VectorPair));
      });
      return least.is_certain(error_bound);
    };
    const std::size_t width = row.size() / 4;
    for_each_step<kPixels>(width, block, OutRow<4, kPixels>{row.data(), width},
                           InRow<Reader<LumaType>::kSize, kPixels>{in[0].data, width},
                           ChromaRow<ChromaType>{in[1].data, (width + 1) / 2},
                           ChromaRow<ChromaType>{in[2].data, (width + 1) / 2});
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

}  // namespace itu::baseline
