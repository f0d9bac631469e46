// The stage that goes through light. See kernels/light_map.hpp for what it yields.
#pragma once

#include <array>

#include "convert/conversion.hpp"
#include "convert/graph.hpp"

namespace itu {

// signal value = gain * sample + offset, for a component read from the input.
struct SampleScale {
  Rational gain;
  Rational offset;
};
SampleScale sample_scale(const Encoding& encoding, int component);

// Takes the three input components at every pixel; for grey input, luma three times. Returns what
// to subtract from each output component, with units in output codes.
std::array<Signal, 3> add_light(Graph& graph, const Conversion& conversion, const LightRoute& route,
                                std::array<Signal, 3> pixels);

}  // namespace itu
