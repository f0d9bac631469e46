// Fills the table of field kernels for a back end.
#include "engine/cadence/kernels/loops.hpp"

namespace itu {

// ORC has no version of these kernels, because its programs allow too few sources and parameters.
FieldKernels FieldKernels::make(Backend backend) {
  FieldKernels table = field_lines::table<ForBaseline>();
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_fields(table);
  }
  return table;
}

}  // namespace itu
