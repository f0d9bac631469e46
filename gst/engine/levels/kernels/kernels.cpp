// Fills the table of level kernels for a back end.
#include "engine/levels/kernels/loops.hpp"

namespace itu {

// ORC has no version of these kernels, because its programs allow too few sources and parameters.
LevelKernels LevelKernels::make(Backend backend) {
  LevelKernels table = level_lines::table<ForBaseline>();
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_levels(table);
  }
  return table;
}

}  // namespace itu
