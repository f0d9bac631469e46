// Demands the same bits of the motion kernels on every back end.
#include "check/dsp/kernel_call.hpp"
#include "engine/motion/kernels/kernels.hpp"
#include "support/test.hpp"

namespace kernel_test {
namespace {

using namespace itu::motion;

constexpr std::ptrdiff_t kPitch = 40;

template <class T>
void keep_result(KernelCall& t, const T& value) {
  std::memcpy(t.result<std::byte>(sizeof value).data(), &value, sizeof value);
}

// Returns a block with two more pixels on each side.
template <class T>
Window<const T> random_block(KernelCall& t, std::vector<T>& storage, int low, int high) {
  storage.resize(kPitch * (kBlock + 4));
  std::ranges::generate(storage, [&] { return static_cast<T>(t.random.between(low, high)); });
  return {&storage[2 * kPitch + 4], kPitch};
}

void motion_lines(KernelCall& t, const MotionKernels& kernels) {
  const auto bytes = [&](std::size_t count, int most) {
    const std::span row = t.row(count, 1);
    for (std::byte& byte : row) byte = static_cast<std::byte>(t.random.between(0, most));
    return reinterpret_cast<const std::uint8_t*>(row.data());
  };
  const auto pitch = static_cast<std::ptrdiff_t>(t.width + 4);
  kernels.blend(t.result<Sample>(t.width), t.samples(), t.samples(),
                {t.random.between(0, Phase::kWhole - 1)});
  const std::span<motion::Level> levels = t.result<motion::Level>(t.width);
  kernels.to_levels(levels, t.samples());
  kernels.to_luma(t.result<Luma>(t.width), levels.data());
  kernels.to_narrow_luma(t.result<Luma>(t.width / 2), t.samples());
  kernels.halve(t.result<Luma>(t.width), bytes(2 * t.width, 255), bytes(2 * t.width, 255));
  kernels.mark_still(t.result<std::uint8_t>(t.width), {bytes(5 * pitch, 5) + 2, pitch});
  kernels.mark_near(t.result<std::uint8_t>(t.width),
                    {bytes(5 * pitch, t.random.between(0, 1)) + 2, pitch});
}

void motion_blocks(KernelCall& t, const MotionKernels& kernels) {
  std::array<std::vector<Luma>, 4> lumas;
  const int most = t.random.pick(std::array{3, 255});
  std::array<Window<const Luma>, 4> blocks;
  for (std::size_t i = 0; i < blocks.size(); ++i)
    blocks.at(i) = random_block(t, lumas.at(i), 0, most);
  keep_result(t, kernels.difference(blocks[0], blocks[1]));
  keep_result(t, kernels.match(blocks[0], blocks[1]));
  const Window<std::uint8_t> evidence{t.result<std::uint8_t>(kPixels).data(), kBlock};
  kernels.still_evidence(evidence, blocks, false);
  kernels.still_evidence(evidence, {blocks[3], blocks[2], blocks[1], blocks[0]}, true);

  const int row_step = t.random.between(1, 2);
  const int rows = kBlock / row_step;
  std::array<Tile<motion::Level>, 2> tiles{};
  for (Tile<motion::Level>& tile : tiles) {
    std::vector<motion::Level> plane;
    const auto fraction = [&] { return t.random.coin() ? 0 : t.random.between(1, 63); };
    kernels.fetch(tile, {random_block<motion::Level>(t, plane, -32 * most, 32 * most),
                         t.random.between(1, 2),
                         row_step,
                         rows,
                         {fraction(), fraction()},
                         t.random.coin()});
  }
  Cells agreement{};
  Cells whole{};
  whole.fill(1.5F);
  Tile<Share> shares{};
  kernels.agreement(agreement, tiles[0], tiles[1], rows);
  kernels.shares(shares, agreement, whole, rows);
  kernels.choose_ends(shares, {blocks[0], blocks[1]}, rows, row_step);
  kernels.mix(tiles[0], tiles[1], static_cast<Share>(t.random.between(0, INT16_MAX)), rows);
  kernels.mix_each(tiles[1], tiles[0], shares, rows, 1);
  kernels.take_still(tiles[0], tiles[1], blocks[2], {t.random.pick(std::array{1, 2, 4}), row_step},
                     rows);
  kernels.clip(tiles[0], -8128, 8112, rows);
  kernels.store({t.result<Sample>(kPixels).data(), kBlock}, tiles[0], rows);
  keep_result(t, agreement);
  keep_result(t, shares);
}

TEST(kernels, every_back_end_gives_the_scalar_motion) {
  expect_scalar_bits([](KernelCall& t) {
    const auto kernels = t.kernels<MotionKernels>();
    motion_lines(t, kernels);
    motion_blocks(t, kernels);
  });
}

}  // namespace
}  // namespace kernel_test
