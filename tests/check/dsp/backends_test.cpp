#include <functional>
#include "check/dsp/kernel_call.hpp"
#include "engine/cadence/kernels/kernels.hpp"
#include "engine/convert/fused/kernels.hpp"
#include "engine/convert/kernels/kernels.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/levels/kernels/kernels.hpp"
#include "engine/scale/kernels/kernels.hpp"
#include "engine/sdi/kernels/kernels.hpp"
#include "engine/standard/primaries.hpp"
#include "engine/standard/ycbcr.hpp"
#include "support/test.hpp"

namespace {

using namespace kernel_test;

WordFormat random_words(Random& random, Packing packing) {
  using enum Packing;
  if (packing == r210 || packing == uyvp || packing == v210) return {10, 0};
  if (packing != words1 && packing != words2 && packing != words4 && packing != yuyv_words)
    return {8, 0};
  return random.pick(std::array<WordFormat, 4>{{{10, 0}, {10, 6}, {12, 0}, {16, 0}}});
}

void packing(KernelCall& t) {
  for (std::size_t index = 0; index < kPackingCount; ++index) {
    const PixelGroup group = group_of(static_cast<Packing>(index));
    const WordFormat words = random_words(t.random, static_cast<Packing>(index));
    SampleSlots samples{};
    CodeSlots codes{};
    for (int s = 0; s < group.slots; ++s) {
      const std::size_t count = t.width * (s == 0 ? group.pixels : (group.pixels + 1) / 2);
      samples.at(s) = t.result<Sample>(count, kLineMargin / 2, 4).data();
      codes.at(s) = t.codes(words.depth);
    }
    t.kernels<ImageKernels>().unpack.at(index).run(t.row(t.width * group.bytes, group.alignment),
                                                   samples, words);
    t.kernels<ImageKernels>().pack.at(index).run(
        t.result<std::byte>(t.width * group.bytes, 0, group.alignment), codes, words);
  }
  const auto kernels = t.kernels<ImageKernels>();
  const std::size_t groups = t.width;
  kernels.copy_past_cache.run(t.result<std::byte>(5 * groups), t.row(5 * groups, 1).data());
  if (2 * groups < ImageKernels::kFewestUyvpPixels) return;
  kernels.uyvp_to_codes.run(t.row(5 * groups, 1),
                            {t.result<Code>(2 * groups).data(), t.result<Code>(groups).data(),
                             t.result<Code>(groups).data()});
  kernels.uyvp_from_codes.run(t.result<std::byte>(5 * groups),
                              {t.codes(11), t.codes(10), t.codes(16)});
  const std::size_t v210_bytes = (groups + 2) / 3 * 16;
  kernels.uyvp_to_v210.run(t.row(5 * groups, 1), t.result<std::byte>(v210_bytes).data());
  kernels.uyvp_from_v210.run(t.result<std::byte>(5 * groups), t.row(v210_bytes, 1).data());
}

void filters(KernelCall& t) {
  const auto kernels = t.kernels<ConvertKernels>();
  const auto line = [&](std::size_t count) { return t.result<Sample>(count, 0, 4); };
  t.kernels<ImageKernels>().split.run(line(t.width), line(t.width).data(), t.samples());
  t.kernels<ImageKernels>().merge.run(line(2 * t.width), t.samples(), t.samples());
  kernels.double_cosited.run(line(2 * t.width), t.samples(1));
  kernels.halve_cosited.run(line(t.width), t.samples(2));
  kernels.widen.run(t.result<WideSample>(t.width), t.samples());
  const std::vector<std::vector<int>> all_weights{{16},      {8, 8},       {14, 2},
                                                  {4, 8, 4}, {3, 7, 5, 1}, {1, 2, 3, 4, 3, 2, 1}};
  std::vector<Tap<Sample>> taps;
  std::vector<Tap<WideSample>> wide_taps;
  for (const int weight : t.random.pick(all_weights)) {
    taps.push_back({t.samples(4) + t.random.between(0, 1), weight});
    wide_taps.push_back({t.samples<WideSample>(), t.random.between(-9000, 9000)});
  }
  kernels.mix.run(line(t.width), taps, 4);
  kernels.mix_wide.run(t.result<WideSample>(t.width), wide_taps);
}

template <class T>
TermLines<T> term_lines(KernelCall& t, int terms, int spare_bits) {
  TermLines<T> lines{};
  for (int i = 0; i < terms; ++i) lines.at(i) = t.samples<T>(spare_bits);
  return lines;
}

// Draws maps until one fits its form.
template <class Draw>
auto drawn(Draw draw) {
  for (;;) {
    if (const auto map = draw()) return *map;
  }
}

template <class Fit>
void narrow_affine(KernelCall& t, Kernel<ConvertKernels::Affine> kernel, int terms, Fit fit) {
  const int spare_bits = t.random.between(1, 8);
  const NarrowMap map =
      drawn([&] { return fit(random_map(t.random, terms, t.random.coin() ? 8 : 10, spare_bits)); });
  kernel.run(t.result<Code>(t.width), term_lines<Sample>(t, terms, spare_bits), map);
}

void affine_maps(KernelCall& t) {
  const auto kernels = t.kernels<ConvertKernels>();
  const int bits = t.random.between(0, 8);
  t.kernels<ImageKernels>().shift.run(t.result<Code>(t.width), t.samples(),
                                      {bits, video_data_limits(Range::limited, 16 - bits)});
  narrow_affine(t, kernels.affine, t.random.between(1, kMaxTerms), as_narrow);
  narrow_affine(t, kernels.affine_doubling, t.random.between(2, 3), as_doubling);
  const int terms = t.random.between(1, kMaxTerms);
  const WideMap wide = as_wide(random_map(t.random, terms, t.random.between(8, 16), 0));
  kernels.affine_wide.run(t.result<Code>(t.width), term_lines<WideSample>(t, terms, 0), wide);
  // Halves, values a hair from them, and values out of range.
  auto* real = t.samples<double>(0, 3);
  for (std::size_t x = 0; x < t.width; ++x)
    real[x] = real[x] / 4 + t.random.between(-3, 3) * 0x1p-34;
  kernels.round.run(t.result<Code>(t.width), real,
                    video_data_limits(Range::limited, t.random.coin() ? 12 : 16));
}

LightPath random_light_path(KernelCall& t) {
  if (t.random.between(0, 3) == 0) {
    auto table = std::make_shared<LookupTable>();
    table->curves.size = table->cube.size = 3;
    const auto number = [&] { return static_cast<float>(t.random.between(-100, 1100)) / 1000; };
    for (int i = 0; i < 30; ++i)
      (i < 3 ? table->curves : table->cube).entries.push_back({number(), number(), number(), 0});
    return plan_table_path(
        {table, t.random.coin() ? Interpolation::trilinear : Interpolation::tetrahedral,
         TableRange::code},
        Range::limited);
  }
  const auto colour = [&] {
    return Colorimetry{
        {},
        {},
        t.random.pick(std::array{Transfer::bt709, Transfer::bt709, Transfer::linear, Transfer::srgb,
                                 Transfer::hlg, Transfer::pq}),
        t.random.pick(std::array{Primaries::bt709, Primaries::line625, Primaries::bt2020})};
  };
  return plan_light_path(colour(), colour(),
                         {t.random.coin() ? PrimariesMode::display : PrimariesMode::scene,
                          TransferMode::convert, static_cast<ToneMap>(t.random.between(0, 3))});
}

// These kernels fill whole vectors, so only the results within the width are kept.
template <class In, class Real, class Out, class Read, class Write>
void light_with(KernelCall& t, const LightSteps<Real, Out>& steps, Kernel<Read> read,
                Kernel<Write> write, std::size_t chroma_factor = 1) {
  const bool rgb = chroma_factor == 1 && t.random.coin();
  const auto scaled = [](double gain) { return Matrix3<double>::diagonal({gain, gain, gain}); };
  const Matrix3<double> encoding = encoding_matrix(rgb ? Matrix::rgb : Matrix::bt601).as<double>();
  const std::size_t width = std::min<std::size_t>(t.width, kLightBlock);
  PixelBlock<Real> block{};
  block.set_count(width);
  read.run({rgb,
            {-28672, rgb ? -28672.0 : 0, rgb ? -28672.0 : 0},
            encoding.inverse() * scaled(1.0 / 56064)},
           {t.samples<In>(6), t.samples<In>(6), t.samples<In>(6)}, block);
  const PixelBlock<Real> before = block;
  const bool has_margins = steps.operate.run(random_light_path(t), block);
  const std::span<Sample> uncertain = t.result<Sample>(width);
  for (std::size_t x = 0; x < width; ++x) uncertain[x] = has_margins && block.margins[x] < 0;
  if (t.random.coin()) steps.subtract.run(before, block, t.random.coin());
  const LineBuffer<Out> lines{kLightBlock, 3};
  write.run({scaled(50000) * encoding, {-28672, 0, 0}, 32768, {-1, -8, -8}}, block,
            {lines.line(0).data(), lines.line(1).data(), lines.line(2).data()});
  for (int c = 0; c < 3; ++c) {
    const std::size_t count = c == 0 ? width : width / chroma_factor;
    std::copy_n(lines.line(c).begin(), count, t.result<Out>(count).begin());
  }
}

void light(KernelCall& t) {
  const auto [floats, doubles] = t.kernels<LightKernels>();
  light_with<WideSample>(t, doubles, doubles.read_wide, doubles.write);
  if (!floats) return;
  light_with<Sample>(t, *floats, floats->read_narrow, floats->write);
  light_with<WideSample>(t, *floats, floats->read_wide, floats->write);
  light_with<Sample>(t, *floats, floats->read_pairs, floats->write_pairs, 2);
}

// A row of any form, at any address, that ends with its last element.
SourceLine source(KernelCall& t, ElementType form, int depth, std::size_t count) {
  const std::span<std::byte> row = t.row(count * (form == ElementType::bytes ? 1 : 2), 1);
  const Sample* samples = t.samples(16 - depth);
  for (std::size_t x = 0; form != ElementType::bytes && x < count; ++x) {
    const bool stray = form == ElementType::words && t.random.between(0, 9) == 0;
    const auto word = static_cast<Code>(
        form == ElementType::words ? (samples[x] + 32768) >> (16 - depth) : samples[x]);
    if (!stray) std::memcpy(&row[2 * x], &word, sizeof word);
  }
  return {row.data(), form, depth};
}

SourceLines sources(KernelCall& t, int depth, std::size_t chroma_count) {
  const ElementType luma = t.random.coin() ? ElementType::samples
                           : depth == 8    ? ElementType::bytes
                                           : ElementType::words;
  const ElementType chroma =
      luma == ElementType::words && t.random.coin() ? ElementType::words : ElementType::samples;
  return {source(t, luma, depth, t.width), source(t, chroma, depth, chroma_count),
          source(t, chroma, depth, chroma_count)};
}

void fused_ycbcr(KernelCall& t) {
  const auto fused = t.kernels<FusedKernels>();
  const auto map = [&](int terms, int depth, int spare_bits) {
    return drawn([&] { return as_narrow(random_map(t.random, terms, depth, spare_bits)); });
  };
  fused.rescale(t.result<Code>(t.width), source(t, ElementType::words, 10, t.width), map(1, 8, 6));
  const int depth = t.random.coin() ? 8 : 10;
  std::array chroma{map(2, depth, 16 - depth), map(2, depth, 16 - depth)};
  chroma[1].exact.limits = chroma[0].exact.limits;
  const std::span<Code> cb = t.result<Code>(t.width);
  Code* cr = t.result<Code>(t.width).data();
  fused.chroma_matrix(cb, cr, sources(t, depth, t.width), chroma);
  const SourceLines in = sources(t, depth, (t.width + 1) / 2);
  const NarrowMap change = drawn([&] {
    AffineMap centred = random_map(t.random, 2, depth, 15 - depth);
    centred.offset += -(1 << (depth - 1));
    return as_narrow(centred);
  });
  fused.luma_matrix(t.result<std::byte>(t.width * (in[0].type == ElementType::bytes ? 1 : 2)), in,
                    change);
}

void fused_rgb(KernelCall& t) {
  const int depth = t.random.coin() ? 8 : 10;
  const auto to = drawn([&] {
    // The mix of two rows in eighths takes three more bits.
    AffineMap all = random_map(t.random, 3, 8, depth == 8 ? 4 : 15 - depth);
    all.limits = {0, 255};
    std::array maps{all, all, all};
    maps[0].terms.pop_back();
    maps[2].terms.erase(maps[2].terms.begin() + 1);
    return as_narrow_with_shared_offsets(maps);
  });
  const std::span<std::byte> row = t.result<std::byte>(4 * t.width);
  const bool filler_first = t.random.coin();
  t.kernels<FusedKernels>().to_rgb32(row, sources(t, depth, (t.width + 1) / 2), {to, filler_first});
  if (depth == 8) {
    const int weight = 16 * t.random.between(0, 8);
    const auto chroma = [&] { return t.row((t.width + 1) / 2 * 2, 1).data(); };
    t.kernels<FusedKernels>().semi_planar_to_rgb32.run(
        t.result<std::byte>(4 * t.width),
        {t.row(t.width, 1).data(), {chroma(), chroma()}, {weight, 128 - weight}, t.random.coin()},
        {to, filler_first});
  }

  FromRgb32 from{{}, filler_first};
  for (int c = 0; c < 3; ++c) {
    from.maps.at(c) = drawn([&] {
      return as_paired(random_map(t.random, c == 0 ? 4 : 2, depth + 2, FromRgb32::kScaleBits));
    });
    from.maps.at(c).exact.limits = from.maps[0].exact.limits;
  }
  const std::span<Code> luma = t.result<Code>(t.width);
  Code* cb = t.result<Code>((t.width + 1) / 2).data();
  Code* cr = t.result<Code>((t.width + 1) / 2).data();
  t.kernels<FusedKernels>().from_rgb32(luma, cb, cr, t.row(4 * t.width, 1).data(), from);
}

// Estimates may differ, since doubts are settled exactly. What changes a picture may not.
void levels(KernelCall& t) {
  const auto kernels = t.kernels<LevelKernels>();
  const ChromaUpsampling spread{2, {{{0, 2, 0}, {0, 1, 1}}}};

  SampleStats census;
  census.outside = kernels.count_outside({t.samples(6), t.width}, -32000, 32000);
  kernels.add_bits(census.bits, {t.samples(6), t.width});
  t.result<std::int64_t>(1)[0] = census.outside;
  std::ranges::copy(census.bits, t.result<Code>(3).begin());

  const std::size_t width = std::min<std::size_t>(t.width, kStripPixels);
  const std::span<float> scales = t.result<float>(width + 4);
  std::ranges::fill(scales, 1);
  const DesaturationParams relief{
      {{{0, 0.024F}, {-0.003F, -0.007F}, {0.028F, 0}}}, 1 / 64.0F, 512, 19.5F, 984.5F, 0.01F, 0.9F};
  const ChromaRows chroma{
      {t.samples(6), t.samples(6)}, {t.samples(6), t.samples(6)}, {0.75F, 0.25F}};
  kernels.desaturate(&scales[1], {t.samples(6), width}, t.samples<BlockMask>(), chroma, spread,
                     relief);
  kernels.scale(t.result<Sample>(width), t.samples(6), scales.data(), 64);
}

void fields(KernelCall& t) {
  const auto kernels = t.kernels<FieldKernels>();
  const auto row = [&]() -> const Sample* { return t.samples(); };
  const auto sum = [&] {
    const std::span<std::int32_t> line = t.result<std::int32_t>(t.width);
    std::ranges::fill(line, 0);
    return line.data();
  };
  kernels.add_change({sum(), sum(), sum(), sum()}, {{row(), row()}, {row(), row()}, {row(), row()}},
                     static_cast<int>(t.width));
  const auto width = static_cast<int>(t.width);
  const std::vector<MovedRun> runs(t.width > 8 && t.random.coin() ? 1 : 0,
                                   {t.random.between(2, 4), width - 2, 1, {-2, -1, 0, 1, 2}});
  const auto missing = [&]<class Element>(const std::function<const Element*()>& next) {
    MissingRow<Element> rows{{}, runs};
    for (const int fall : {1, MovedRun::kNoFall}) {
      rows.by_fall.at(fall) = {{next(), next(), next(), next()},
                               {next(), next(), next()},
                               {next(), next(), next()},
                               {next(), next()},
                               {next(), next()}};
    }
    return rows;
  };
  const auto line = [&] {
    Sample* samples = t.samples();
    samples[-1] = samples[-2] = 0;
    return samples;
  };
  const DeinterlaceScratch scratch{{line(), line(), line(), line()},
                                   {line(), line(), line(), line()}};
  const MissingRow<Sample> around = missing(std::function<const Sample*()>{row});
  kernels.deinterlace(t.result<Sample>(t.width), around, {-32512, 32448}, scratch);
  using Bytes = std::function<const std::byte*()>;
  kernels.deinterlace_bytes(t.result<std::byte>(t.width),
                            missing(Bytes{[&] { return t.row(t.width, 1).data(); }}), {1, 254},
                            scratch);
  kernels.deinterlace_words(
      t.result<std::byte>(2 * t.width),
      missing(Bytes{[&] { return reinterpret_cast<const std::byte*>(t.codes(10)); }}), {4, 1019},
      scratch);
  kernels.interpolate(t.result<Sample>(t.width), around.unmoved(), {-32512, 32448});
  const Lines3<const Sample> rows{row(), row(), row()};
  kernels.vertical_lowpass(t.result<Sample>(t.width), rows);
}

void raster(KernelCall& t) {
  const auto kernels = t.kernels<RasterKernels>();
  const std::span<Code> words = t.result<Code>(4 * t.width);
  const Lines3<const Sample> in{t.samples(), t.samples(), t.samples()};
  t.result<int>(1)[0] = kernels.multiplex(words, in) ? 1 : 0;
  const Lines3<Sample> out{t.result<Sample>(2 * t.width).data(), t.result<Sample>(t.width).data(),
                           t.result<Sample>(t.width).data()};
  kernels.demultiplex(out, {t.codes(16), 4 * t.width}, {4, 1016});
  const std::span<Code> folded = t.result<Code>(kCrcFoldLags[2] + 4 * t.width);
  kernels.crc_fold(folded.subspan(kCrcFoldLags[2]), t.codes(10));
  kernels.to_ten_bits(t.result<std::byte>(5 * t.width).data(), {t.codes(10), 4 * t.width});
  const std::span<Code> spread = t.result<Code>(4 * t.width);
  kernels.from_ten_bits(spread, t.row(5 * t.width, 1).data());
}

// The ratios run from a large enlargement to beyond what the patterns can hold.
void scaling(KernelCall& t) {
  const auto kernels = t.kernels<ScaleKernels>();
  const int taps = t.random.between(1, 26);
  const int sixths = t.random.pick(std::array{1, 4, 5, 6, 9, 11, 12, 12, 16});
  ColumnWeights<std::int16_t> columns{(taps + 7) / 8 * 8, {}, {}};
  ColumnWeights<double> wide_columns{columns.taps, {}, {}};
  for (std::size_t x = 0; x < t.width; ++x) {
    columns.first.push_back(static_cast<int>(x) * sixths / 6);
    for (int tap = 0; tap < columns.taps; ++tap) {
      columns.weights.push_back(
          static_cast<std::int16_t>(tap < taps ? t.random.between(-3000, 3000) : 0));
      wide_columns.weights.push_back(columns.weights.back() / 7000.0);
    }
  }
  wide_columns.first = columns.first;
  const SumRounding rounding = t.random.coin() ? SumRounding{12} : SumRounding{19, 512, 4, 1019};
  kernels.columns.run(t.result<Sample>(t.width), t.samples(), ColumnFilter{columns}, rounding);
  kernels.columns_wide.run(t.result<double>(t.width), t.samples<double>(), wide_columns);

  std::vector<const Sample*> rows((taps + 1) / 2 * 2);
  std::vector<const double*> wide_rows(taps);
  std::ranges::generate(rows, [&] { return t.samples(); });
  std::ranges::generate(wide_rows, [&] { return t.samples<double>(); });
  kernels.rows.run(t.result<Sample>(t.width), rows, columns.weights.data(), rounding);
  // Neither half of these weights can overflow its sum, but together they can saturate.
  const int largest = 32000 / ((taps + 1) / 2);
  std::vector<std::int16_t> large_weights(rows.size());
  std::ranges::generate(large_weights, [&] { return t.random.between(-largest, largest); });
  kernels.rounded_rows.run(t.result<Sample>(t.width), std::span{rows}.first(taps),
                           large_weights.data(),
                           t.random.coin() ? SumRounding{0} : SumRounding{5, 512, 4, 1019});
  kernels.rows_wide.run(t.result<double>(t.width), wide_rows, wide_columns.weights.data());
}

constexpr std::array kFamilies{scaling,     packing,   filters, affine_maps, light,
                               fused_ycbcr, fused_rgb, levels,  fields,      raster};

LOOP_TEST(kernels, every_back_end_gives_the_scalar_bits, kFamilies.size()) {
  expect_scalar_bits(kFamilies.at(index));
}

}  // namespace
