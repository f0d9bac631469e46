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
  PictureStructure structure = PictureStructure::frame;
  FilterShape horizontal = FilterShape::triangle;
};

StageOutput resample(RowGraph& graph, const StageOutput& signal, const Resampling& how);

// The same values in wide lanes.
StageOutput widened(RowGraph& graph, const StageOutput& signal);

}  // namespace itu
