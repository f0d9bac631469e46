// The loops of loops-inl.hpp, compiled for each of Highway's instruction sets.
#include <numbers>

#include "engine/convert/light/kernels.hpp"
#include "engine/convert/light/table_loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/light/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

// SSE4 has no fused multiply-add. Elsewhere the headers are included even if nothing uses them,
// because their guards must see every instruction set.
#undef ITU_LIGHT_IN_VECTORS
#if ITU_HAS_VECTORS
#define ITU_LIGHT_IN_VECTORS
#endif
HWY_BEFORE_NAMESPACE();
#include "engine/convert/light/loops-inl.hpp"

namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS && HWY_TARGET != HWY_SSE4
void install_light(LightKernels& table) {
  table = {light::float_steps<ForThisTarget>(Backend::highway),
           light::double_steps<ForThisTarget>(Backend::highway)};
}
#else
void install_light(LightKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_light, LightKernels)
#endif
