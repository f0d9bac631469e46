// Stages that resample a component to another grid. They never round. A result stays in 16 bits
// while its extra precision fits, and moves to doubles when it does not.
#pragma once

#include "engine/convert/filter_design.hpp"
#include "engine/image/row_graph.hpp"

namespace itu {

struct Resampling {
  Grid from;
  Grid to;
  Size size;  // This is the size of the result.
  PictureStructure structure = PictureStructure::frame;
  FilterShape horizontal = FilterShape::triangle;
};

StageOutput resample(RowGraph& graph, const StageOutput& signal, const Resampling& how);

// Returns how many low bits the filters of a resampling fill.
int added_bits(const Resampling& how);

// The same values as WideSamples.
StageOutput widened(RowGraph& graph, const StageOutput& signal);

}  // namespace itu
