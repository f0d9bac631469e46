// A Highway kernel earns its place by being at least 1.3 times as fast as the one that it replaces.
#include "engine/convert/kernels/kernels.hpp"

#include <cstdio>

#include "benchmarks/contender.hpp"
#include "benchmarks/timing.hpp"
#include "engine/base/text.hpp"
#include "engine/convert/light/kernels.hpp"

namespace benchmark {
namespace {

using namespace itu;

constexpr int kWidth = 1920;

// `call` runs a kernel on one line.
template <class Signature, class Call>
void compare(const std::string& name, Kernel<Signature> ours, Kernel<Signature> orc, Call call) {
  if (ours.backend != Backend::highway) return;
  const auto time = [&](auto kernel) {
    return milliseconds_for([&] {
      for (int line = 0; line < 200; ++line) call(kernel.run);
    });
  };
  std::vector<double> ratios(21);
  for (double& ratio : ratios) ratio = time(orc) / time(ours);
  std::printf("  %-20s %5.2f\n", name.c_str(), median(ratios));
}

template <class Table, class Signature, class Call>
void compare(const std::string& name, Kernel<Signature> Table::*kernel, Call call) {
  compare(name, kernels_of<Table>(Backend::highway).*kernel,
          kernels_of<Table>(Backend::orc).*kernel, call);
}

}  // namespace

void compare_kernels() {
  std::printf("Kernels: time on the ORC back end over that on Highway\n");
  const LineBuffer<Sample> samples{kWidth, 4};
  const LineBuffer<Code> codes{kWidth, 4};
  const LineBuffer<WideSample> wide{kWidth, 6};
  const LineBuffer<std::byte> bytes{8 * kWidth};
  const auto s = [&](int i) { return samples.line(i).data(); };
  const auto c = [&](int i) { return codes.line(i).data(); };
  const auto w = [&](int i) { return wide.line(i).data(); };

  const auto& highway = kernels_of<ImageKernels>(Backend::highway);
  const auto& orc = kernels_of<ImageKernels>(Backend::orc);
  for (std::size_t index = 0; index < kPackingCount; ++index) {
    const PixelGroup group = group_of(static_cast<Packing>(index));
    const std::span<std::byte> row = bytes.line().first(kWidth / group.pixels * group.bytes);
    compare(formatted("unpack, packing {}", index), highway.unpack.at(index), orc.unpack.at(index),
            [&](auto run) {
              run(row, {s(0), s(1), s(2), s(3)}, {});
            });
    compare(formatted("pack, packing {}", index), highway.pack.at(index), orc.pack.at(index),
            [&](auto run) {
              run(row, {c(0), c(1), c(2), c(3)}, {});
            });
  }

  const std::span<Sample> full = samples.line(0);
  const std::span<Sample> half = full.first(kWidth / 2);
  const std::array taps{Tap<Sample>{s(1), 3}, Tap<Sample>{s(2), 1}};
  const std::vector wide_taps(16, Tap<WideSample>{w(1), 3});  // as many as the halfband filter's
  const AffineMap::Term term{Rational{255, 876 * 64}, 6};
  const AffineMap map{{term, term, term}, Rational{1, 3}, {0, 255}};
  const NarrowMap narrow = as_narrow(map).value();
  const NarrowMap doubling = as_doubling(map).value();
  const WideMap in_doubles = as_wide(map);
  compare("split", &ImageKernels::split, [&](auto run) { run(half, s(1), s(2)); });
  compare("merge", &ImageKernels::merge, [&](auto run) { run(full, s(1), s(2)); });
  compare("double_cosited", &ConvertKernels::double_cosited, [&](auto run) { run(full, s(1)); });
  compare("halve_cosited", &ConvertKernels::halve_cosited, [&](auto run) { run(half, s(1)); });
  compare("mix", &ConvertKernels::mix, [&](auto run) { run(full, taps, 2); });
  compare("widen", &ConvertKernels::widen, [&](auto run) { run(wide.line(), s(1)); });
  compare("mix_wide", &ConvertKernels::mix_wide, [&](auto run) { run(wide.line(), wide_taps); });
  compare("shift", &ImageKernels::shift, [&](auto run) {
    run(codes.line(), s(1), {6, {4, 1019}});
  });
  compare("affine", &ConvertKernels::affine, [&](auto run) {
    run(codes.line(), {s(0), s(1), s(2)}, narrow);
  });
  compare("affine_doubling", &ConvertKernels::affine_doubling, [&](auto run) {
    run(codes.line(), {s(0), s(1), s(2)}, doubling);
  });
  compare("affine_wide", &ConvertKernels::affine_wide, [&](auto run) {
    run(codes.line(), {w(0), w(1), w(2)}, in_doubles);
  });
  compare("round", &ConvertKernels::round, [&](auto run) { run(codes.line(), w(0), {4, 1019}); });
  const auto compare_light = [](const char* name, const auto& ours, const auto& plain, auto block) {
    const LightPath path = plan_light_path(colorimetry_of(DynamicRange::hlg), kBt709, {});
    block.set_count(kLightBlock);
    compare(name, ours.operate, plain.operate, [&](auto run) { run(path, block); });
  };
  const auto& light = kernels_of<LightKernels>(Backend::highway);
  const auto& plain_light = kernels_of<LightKernels>(Backend::orc);
  if (light.floats)
    compare_light("light", *light.floats, plain_light.floats.value(), PixelBlock<float>{});
  compare_light("light_wide", light.doubles, plain_light.doubles, PixelBlock<double>{});
}

}  // namespace benchmark
