// Demands the same bits of every back end, from the kernels that read levels and draw the scope.
#include "check/dsp/kernel_call.hpp"
#include "engine/levels/kernels/kernels.hpp"
#include "engine/scope/kernels/kernels.hpp"
#include "support/test.hpp"

namespace {

using namespace kernel_test;

void pixel_filters(KernelCall& t) {
  const auto kernels = t.kernels<LevelKernels>();
  const int pixels =
      std::min(ceil_div(static_cast<int>(t.width), kBlockPixels) * kBlockPixels, kStripPixels);
  std::vector<Tap<Sample>> rows(t.random.between(1, 6));
  for (Tap<Sample>& row : rows) row = {t.samples(6), t.random.between(1, 5)};
  for (const int factor : {1, 2, 4}) {
    PixelFilter filter{.factor = factor, .first = -t.random.between(0, 3)};
    for (int tap = 0, taps = t.random.between(1, factor == 1 ? 8 : 6); tap < taps; ++tap) {
      for (int pixel = 0; pixel < 4; ++pixel)
        filter.set_weight(
            pixel, tap,
            pixel < factor ? t.random.between(0, 32) : filter.weight(pixel % factor, tap));
    }
    kernels.expand(t.result<Weighted>(pixels), rows, filter);
  }
  for (Tap<Sample>& row : rows) row.weight *= kWholeWeight / 32;
  kernels.average(t.result<Sample>(pixels), rows);
}

void rounds_of_desaturation(KernelCall& t) {
  const std::size_t width = std::min<std::size_t>(t.width, kStripPixels);
  const DesaturationParams params{{{{0, 0.024F}, {-0.003F, -0.007F}, {0.028F, 0}}},
                                  1 / 80.0F,
                                  512,
                                  19.5F,
                                  984.5F,
                                  0.01F,
                                  0.9F,
                                  true};
  for (const ChromaUpsampling& upsampling : {ChromaUpsampling{2, {{{0, 2, 0}, {0, 1, 1}}}},
                                             ChromaUpsampling{2, {{{1, 3, 0}, {0, 3, 1}}}}}) {
    const std::span<float> scales = t.result<float>((width + 1) / 2 + 2);
    std::ranges::fill(scales, 1);
    t.kernels<LevelKernels>().desaturate(&scales[1], {t.samples(6), width}, t.samples<BlockMask>(),
                                         {{t.samples(6)}, {t.samples(6)}, {1}}, upsampling, params);
    t.kernels<LevelKernels>().desaturate_alone(
        t.result<float>((width + 1) / 2), std::array<const Sample*, 2>{t.samples(6), t.samples(6)},
        t.samples<BlockMask>(), {{t.samples(6)}, {t.samples(6)}}, upsampling, params);
  }
}

void knees(KernelCall& t) {
  const auto kernels = t.kernels<LevelKernels>();
  const std::span<const BlockMask> marks{
      t.samples<BlockMask>(), std::min<std::size_t>(t.width / kBlockPixels, kStripBlocks)};
  const auto knee = static_cast<float>(t.random.between(0, 3) * 20);
  const KneeParams params{
      {20, 984, knee},
      {20, 984, knee},
      {{{0.003F, 0.011F, 0.001F}, {0.016F, 0, 0.024F}, {0, 0.016F, -0.007F}, {0, 0.028F, 0.016F}}},
      {512, 512, 512, 512},
      {64, 64, 64}};
  const auto line = [&] {
    const std::span<Sample> copy = t.result<Sample>(t.width);
    std::copy_n(t.samples(6), copy.size(), copy.begin());
    return copy.data();
  };
  const auto keep = [&](const KneeChanges& found) {
    std::ranges::copy(
        std::array{found.luma, found.chroma, found.largest_luma, found.largest_chroma},
        t.result<int>(4).begin());
  };
  keep(kernels.knee_on_rgb({line(), line(), line()}, marks, params));
  keep(kernels.knee_on_luma({line()}, marks, params));
  for (const int factor : {1, 2, 4})
    keep(kernels.knee_on_chroma({line(), line(), line()}, marks, factor, params));
}

void scope(KernelCall& t) {
  const auto kernels = t.kernels<ScopeKernels>();
  const auto positions = [&] { return t.samples<float>(); };
  kernels.deflect(t.result<float>(t.width), t.samples(), 0.013F, 250.3F);
  for (const int factor : {2, 4})
    kernels.interpolate(t.result<float>(factor * t.width).data(), {positions(), t.width}, factor,
                        0.5F);
  const Positions mix{
      t.width, {positions(), positions(), positions()}, {0.0003F, -0.0007F, 0.0001F}, 9.9F};
  kernels.resolve(t.result<float>(t.width).data(), mix);
  constexpr Size kRegion{30, 20};
  const std::span<float> line = t.result<float>(t.width);
  kernels.deflect(line, t.samples(), 0.0007F, 12);
  const auto either = [&] { return t.random.coin() ? mix : Positions::of(line); };
  const std::array axes{either(), either()};
  kernels.count_hits(
      t.result<std::uint32_t>(std::size_t{kRegion.width + 2} * (kRegion.height + 2)).data(),
      axes[0], axes[1], kRegion);
  t.result<int>(1)[0] = kernels.measure_lines(t.result<std::int32_t>(t.width), positions(),
                                              positions(), {8192, 5000});

  TracePalette palette{.shift = t.random.between(0, 16)};
  for (std::uint32_t i = 0; i < kPaletteSize; ++i) palette.colours[i] = i * 4093;
  const auto hits = [&] { return t.samples<std::uint32_t>(); };
  kernels.shade(t.result<std::uint32_t>(t.width), {hits(), hits(), hits()}, palette);
}

constexpr std::array kInspectionFamilies{pixel_filters, rounds_of_desaturation, knees, scope};

LOOP_TEST(kernels, every_back_end_inspects_with_the_scalar_bits, kInspectionFamilies.size()) {
  expect_scalar_bits(kInspectionFamilies.at(index));
}

}  // namespace
