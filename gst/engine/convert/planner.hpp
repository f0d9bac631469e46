// Turns a conversion into a formula for each output component, and adds the stages that feed the
// formula to the graph.
#pragma once

#include <optional>
#include <vector>

#include "engine/convert/conversion.hpp"
#include "engine/convert/quantizer.hpp"
#include "engine/convert/resample.hpp"
#include "engine/image/unpack.hpp"

namespace itu {

// The grid of co-sited 4:2:2 chroma.
inline constexpr Grid kHalfWidth{{2, Siting::cosited}, {}};

class Planner {
 public:
  Planner(RowGraph& graph, const Conversion& conversion);

  Formula formula(int component);
  // The formula for range, depth and matrix alone, with the input's chroma resampled to
  // `chroma_grid`.
  Formula affine_formula(int component, Grid chroma_grid);

 private:
  struct ResampledInput {
    int component;
    Grid grid;
    StageOutput signal;
  };

  std::optional<Formula> doubling_formula(int component);
  [[nodiscard]] Resampling resampling(Grid from, Grid to) const;
  StageOutput input_on(Grid grid, int component);
  StageOutput correction_for(int component);

  RowGraph& graph_;
  const Conversion& conversion_;
  Matrix3<Rational> matrix_;
  Components inputs_;
  std::vector<ResampledInput> resampled_inputs_;
  std::optional<std::array<StageOutput, 3>> corrections_;
};

}  // namespace itu
