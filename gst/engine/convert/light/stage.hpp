// The stage that goes through light. See kernels/light_map.hpp for what it yields.
#pragma once

#include <array>

#include "engine/convert/conversion.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// Takes the three input components at every pixel; for grey input, luma three times. Returns what
// to subtract from each output component, with units in output codes.
std::array<Signal, 3> add_light(Graph& graph, const Conversion& conversion, const LightRoute& route,
                                std::array<Signal, 3> pixels);

}  // namespace itu
