// The stage of a graph that runs the light path. kernels.hpp says what it gives.
#pragma once

#include <array>

#include "engine/convert/conversion.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// `pixels` are the three input components at full resolution. For grey input, they are luma three
// times. Returns what to subtract from each output component, with units in output codes.
std::array<StageOutput, 3> add_light(RowGraph& graph, const Conversion& conversion,
                                     std::array<StageOutput, 3> pixels);

}  // namespace itu
