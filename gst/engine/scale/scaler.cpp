#include "engine/scale/scaler.hpp"

#include <cmath>

#include "engine/convert/planner.hpp"
#include "engine/scale/passes.hpp"

namespace itu {
namespace {

// A stage in doubles that applies `function` to the samples of its inputs, one place at a time.
template <std::size_t Count, class Function>
class PerSample final : public StageOf<double> {
 public:
  PerSample(const std::array<StageOutput, Count>& inputs, Function function)
      : StageOf{inputs[0].size.width, 1}, inputs_{inputs}, function_{function} {
    for (const StageOutput& input : inputs) reads(input.stage());
  }

 private:
  void compute(int y, int slot) override {
    const std::array<const double*, Count> lines = inputs_.rows<double, Count>(y);
    const std::span<double> out = line(0, slot);
    for (std::size_t x = 0; x < out.size(); ++x)
      out[x] = function_(lines.front()[x], lines.back()[x]);
  }

  StageInputs inputs_;
  Function function_;
};

template <std::size_t Count, class Function>
StageOutput per_sample(RowGraph& graph, const std::array<StageOutput, Count>& inputs,
                       const Rational& unit, Function function) {
  return {graph.add<PerSample<Count, Function>>(inputs, function), 0, inputs[0].size, 0, unit};
}

// Wide stages after the scaler need whole numbers. These count in steps of 2^-14 of a Sample's
// step. That is fine enough for the steepest transfer curve, and coarse enough to absorb the error
// of doubles on a flat colour.
constexpr int kWideFractionBits = 14;

double to_whole_number(double sample) {
  constexpr double kRounder = 0x1.8p52;
  return (sample * (1 << kWideFractionBits) + kRounder) - kRounder;
}

// The conversion's size is that of the placed picture.
class ScalePlanner final : public Planner {
 public:
  ScalePlanner(RowGraph& graph, const Conversion& conversion, const Scaling& scaling,
               SourceCount sources, Opacity opacity)
      : Planner{graph, conversion, size_in_buffer(scaling.source, conversion.structure)},
        scaling_{scaling},
        sources_{sources} {
    if (opacity == Opacity::opaque) inputs_[kAlpha].reset();
  }

  std::unique_ptr<Producer> producer(int component);

 private:
  StageOutput resample_input(Grid grid, int component) override;
  // Subsampled chroma stays at its own resolution, unless the output has chroma for every pixel.
  [[nodiscard]] Axis chroma_columns() const override {
    return conversion_.in.grid(1).horizontal.factor > 1 ? conversion_.out.grid(1).horizontal
                                                        : Axis{};
  }

  [[nodiscard]] ComponentScaling filters(Grid from, Grid to) const;
  [[nodiscard]] NarrowLimits narrow_limits(int component) const;
  StageOutput scale_by_opacity(Grid grid, int component);
  StageOutput to_full_width(const StageOutput& chroma);

  // The opacity on the grid of an input component, and scaled as that component is.
  struct ScaledOpacity {
    Grid from;
    Grid to;
    StageOutput input;
    StageOutput scaled;
  };

  const Scaling& scaling_;
  SourceCount sources_;
  std::vector<ScaledOpacity> opacities_;
};

ComponentScaling ScalePlanner::filters(Grid from, Grid to) const {
  // Along an axis that keeps its size, chroma is resampled as ituconvert does it.
  const auto design = [&](const AxisMapping& mapping, ScaleMethod unscaled) {
    return design_scale_filter(
        mapping, mapping.source_length == mapping.target_length ? unscaled : scaling_.method);
  };
  const bool is_halfband = conversion_.options.chroma_filter == ChromaFilter::halfband;
  const Rect& kept = scaling_.kept;
  const Size placed = scaling_.placed.size;
  const AxisFilter rows = design(
      {kept.y, kept.size.height, placed.height, from.vertical, to.vertical, conversion_.structure},
      ScaleMethod::bilinear);
  return {design({kept.x, kept.size.width, placed.width, from.horizontal, to.horizontal},
                 is_halfband ? ScaleMethod::halfband : ScaleMethod::bilinear),
          scaling_.twitter_filter ? rows.with_twitter_filter() : rows, static_cast<int>(sources_)};
}

// The errors of all the terms of an output component must add up to less than half a code.
NarrowLimits ScalePlanner::narrow_limits(int component) const {
  const Encoding& out = conversion_.out;
  const auto codes_per_sample = [&](int to, int from) {
    return std::abs(
        static_cast<double>(out.quantization(to).scale * sample_scale(conversion_.in, from).gain));
  };
  if (component == kAlpha) return {0.5 / (32768 * codes_per_sample(kAlpha, kAlpha)), false};
  // A transfer curve magnifies errors near black without limit.
  if (!conversion_.light_path().empty()) return {};
  double gain = 0;
  for (int to = 0; to < 3 && out.layout.has(to); ++to) {
    double sum = 0;
    for (int from = 0; from < 3 && inputs_.at(from); ++from)
      sum += std::abs(static_cast<double>(matrix_[to][from])) * codes_per_sample(to, from);
    gain = std::max(gain, sum);
  }
  // Luma that is scaled beyond twice the range stays out of range after any matrix of Y'CbCr.
  const bool is_luma = component == 0 && conversion_.in.layout.model() == ColourModel::ycbcr &&
                       out.layout.model() == ColourModel::ycbcr;
  const bool has_matrix = matrix_ != Matrix3<Rational>::identity();
  const Quantization before = conversion_.in.quantization(component);
  const Quantization after = out.quantization(component);
  const Rational ratio = after.scale / before.scale;
  const bool keeps_codes = !has_matrix && conversion_.options.dither == Dither::none &&
                           ratio.den() == 1 &&
                           std::has_single_bit(static_cast<std::uint64_t>(ratio.num())) &&
                           (after.offset - ratio * before.offset).den() == 1;
  return {0.5 / (32768 * gain), has_matrix && !is_luma, keeps_codes};
}

// Each sample counts in proportion to its opacity, so hidden colours do not reach an edge.
StageOutput ScalePlanner::scale_by_opacity(Grid grid, int component) {
  const Grid from = conversion_.in.grid(component);
  const ComponentScaling scaling = filters(from, grid);
  auto opacity = std::ranges::find_if(
      opacities_, [&](const ScaledOpacity& o) { return o.from == from && o.to == grid; });
  if (opacity == opacities_.end()) {
    const Resampling how{{}, from, inputs_.at(component).value().size, conversion_.structure};
    const StageOutput alpha = widened(graph_, resample(graph_, inputs_[kAlpha].value(), how));
    // The tiny addition gives an area that is wholly transparent the plain mean of its colours.
    const StageOutput input = per_sample<1>(
        graph_, {alpha}, 1, [unit = static_cast<double>(alpha.unit)](double sample, double) {
          return (sample * unit + 32768) + 0x1p-24;
        });
    opacity = opacities_.insert(opacity, {from, grid, input, scale_wide(graph_, input, scaling)});
  }
  const StageOutput colour = widened(graph_, inputs_.at(component).value());
  const StageOutput weighted =
      per_sample<2>(graph_, {colour, opacity->input}, 1, std::multiplies{});
  return per_sample<2>(
      graph_, {scale_wide(graph_, weighted, scaling), opacity->scaled},
      Rational::power_of_two(-kWideFractionBits), [](double sum, double weight) {
        // Where ringing takes the opacity through zero, the quotient is unbounded and cannot be
        // seen.
        constexpr double kLimit = 4 * 32768;
        return to_whole_number(std::clamp(sum / (weight == 0 ? 1 : weight), -kLimit, kLimit));
      });
}

// Gives every pixel the scaled chroma that its luma needs for a change of matrix.
StageOutput ScalePlanner::to_full_width(const StageOutput& chroma) {
  if (!chroma.is_narrow() || conversion_.options.chroma_filter != ChromaFilter::linear)
    return resample(graph_, chroma, resampling({chroma_columns(), {}}, Grid{}));
  const int width = conversion_.size.width;
  return interpolate_narrow(
      graph_, chroma,
      design_scale_filter({0, width, width, chroma_columns(), {}}, ScaleMethod::bilinear));
}

StageOutput ScalePlanner::resample_input(Grid grid, int component) {
  const Grid from = conversion_.in.grid(component);
  if (const Grid own{chroma_columns(), {}}; grid == Grid{} && own != grid && from != grid)
    return to_full_width(input_on(own, component));
  if (component != kAlpha && conversion_.is_filtered && inputs_[kAlpha] &&
      conversion_.out.layout.has(kAlpha))
    return scale_by_opacity(grid, component);
  const StageOutput& input = inputs_.at(component).value();
  const ComponentScaling scaling = filters(from, grid);
  if (const auto narrow = scale_narrow(graph_, input, scaling, narrow_limits(component)))
    return *narrow;
  return per_sample<1>(graph_, {scale_wide(graph_, input, scaling)},
                       Rational::power_of_two(-kWideFractionBits),
                       [](double sample, double) { return to_whole_number(sample); });
}

// Where a component only changes in depth, its last pass writes the codes itself.
std::unique_ptr<Producer> ScalePlanner::producer(int component) {
  const Formula formula = this->formula(component);
  auto* pass = formula.terms.size() == 1
                   ? dynamic_cast<NarrowPass*>(&formula.terms[0].signal.stage())
                   : nullptr;
  const Rational gain = pass != nullptr ? formula.terms[0].gain * formula.terms[0].signal.unit : 0;
  if (gain.num() != 1 || !std::has_single_bit(static_cast<std::uint64_t>(gain.den())) ||
      formula.offset.den() != 1)
    return std::make_unique<Quantizer>(graph_, component, formula);
  pass->mark_needed();
  const SumRounding rounding{
      pass->shift() + std::countr_zero(static_cast<std::uint64_t>(gain.den())),
      static_cast<std::int16_t>(formula.offset.num()),
      static_cast<std::int16_t>(formula.limits.low),
      static_cast<std::int16_t>(formula.limits.high)};
  return producer_of([=](int y, const RowTargets& targets) {
    const std::span<Code> codes = targets.codes[component];
    pass->write(y, {reinterpret_cast<Sample*>(codes.data()), codes.size()}, rounding);
  });
}

// Surrounds what `picture` makes with opaque black. `place` is in the component's own samples.
std::unique_ptr<Producer> with_borders(std::unique_ptr<Producer> picture, int component, Rect place,
                                       Code black) {
  return producer_of([=, picture = std::move(picture)](int y, RowTargets targets) {
    std::span<Code>& codes = targets.codes[component];
    if (y < place.y || y >= place.y + place.size.height)
      return std::fill(codes.begin(), codes.end(), black);
    std::ranges::fill(codes.first(place.x), black);
    std::ranges::fill(codes.subspan(place.x + place.size.width), black);
    codes = codes.subspan(place.x, place.size.width);
    picture->run(y - place.y, targets);
  });
}

}  // namespace

Converter make_scaler(Conversion conversion, const Scaling& scaling, SourceCount sources,
                      Opacity opacity) {
  conversion.size = size_in_buffer(scaling.target, conversion.structure);
  if (scaling.changes_nothing()) return Converter{conversion, sources};
  Conversion placed = conversion;
  placed.size = size_in_buffer(scaling.placed.size, conversion.structure);
  placed.is_filtered = scaling.filters();
  const Size corner = size_in_buffer({scaling.placed.x, scaling.placed.y}, conversion.structure);
  const Encoding& out = conversion.out;
  return {conversion, sources, [&](RowGraph& graph) {
            ScalePlanner planner{graph, placed, scaling, sources, opacity};
            std::vector<RowStep> steps;
            for (int c = 0; c < kComponentCount; ++c) {
              if (!out.layout.has(c)) continue;
              std::unique_ptr<Producer> producer = planner.producer(c);
              if (scaling.placed.size != scaling.target) {
                const auto [x, y] = out.layout.size_of(c, corner);
                const auto [scale, offset] = out.quantization(c);
                producer =
                    with_borders(std::move(producer), c, {x, y, out.layout.size_of(c, placed.size)},
                                 static_cast<Code>((c == kAlpha ? scale : offset).round()));
              }
              steps.push_back({std::move(producer), 1U << c});
            }
            return steps;
          }};
}

}  // namespace itu
