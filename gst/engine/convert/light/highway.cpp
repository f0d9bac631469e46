// The loops of loops.hpp, compiled for each of Highway's instruction sets.
#include "engine/convert/light/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/convert/light/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
void install_light(LightKernels& table) {
  if constexpr (kWiderThanOrc) {
    table.narrow = {ForThisTarget<light::correct_in_floats>::run, Backend::highway};
    table.wide = {ForThisTarget<light::correct_in_doubles<WideSample>>::run, Backend::highway};
  }
}
#else
void install_light(LightKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_light, LightKernels)
#endif
