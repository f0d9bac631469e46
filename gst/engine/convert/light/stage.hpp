// The stage that goes through light. See kernels.hpp for what it yields.
#pragma once

#include <array>

#include "engine/convert/conversion.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// Takes the three input components at every pixel; for grey input, luma three times. Returns what
// to subtract from each output component, with units in output codes.
std::array<StageOutput, 3> add_light(RowGraph& graph, const Conversion& conversion,
                                     std::array<StageOutput, 3> pixels);

}  // namespace itu
