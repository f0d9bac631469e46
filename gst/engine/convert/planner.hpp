// From a conversion to the formula of each output component, with the stages that feed it.
#pragma once

#include <optional>
#include <vector>

#include "engine/convert/conversion.hpp"
#include "engine/convert/quantizer.hpp"
#include "engine/convert/resample.hpp"
#include "engine/image/unpack.hpp"

namespace itu {

// Co-sited 4:2:2 chroma.
inline constexpr Grid kHalfWidth{{2, Siting::cosited}, {}};

class Planner {
 public:
  Planner(RowGraph& graph, const Conversion& conversion);

  Formula formula(int component);
  // Range, depth and matrix alone, with the input's chroma on `chroma_grid`.
  Formula affine_formula(int component, Grid chroma_grid);

 private:
  struct Placed {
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
  std::vector<Placed> placed_;
  std::optional<std::array<StageOutput, 3>> corrections_;
};

}  // namespace itu
