// The first stages of a graph, which unpack a picture in memory to lines of samples.
#pragma once

#include <array>
#include <optional>

#include "engine/image/row_graph.hpp"

namespace itu {

using Components = std::array<std::optional<StageOutput>, kComponentCount>;

// Adds the stages, and returns an output for each component that the layout has.
Components read_picture(RowGraph& graph, const PixelLayout& layout, Size size);

}  // namespace itu
