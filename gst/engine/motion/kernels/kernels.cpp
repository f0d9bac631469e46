// Fills the table of motion kernels for a back end.
#include "engine/motion/kernels/loops.hpp"

namespace itu::motion {

// A call of an ORC program costs more than one block does, so the ORC back end uses the plain
// loops.
MotionKernels MotionKernels::make(Backend backend) {
  MotionKernels table = loops::table<ForBaseline>();
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) highway::install_motion(table);
  }
  return table;
}

}  // namespace itu::motion
