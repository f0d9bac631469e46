// The kernels that are plain loops, for the compiler's baseline instruction set. The ORC back end
// uses them too: an ORC program has too few sources and parameters for them.
#include "kernels/backends.hpp"
#include "kernels/field_lines.hpp"
#include "kernels/level_lines.hpp"
#include "kernels/raster_lines.hpp"

namespace itu::scalar {

void install_loops(Kernels& table) {
  using namespace field_lines;
  using namespace level_lines;
  using namespace raster_lines;
  table.levels = {glance, expand, smooth, screen, estimate, tally, count, relieve, scale};
  table.fields = {add_change, deinterlace, interpolate, soften};
  table.raster = {multiplex, demultiplex, fold, to_ten_bits, from_ten_bits};
}

}  // namespace itu::scalar
