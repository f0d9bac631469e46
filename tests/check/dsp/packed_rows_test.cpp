// The kernels that make a whole row of v210 or UYVY in one pass, on every back end.
#include "check/dsp/kernel_call.hpp"
#include "engine/convert/fused/kernels.hpp"
#include "engine/image/v210.hpp"
#include "support/test.hpp"

namespace {

using namespace kernel_test;

V210Matrix random_v210_matrix(Random& random) {
  V210Matrix matrix;
  for (int c = 0; c < 3;) {
    // Luma's map takes the mean of two samples, which needs one more bit.
    AffineMap map = random_map(random, 2, 12, V210Matrix::kScaleBits - (c == 0 ? 1 : 0));
    map.offset += c == 0 ? -2048 : -1536;
    map.limits = c == 0 ? CodeLimits{4, 1019} : CodeLimits{64, 960};
    if (const auto paired = as_paired(map)) matrix.maps.at(c++) = *paired;
  }
  return matrix;
}

void v210_matrix(KernelCall& t) {
  const auto kernel = t.kernels<FusedKernels>().v210_matrix;
  const V210Matrix matrix = random_v210_matrix(t.random);
  const std::span<std::byte> in = t.row(v210::bytes_for(t.width), 1);
  const std::span<std::byte> out = t.result<std::byte>(in.size());
  kernel(out.data(), in.data(), t.width, matrix);
  kernel(in.data(), in.data(), t.width, matrix);
  EXPECT(std::ranges::equal(in, out));
}

TEST(kernels, the_v210_matrix_gives_the_scalar_bits_also_in_place) {
  expect_scalar_bits(v210_matrix);
}

void uyvy_matrix(KernelCall& t) {
  std::array<NarrowMap, 3> maps;
  for (int c = 0; c < 3;) {
    AffineMap map = random_map(t.random, 2, 8, c == 0 ? 7 : 8);
    map.offset += c == 0 ? -128 : 0;
    map.limits = c == 0 ? CodeLimits{1, 254} : CodeLimits{16, 240};
    if (const auto narrow = as_narrow(map)) maps.at(c++) = *narrow;
  }
  const auto kernel = t.kernels<FusedKernels>().uyvy_matrix;
  const std::span<std::byte> in = t.row(4 * t.width, 1);
  const std::span<std::byte> out = t.result<std::byte>(in.size());
  kernel(out, in.data(), maps);
  kernel(in, in.data(), maps);
  EXPECT(std::ranges::equal(in, out));
}

TEST(kernels, the_uyvy_matrix_gives_the_scalar_bits_also_in_place) {
  expect_scalar_bits(uyvy_matrix);
}

void uyvy_to_v210(KernelCall& t) {
  const v210::Limits limits =
      t.random.coin() ? v210::Limits{{4, 1019}, {4, 1019}} : v210::Limits{{64, 940}, {64, 960}};
  const std::span<std::byte> in = t.row(v210::codes_for(t.width), 1);
  t.kernels<ImageKernels>().uyvy_to_v210.run(t.result<std::byte>(v210::bytes_for(t.width)).data(),
                                             in.data(), t.width, limits);
}

TEST(kernels, uyvy_to_v210_gives_the_scalar_bits) { expect_scalar_bits(uyvy_to_v210); }

}  // namespace
