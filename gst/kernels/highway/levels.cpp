// The level kernels, compiled for each instruction set.
#include "kernels/level_lines.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/levels.cpp"
#include <hwy/foreach_target.h>

#include "kernels/highway/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace itu::highway::HWY_NAMESPACE {
#if ITU_HAS_VECTORS
namespace {

template <auto Kernel>
struct ForThisTarget;

template <class Result, class... Arguments, Result (*Kernel)(Arguments...)>
struct ForThisTarget<Kernel> {
  HWY_FLATTEN static Result run(Arguments... arguments) { return Kernel(arguments...); }
};

}  // namespace

void install_levels(Kernels& table) {
  using namespace level_lines;
  if constexpr (kWiderThanOrc) {
    table.levels = {
        ForThisTarget<glance>::run, ForThisTarget<expand>::run,   ForThisTarget<smooth>::run,
        ForThisTarget<screen>::run, ForThisTarget<estimate>::run, ForThisTarget<tally>::run,
        ForThisTarget<count>::run,  ForThisTarget<relieve>::run,  ForThisTarget<scale>::run};
  }
}
#else
void install_levels(Kernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itu::highway {
HWY_EXPORT(install_levels);
void install_levels(Kernels& table) { HWY_DYNAMIC_DISPATCH(install_levels)(table); }
}  // namespace itu::highway
#endif
