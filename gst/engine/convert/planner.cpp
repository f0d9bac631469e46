#include "engine/convert/planner.hpp"

namespace itu {

Planner::Planner(RowGraph& graph, const Conversion& conversion, Size input_size)
    : graph_{graph},
      conversion_{conversion},
      matrix_{conversion.rgb_to_output() * conversion.input_to_rgb()},
      inputs_{read_picture(graph, conversion.in.layout, input_size)} {}

Formula Planner::formula(int component) {
  if (const std::optional<Formula> doubling = doubling_formula(component)) return *doubling;
  if (component == kAlpha) return affine_formula(kAlpha, {});
  Formula formula = goes_through_light_
                        ? light_formula(component)
                        : affine_formula(component, conversion_.out.grid(component));
  if (conversion_.options.dither == Dither::bayer) {
    add_dither(graph_, formula, conversion_.structure);
  }
  return formula;
}

Formula Planner::affine_formula(int component, Grid chroma_grid) {
  const Encoding& out = conversion_.out;
  const Quantization codes = out.quantization(component);
  const bool is_alpha = component == kAlpha;
  Formula formula{{}, codes.offset, conversion_.output_limits(component)};

  const auto add_input = [&](int c, Grid grid, const Rational& weight) {
    const SampleScale input = sample_scale(conversion_.in, c);
    formula.terms.push_back({input_on(grid, c), codes.scale * weight * input.gain});
    formula.offset += codes.scale * weight * input.offset;
  };
  if (is_alpha && inputs_[kAlpha]) add_input(kAlpha, Grid{}, 1);
  if (is_alpha && !inputs_[kAlpha]) formula.offset = codes.scale;
  for (int c = 0; c < 3 && !is_alpha; ++c) {
    if (inputs_.at(c) && matrix_[component][c] != 0) {
      add_input(c, c == 0 ? out.grid(component) : chroma_grid, matrix_[component][c]);
    }
  }
  return formula;
}

// Multiplying chroma by its weight before it is doubled in width halves that work, and gives the
// same sum.
std::optional<Formula> Planner::doubling_formula(int component) {
  const ConversionOptions& options = conversion_.options;
  if (component == kAlpha || goes_through_light_ || options.dither != Dither::none ||
      options.chroma_filter != ChromaFilter::linear || matrix_[component][0] == 0 ||
      chroma_columns() != kHalfWidth.horizontal || conversion_.out.grid(component) != Grid{}) {
    return std::nullopt;
  }
  Formula formula = affine_formula(component, kHalfWidth);
  formula.doubles = true;
  if (formula.terms.size() < 2 || !formula.is_narrow() || !as_doubling(formula.rounded()))
    return std::nullopt;
  return formula;
}

Resampling Planner::resampling(Grid from, Grid to) const {
  const Size size{ceil_div(conversion_.size.width, to.horizontal.factor),
                  ceil_div(conversion_.size.height, to.vertical.factor)};
  const bool halfband = conversion_.options.chroma_filter == ChromaFilter::halfband;
  return {from, to, size, conversion_.structure,
          halfband ? FilterShape::halfband : FilterShape::triangle};
}

StageOutput Planner::input_on(Grid grid, int component) {
  for (const ResampledInput& input : resampled_inputs_) {
    if (input.component == component && input.grid == grid) return input.signal;
  }
  const StageOutput signal = resample_input(grid, component);
  resampled_inputs_.push_back({component, grid, signal});
  return signal;
}

StageOutput Planner::resample_input(Grid grid, int component) {
  // Subsampled chroma is first brought to full height and then to full width, so that several
  // outputs can share the first step.
  const Grid own = conversion_.in.grid(component);
  const Grid every_row{own.horizontal, {}};
  const bool by_rows = grid == Grid{} && every_row != own && every_row != grid;
  const StageOutput source =
      by_rows ? input_on(every_row, component) : inputs_.at(component).value();
  return resample(graph_, source, resampling(by_rows ? every_row : own, grid));
}

// Where co-sited chroma keeps its sampling, each sample takes the result of its own pixel.
Resampling Planner::resampling_after_light(int component) const {
  const Grid before = conversion_.in.grid(component);
  const Grid after = conversion_.out.grid(component);
  Resampling how = resampling(component > 0 && in_pairs_ ? kHalfWidth : Grid{}, after);
  if (before.horizontal == after.horizontal && after.horizontal.siting == Siting::cosited) {
    how.horizontal = FilterShape::nearest;
  }
  return how;
}

Formula Planner::light_formula(int component) {
  if (!light_) {
    in_pairs_ = takes_pairs(conversion_) && !conversion_.is_filtered &&
                input_on({}, 0).is_narrow() && input_on(kHalfWidth, 1).is_narrow();
    const auto pixel = [&](int c) {
      return input_on(c > 0 && in_pairs_ ? kHalfWidth : Grid{}, inputs_.at(c) ? c : 0);
    };
    light_ = add_light(graph_, conversion_, {pixel(0), pixel(1), pixel(2)},
                       added_bits(resampling_after_light(1)));
  }
  const Rational middle = Rational::power_of_two(conversion_.out.layout.depth(component) - 1);
  Formula formula = light_->is_correction
                        ? affine_formula(component, conversion_.out.grid(component))
                        : Formula{{}, middle, conversion_.output_limits(component)};
  formula.terms.push_back(
      {resample(graph_, light_->components.at(component), resampling_after_light(component)), 1});
  return formula;
}

}  // namespace itu
