// Fills the table of the scope's kernels for a back end.
#include "engine/scope/kernels/loops.hpp"

namespace itu {

// These have no ORC programs, because the compiler already makes 128-bit vector code of the loops.
ScopeKernels ScopeKernels::make(Backend backend) {
  ScopeKernels table = scope_lines::table<ForBaseline>();
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_scope(table);
  }
  return table;
}

}  // namespace itu
