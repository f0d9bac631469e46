// Every kernel of every back end against the scalar one: random and extreme values, every width
// to 200 and some that span blocks, unaligned lines, and guards around each result.
#include <cstring>
#include <functional>

#ifdef HAVE_HIGHWAY
#include <hwy/targets.h>
#endif

#include "kernels/kernels.hpp"
#include "standard/primaries.hpp"
#include "standard/ycbcr.hpp"
#include "support/pictures.hpp"
#include "support/test.hpp"

namespace {

using namespace itu;
using support::Random;

// One call of one kernel. Two trials with the same seed make the same input.
class Trial {
 public:
  Trial(const Kernels& table, int size, unsigned seed)
      : kernels{table}, width(size), random{seed} {}

  // A line whose values have `spare_bits` low bits at zero.
  template <class T = Sample>
  T* samples(int spare_bits = 0, int scale = 1) {
    const std::span<T> line = storage<T>(4 * width + 2 * kLineMargin);
    const int grey_share = random.between(0, 3);
    for (T& value : line) {
      constexpr std::array kExtremes{-32768, 32767, 0, 0};
      const int drawn = random.between(0, 2) < grey_share ? random.pick(kExtremes)
                                                          : random.between(-32768, 32767);
      value = static_cast<T>((drawn >> spare_bits) * (1 << spare_bits)) * static_cast<T>(scale);
    }
    return &line[kLineMargin];
  }

  Code* codes(int depth) {
    const std::span<Code> line = storage<Code>(8 * width + kLineMargin);
    for (Code& code : line) code = static_cast<Code>(random.between(0, (1 << depth) - 1));
    return line.data();
  }

  // Ends where its allocation does, so that a sanitizer sees any read past it.
  std::span<std::byte> row(std::size_t size, int alignment) {
    const std::span<std::byte> bytes = storage<std::byte>(size, alignment);
    for (std::byte& byte : bytes)
      byte = static_cast<std::byte>(random.coin() ? 255 : random.between(0, 255));
    return bytes;
  }

  // `slack` more elements may be overwritten.
  template <class T>
  std::span<T> result(std::size_t count, std::size_t slack = 0, int alignment = sizeof(T)) {
    constexpr std::size_t kGuard = 64;
    const std::span<T> all = storage<T>(count + slack + 2 * kGuard, alignment);
    std::memset(all.data(), 0xa5, all.size_bytes());
    watched_.push_back(std::as_bytes(all.first(kGuard + count)));
    watched_.push_back(std::as_bytes(all.last(kGuard)));
    return all.subspan(kGuard, count);
  }

  [[nodiscard]] std::vector<std::byte> outcome() const {
    std::vector<std::byte> bytes;
    for (const auto part : watched_) bytes.insert(bytes.end(), part.begin(), part.end());
    return bytes;
  }

  const Kernels& kernels;
  std::size_t width;
  Random random;

 private:
  // ORC moves pairs of samples as one element, so lines start on a pair.
  template <class T>
  std::span<T> storage(std::size_t count, int alignment = std::max<int>(sizeof(T), 4)) {
    const std::size_t skew = static_cast<std::size_t>(random.between(0, 7)) * alignment;
    return {reinterpret_cast<T*>(&blocks_.emplace_back(skew + count * sizeof(T))[skew]), count};
  }

  std::vector<std::vector<std::byte>> blocks_;
  std::vector<std::span<const std::byte>> watched_;
};

WordFormat random_words(Random& random, Packing packing) {
  using enum Packing;
  if (packing == r210 || packing == uyvp || packing == v210) return {10, 0};
  if (packing != words1 && packing != words2 && packing != words4 && packing != yuyv_words)
    return {8, 0};
  return random.pick(std::array<WordFormat, 4>{{{10, 0}, {10, 6}, {12, 0}, {16, 0}}});
}

void packing(Trial& t) {
  for (std::size_t index = 0; index < kPackingCount; ++index) {
    const Group group = group_of(static_cast<Packing>(index));
    const WordFormat words = random_words(t.random, static_cast<Packing>(index));
    SampleSlots samples{};
    CodeSlots codes{};
    for (int s = 0; s < group.slots; ++s) {
      const std::size_t count = t.width * (s == 0 ? group.pixels : (group.pixels + 1) / 2);
      samples.at(s) = t.result<Sample>(count, kLineMargin / 2, 4).data();
      codes.at(s) = t.codes(words.depth);
    }
    t.kernels.unpack.at(index).run(t.row(t.width * group.bytes, group.alignment), samples, words);
    t.kernels.pack.at(index).run(t.result<std::byte>(t.width * group.bytes, 0, group.alignment),
                                 codes, words);
  }
}

void filters(Trial& t) {
  const auto line = [&](std::size_t count) { return t.result<Sample>(count, 0, 4); };
  t.kernels.split.run(line(t.width), line(t.width).data(), t.samples());
  t.kernels.merge.run(line(2 * t.width), t.samples(), t.samples());
  t.kernels.double_cosited.run(line(2 * t.width), t.samples(1));
  t.kernels.halve_cosited.run(line(t.width), t.samples(2));
  t.kernels.widen.run(t.result<WideSample>(t.width), t.samples());
  const std::vector<std::vector<int>> all_weights{{16},      {8, 8},       {14, 2},
                                                  {4, 8, 4}, {3, 7, 5, 1}, {1, 2, 3, 4, 3, 2, 1}};
  std::vector<Tap<Sample>> taps;
  std::vector<Tap<WideSample>> wide_taps;
  for (const int weight : t.random.pick(all_weights)) {
    taps.push_back({t.samples(4) + t.random.between(0, 1), weight});
    wide_taps.push_back({t.samples<WideSample>(), t.random.between(-9000, 9000)});
  }
  t.kernels.mix.run(line(t.width), taps, 4);
  t.kernels.mix_wide.run(t.result<WideSample>(t.width), wide_taps);
}

// Like a real map: gains near one over a large denominator, with ties wherever all terms but the
// first are zero.
AffineMap random_map(Random& random, int terms, int depth, int spare_bits) {
  const Range range = random.coin() ? Range::full : Range::limited;
  AffineMap map{
      {}, Rational{(1 << depth) + random.between(0, 1), 2}, video_data_limits(range, depth)};
  const Rational scale = Rational::power_of_two(depth - 16);
  const int denominator = random.pick(std::array{219, 876 * 896, 7152 * 9278, 1 << 12});
  for (int i = 0; i < terms; ++i) {
    const Rational gain{random.between(-denominator, denominator) * Int128{3} / 2, denominator};
    map.terms.push_back({scale * (i == 0 && random.coin() ? Rational{1} : gain), spare_bits});
  }
  return map;
}

template <class T>
TermLines<T> term_lines(Trial& t, int terms, int spare_bits) {
  TermLines<T> lines{};
  for (int i = 0; i < terms; ++i) lines.at(i) = t.samples<T>(spare_bits);
  return lines;
}

// Draws maps until one fits the form.
template <class Fit>
void narrow_affine(Trial& t, Kernel<Kernels::Affine> kernel, int least_terms, int most_terms,
                   Fit fit) {
  for (;;) {
    const int terms = t.random.between(least_terms, most_terms);
    const int spare_bits = t.random.between(1, 8);
    if (const auto map = fit(random_map(t.random, terms, t.random.coin() ? 8 : 10, spare_bits))) {
      return kernel.run(t.result<Code>(t.width), term_lines<Sample>(t, terms, spare_bits), *map);
    }
  }
}

void affine_maps(Trial& t) {
  const int bits = t.random.between(0, 8);
  t.kernels.shift.run(t.result<Code>(t.width), t.samples(),
                      {bits, video_data_limits(Range::limited, 16 - bits)});
  narrow_affine(t, t.kernels.affine, 1, kMaxTerms, as_narrow);
  narrow_affine(t, t.kernels.affine_doubling, 2, 3, as_doubling);
  const int terms = t.random.between(1, kMaxTerms);
  const WideMap wide = as_wide(random_map(t.random, terms, t.random.between(8, 16), 0));
  t.kernels.affine_wide.run(t.result<Code>(t.width), term_lines<WideSample>(t, terms, 0), wide);
}

template <class T>
void light_with(Trial& t, Kernel<Kernels::Light<T>> kernel) {
  const std::array curves{kBt1886, kBt1886, kCameraCurve, kLinear, Curve{.gamma = 2.2}};
  const bool rgb = t.random.coin();
  const auto scaled = [](double gain) { return Matrix3<double>::diagonal({gain, gain, gain}); };
  const Matrix3<double> encoding = encoding_matrix(rgb ? Matrix::rgb : Matrix::bt601).as<double>();
  const Primaries from = t.random.coin() ? Primaries::line625 : Primaries::bt2020;
  const LightMap map{rgb,
                     {-28672, rgb ? -28672.0 : 0, rgb ? -28672.0 : 0},
                     encoding.inverse() * scaled(1.0 / 56064),
                     t.random.pick(curves),
                     primaries_matrix(from, Primaries::bt709),
                     t.random.pick(curves),
                     scaled(2000) * encoding};
  const auto out = [&] { return t.result<T>(t.width).data(); };
  kernel.run(map, {t.samples<T>(6), t.samples<T>(6), t.samples<T>(6)}, {out(), out(), out()},
             t.width);
}

void light(Trial& t) {
  light_with<Sample>(t, t.kernels.light);
  light_with<WideSample>(t, t.kernels.light_wide);
}

constexpr std::array kFamilies{packing, filters, affine_maps, light};

void compare_with_scalar(const Kernels& kernels, const std::string& name, void (*family)(Trial&)) {
  std::vector<int> widths{1920, 2047, 2049, 4100, 4100, 4100};
  for (int width = 1; width <= 200; ++width) widths.push_back(width);
  unsigned seed = 0;
  for (const int width : widths) {
    support::set_context(text(name, ", width ", width, ", seed ", ++seed));
    Trial wanted{kernels_of(Backend::scalar), width, seed};
    Trial got{kernels, width, seed};
    family(wanted);
    family(got);
    EXPECT(got.outcome() == wanted.outcome());
  }
}

LOOP_TEST(kernels, every_back_end_gives_the_scalar_bits, kFamilies.size()) {
  compare_with_scalar(kernels_of(Backend::orc), "orc", kFamilies.at(index));
#ifdef HAVE_HIGHWAY
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    compare_with_scalar(make_kernels(Backend::highway), hwy::TargetName(target),
                        kFamilies.at(index));
  }
#endif
}

}  // namespace
