// Turns a conversion into a formula for each output component, and adds the stages that feed the
// formula to the graph.
#pragma once

#include <optional>
#include <vector>

#include "engine/convert/conversion.hpp"
#include "engine/convert/light/stage.hpp"
#include "engine/convert/quantizer.hpp"
#include "engine/convert/resample.hpp"
#include "engine/image/unpack.hpp"

namespace itu {

// The grid of co-sited 4:2:2 chroma.
inline constexpr Grid kHalfWidth{{2, Siting::cosited}, {}};

class Planner {
 public:
  // `input_size` is the size of the picture in memory. Only a scaler lets it differ from the
  // conversion's size.
  Planner(RowGraph& graph, const Conversion& conversion, Size input_size);
  Planner(const Planner&) = delete;
  Planner& operator=(const Planner&) = delete;
  virtual ~Planner() = default;

  Formula formula(int component);
  // The formula for range, depth and matrix alone, with the input's chroma resampled to
  // `chroma_grid`.
  Formula affine_formula(int component, Grid chroma_grid);

 protected:
  // Adds the stages that bring a component of the input to a grid. input_on() calls it only once
  // for each.
  virtual StageOutput resample_input(Grid grid, int component);
  StageOutput input_on(Grid grid, int component);
  // The horizontal grid from which chroma is interpolated for every pixel.
  [[nodiscard]] virtual Axis chroma_columns() const { return conversion_.in.grid(1).horizontal; }
  [[nodiscard]] Resampling resampling(Grid from, Grid to) const;

  RowGraph& graph_;
  const Conversion& conversion_;
  Matrix3<Rational> matrix_;
  Components inputs_;

 private:
  struct ResampledInput {
    int component;
    Grid grid;
    StageOutput signal;
  };

  std::optional<Formula> doubling_formula(int component);
  [[nodiscard]] Resampling resampling_after_light(int component) const;
  Formula light_formula(int component);

  std::vector<ResampledInput> resampled_inputs_;
  bool goes_through_light_ = !conversion_.light_path().empty();
  std::optional<LightOutput> light_;
  bool in_pairs_ = false;  // The light stage takes and gives chroma at half width.
};

}  // namespace itu
