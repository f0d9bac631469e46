// The stage of a graph that runs the light path.
#pragma once

#include <array>

#include "engine/convert/conversion.hpp"
#include "engine/convert/light/kernels.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

// Says how the kernels get R'G'B' from these three lines.
SignalReading signal_reading(const Encoding& encoding, const std::array<StageOutput, 3>& pixels);

struct LightOutput {
  // Each counts in output codes.
  std::array<StageOutput, 3> components;
  // If this is true, each is what the path adds to the result of the affine map. A grey, to which
  // it adds nothing, then stays exact, and subsampled chroma keeps its sharpness. If it is false,
  // each is the result itself, less the middle code.
  bool is_correction = false;
};

// True if the stage can double the width of narrow chroma, and halve it again, by itself.
bool takes_pairs(const Conversion& conversion);

// `pixels` are the three input components at full resolution. For grey input, they are luma three
// times. If takes_pairs() allows it, chroma may be co-sited at half width, and then so is the
// result. `chroma_filter_bits` is the precision that the filter after this stage adds to chroma.
LightOutput add_light(RowGraph& graph, const Conversion& conversion,
                      std::array<StageOutput, 3> pixels, int chroma_filter_bits);

}  // namespace itu
