#include "engine/scale/kernels/loops.hpp"

namespace itu {

ScaleKernels ScaleKernels::make(Backend backend) {
  ScaleKernels table{{scale_loops::columns},
                     {scale_loops::rows},
                     {scale_loops::rounded_rows},
                     {scale_loops::columns_wide},
                     {scale_loops::rows_wide}};
  if (uses_orc(backend)) orc::install_scale(table);
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_scale(table);
  }
  return table;
}

}  // namespace itu
