#include "convert/planner.hpp"

#include "convert/light_stage.hpp"

namespace itu {

Planner::Planner(Graph& graph, const Conversion& conversion)
    : graph_{graph},
      conversion_{conversion},
      matrix_{conversion.rgb_to_output() * conversion.input_to_rgb()},
      inputs_{read_picture(graph, conversion.in.layout, conversion.size)} {
  if (const std::optional<LightRoute> route = conversion.light_route()) {
    const auto pixel = [&](int c) { return input_on(Grid{}, inputs_.at(c) ? c : 0); };
    corrections_ = add_light(graph, conversion, *route, {pixel(0), pixel(1), pixel(2)});
  }
}

Formula Planner::formula(int component) {
  const Encoding& out = conversion_.out;
  const auto [scale, offset] = out.quantization(component);
  const bool is_alpha = component == kAlpha;
  const Range range = is_alpha || conversion_.only_repacks() ? Range::full : out.colorimetry.range;
  Formula formula{{}, offset, video_data_limits(range, out.layout.depth(component))};

  const auto add_input = [&](int c, const Rational& weight) {
    const SampleScale input = sample_scale(conversion_.in, c);
    formula.terms.push_back({input_on(out.grid(component), c), scale * weight * input.gain});
    formula.offset += scale * weight * input.offset;
  };
  if (is_alpha) {
    if (inputs_[kAlpha]) {
      add_input(kAlpha, 1);
    } else {
      formula.offset = scale;
    }
    return formula;
  }
  for (int c = 0; c < 3; ++c) {
    if (inputs_.at(c) && matrix_[component][c] != 0) add_input(c, matrix_[component][c]);
  }
  if (corrections_) formula.terms.push_back({correction_for(component), -1});
  if (conversion_.options.dither == Dither::bayer) {
    add_dither(graph_, formula, conversion_.structure);
  }
  return formula;
}

Resampling Planner::resampling(Grid from, Grid to) const {
  const Size size{ceil_div(conversion_.size.width, to.horizontal.factor),
                  ceil_div(conversion_.size.height, to.vertical.factor)};
  const bool halfband = conversion_.options.chroma_filter == ChromaFilter::halfband;
  return {from, to, size, conversion_.structure,
          halfband ? FilterShape::halfband : FilterShape::triangle};
}

Signal Planner::input_on(Grid grid, int component) {
  for (const Placed& placed : placed_) {
    if (placed.component == component && placed.grid == grid) return placed.signal;
  }
  const Resampling how = resampling(conversion_.in.grid(component), grid);
  return placed_.emplace_back(Placed{component, grid, resample(graph_, inputs_.at(component).value(), how)})
      .signal;
}

// Where co-sited chroma keeps its sampling, each sample takes the correction of its own pixel.
Signal Planner::correction_for(int component) {
  const Grid before = conversion_.in.grid(component);
  const Grid after = conversion_.out.grid(component);
  Resampling how = resampling(Grid{}, after);
  if (before.horizontal == after.horizontal && after.horizontal.siting == Siting::cosited) {
    how.horizontal = FilterShape::nearest;
  }
  return resample(graph_, corrections_.value().at(component), how);
}

}  // namespace itu
