#include "engine/convert/light/loops.hpp"

namespace itu {

// ORC has no version of these kernels, because a curve needs more constants and registers than its
// programs allow.
LightKernels LightKernels::make(Backend backend) {
  LightKernels table{{light::correct_in_floats}, {light::correct_in_doubles<WideSample>}};
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_light(table);
  }
  return table;
}

}  // namespace itu
