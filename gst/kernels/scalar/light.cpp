// The light kernels for the compiler's baseline instruction set. The ORC back end uses them too:
// an ORC program has too few constants and registers for a curve.
#include "kernels/backends.hpp"
#include "kernels/light_line.hpp"

namespace itu::scalar {

void install_light(Kernels& table) {
  table.light = {light::correct_quickly};
  table.light_wide = {light::correct_precisely<WideSample>};
}

}  // namespace itu::scalar
