// The kernels that are plain loops, compiled for each instruction set.
#include "kernels/field_lines.hpp"
#include "kernels/level_lines.hpp"
#include "kernels/raster_lines.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/highway/loops.cpp"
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

void install_loops(Kernels& table) {
  using namespace field_lines;
  using namespace level_lines;
  using namespace raster_lines;
  if constexpr (kWiderThanOrc) {
    table.levels = {
        ForThisTarget<glance>::run, ForThisTarget<expand>::run,   ForThisTarget<smooth>::run,
        ForThisTarget<screen>::run, ForThisTarget<estimate>::run, ForThisTarget<tally>::run,
        ForThisTarget<count>::run,  ForThisTarget<relieve>::run,  ForThisTarget<scale>::run};
    table.fields = {ForThisTarget<add_change>::run, ForThisTarget<deinterlace>::run,
                    ForThisTarget<interpolate>::run, ForThisTarget<soften>::run};
    table.raster = {ForThisTarget<multiplex>::run, ForThisTarget<demultiplex>::run,
                    ForThisTarget<fold>::run};
  }
}
#else
void install_loops(Kernels& /*table*/) {}
#endif
}  // namespace itu::highway::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace itu::highway {
HWY_EXPORT(install_loops);
void install_loops(Kernels& table) { HWY_DYNAMIC_DISPATCH(install_loops)(table); }
}  // namespace itu::highway
#endif
