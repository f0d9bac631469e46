#include "engine/convert/light/loops-inl.hpp"

namespace itu {
namespace {

#if defined(__x86_64__) && !defined(__FMA__)

// The baseline of x86 has no fused multiply-add, and to emulate it would take seconds a picture.
template <auto Loop>
struct ForFloats;

template <class Result, class... Arguments, Result (*Loop)(Arguments...)>
struct ForFloats<Loop> {
  [[gnu::target("avx2,fma"), gnu::flatten]] static Result run(Arguments... arguments) {
    return Loop(arguments...);
  }
};

bool can_run_floats() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }

#else

template <auto Loop>
struct ForFloats : ForBaseline<Loop> {};

bool can_run_floats() { return true; }

#endif

}  // namespace

// ORC has no version of these kernels, because a curve needs more constants and registers than its
// programs allow.
LightKernels LightKernels::make(Backend backend) {
  LightKernels table{{}, light::double_steps<ForBaseline>(Backend::scalar)};
  if (can_run_floats()) table.floats = light::float_steps<ForFloats>(Backend::scalar);
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_light(table);
  }
  return table;
}

}  // namespace itu
