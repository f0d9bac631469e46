// Works out the constants of BT.2408's EETF, for the kernels.
#pragma once

#include "engine/convert/light/operations.hpp"

namespace itu {

// If the source is no brighter than the target, light stays as it is, and stops at the target.
Eetf make_eetf(Luminance source_peak, Luminance target_peak);

}  // namespace itu
