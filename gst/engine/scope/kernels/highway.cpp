// The loops of loops.hpp, compiled for each of Highway's instruction sets.
#include "engine/scope/kernels/loops.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/scope/kernels/highway.cpp"
#include <hwy/foreach_target.h>

#include "engine/dsp/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
void install_scope(ScopeKernels& table) {
  if constexpr (kWiderThanOrc) table = scope_lines::table<ForThisTarget>();
}
#else
void install_scope(ScopeKernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
ITU_HIGHWAY_ENTRY(install_scope, ScopeKernels)
#endif
