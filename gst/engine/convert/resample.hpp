// Stages that move a signal to another grid. They never round: a result stays in 16-bit lanes
// while its extra bits fit, and moves to wide ones when they do not.
#pragma once

#include "engine/convert/filter_design.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

struct Resampling {
  Grid from;
  Grid to;
  Size size;  // of the result
  Structure structure = Structure::frame;
  FilterShape horizontal = FilterShape::triangle;
};

Signal resample(Graph& graph, const Signal& signal, const Resampling& how);

// The same values in wide lanes.
Signal widened(Graph& graph, const Signal& signal);

}  // namespace itu
