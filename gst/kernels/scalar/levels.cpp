// The level kernels for the compiler's baseline instruction set. The ORC back end uses them too:
// an ORC program has too few parameters for four channels.
#include "kernels/backends.hpp"
#include "kernels/level_lines.hpp"

namespace itu::scalar {

void install_levels(Kernels& table) {
  using namespace level_lines;
  table.levels = {glance, expand, smooth, screen, estimate, tally, count, relieve, scale};
}

}  // namespace itu::scalar
