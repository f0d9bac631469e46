// The loops of loops.hpp, compiled for each of Highway's instruction sets.
#include "engine/motion/kernels/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/motion/kernels/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
#if HWY_ARCH_X86
// From the plain loop, compilers add up each row by itself, which takes three times as long.
int block_difference(motion::Window<const motion::Luma> a, motion::Window<const motion::Luma> b) {
  constexpr hn::Full128<std::uint8_t> kRow;
  constexpr hn::Full128<std::uint64_t> kHalves;
  auto sums = hn::Zero(kHalves);
  for (int y = 0; y < motion::kBlock; ++y)
    sums +=
        decltype(sums){_mm_sad_epu8(hn::LoadU(kRow, a.row(y)).raw, hn::LoadU(kRow, b.row(y)).raw)};
  return static_cast<int>(hn::GetLane(hn::SumOfLanes(kHalves, sums)));
}
#endif

void install_motion(motion::MotionKernels& table) {
  if constexpr (kWiderThanOrc) table = motion::loops::table<ForThisTarget>();
#if HWY_ARCH_X86
  table.difference = block_difference;
#endif
}
#else
void install_motion(motion::MotionKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_motion, motion::MotionKernels)
#endif
