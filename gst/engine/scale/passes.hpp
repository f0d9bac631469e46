// The stages that scale one component: a horizontal and a vertical pass, in the cheaper order.
//
// Where that is accurate enough, the passes work in 16 bits, on samples that are halved to leave
// room for overshoot. Otherwise they work in doubles. Neither clips anything that could reach the
// output.
#pragma once

#include "engine/image/row_graph.hpp"
#include "engine/scale/kernels/kernels.hpp"
#include "engine/scale/weights.hpp"

namespace itu {

struct ComponentScaling {
  AxisFilter columns;
  AxisFilter rows;
  // This is 2 if only every second output row will be asked for.
  int row_pitch = 1;
};

// A pass in 16 bits. The last pass of a component can round straight to code values.
class NarrowPass : public StageOf<Sample> {
 public:
  // The stage's own rows are its sums divided by 2^shift().
  [[nodiscard]] int shift() const { return shift_; }
  virtual void write(int y, std::span<Sample> out, const SumRounding& rounding) = 0;

 protected:
  NarrowPass(int width, int shift) : StageOf{width, 1}, shift_{shift} {}

 private:
  void compute(int y, int slot) final { write(y, line(0, slot), {shift_}); }

  int shift_;
};

// What a result must satisfy if it is to be made in 16 bits.
struct NarrowLimits {
  double max_error = 0;  // It is a fraction of the largest Sample.
  // A matrix may bring a value of more than twice the largest Sample back into range. Without one,
  // such a value is clipped in the end anyway.
  bool feeds_matrix = false;
  // This is true if the codes stay as they are, or only gain bits. The last pass then writes them,
  // and a flat colour survives any error within the limit. Otherwise it may lie on the edge between
  // two codes, and must have no error at all.
  bool keeps_codes = false;
};

// The result comes from a NarrowPass. It is empty if 16 bits cannot meet the limits.
std::optional<StageOutput> scale_narrow(RowGraph& graph, const StageOutput& in,
                                        const ComponentScaling& scaling, NarrowLimits limits);

// A horizontal pass over the result of scale_narrow(). No weight may be negative.
StageOutput interpolate_narrow(RowGraph& graph, const StageOutput& in, const AxisFilter& columns);

// Unlike those of other wide stages, the result's values are not whole numbers.
StageOutput scale_wide(RowGraph& graph, const StageOutput& in, const ComponentScaling& scaling);

}  // namespace itu
