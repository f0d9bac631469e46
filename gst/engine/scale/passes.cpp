#include "engine/scale/passes.hpp"

#include <cmath>

#include "engine/base/text.hpp"
#include "engine/convert/resample.hpp"

namespace itu {
namespace {

enum class Along { columns, rows };

// One pass. `offset` is where its lines or rows start on the axis that it does not filter.
struct PassPlan {
  Along along;
  AxisFilter filter;
  int offset = 0;
  Size size;
};

// The inputs that a filter reads, as a first one and a count.
std::pair<int, int> inputs_of(const AxisFilter& filter) {
  int first = INT32_MAX;
  int last = 0;
  for (const Taps& taps : filter.outputs) {
    first = std::min(first, taps.first);
    last = std::max(last, taps.first + filter.step * (static_cast<int>(taps.weights.size()) - 1));
  }
  return {first, last - first + 1};
}

std::vector<PassPlan> plan_passes(Size in, const ComponentScaling& scaling) {
  auto [columns, rows, row_pitch] = scaling;
  const Size out{static_cast<int>(columns.outputs.size()), static_cast<int>(rows.outputs.size())};
  if (const std::optional<int> left = columns.copies_from())
    return {{Along::rows, rows, *left, out}};
  if (const std::optional<int> top = rows.copies_from())
    return {{Along::columns, columns, *top, out}};

  // This is the time for a horizontal tap, as a multiple of that for a vertical one. It is
  // longer if the width is less than halved.
  const double tap_cost = 2 * out.width < in.width ? 2 : 1;
  const auto [left, width] = inputs_of(columns);
  const double made_rows = 1.0 * out.height / row_pitch;
  const double row_cost = tap_cost * out.width * columns.max_taps();
  const double columns_first =
      inputs_of(rows).second * row_cost + made_rows * out.width * rows.max_taps();
  if (columns_first <= made_rows * (row_cost + 1.0 * width * rows.max_taps()))
    return {{Along::columns, columns, 0, {out.width, in.height}}, {Along::rows, rows, 0, out}};
  for (Taps& taps : columns.outputs) taps.first -= left;
  return {{Along::rows, rows, left, {width, out.height}}, {Along::columns, columns, 0, out}};
}

// Pads the weights of every output to the same number of taps. `weights_of(taps)` gives them.
template <class Weight, class WeightsOf>
ColumnWeights<Weight> padded(const AxisFilter& filter, int tap_multiple, WeightsOf weights_of) {
  ColumnWeights<Weight> result{ceil_div(filter.max_taps(), tap_multiple) * tap_multiple, {}, {}};
  for (const Taps& taps : filter.outputs) {
    result.first.push_back(taps.first);
    for (const auto weight : weights_of(taps))
      result.weights.push_back(static_cast<Weight>(weight));
    result.weights.resize(result.first.size() * result.taps);
  }
  return result;
}

// Moves each output whose padding would leave the line's margin back, by leading weights of zero.
template <class Weight>
ColumnWeights<Weight> inside_margin(ColumnWeights<Weight> filter, int width) {
  for (std::size_t x = 0; x < filter.first.size(); ++x) {
    const int excess = filter.first[x] + filter.taps - width - kLineMargin / 2;
    if (excess <= 0) continue;
    const std::span weights = std::span{filter.weights}.subspan(x * filter.taps, filter.taps);
    std::rotate(weights.begin(), weights.end() - excess, weights.end());
    filter.first[x] -= excess;
  }
  return filter;
}

// Fetches the input rows of a vertical filter, and picks the weights that go with them.
template <class T, class Weight>
class RowTaps {
 public:
  RowTaps(const StageOutput& in, const PassPlan& plan, ColumnWeights<Weight> weights)
      : source_{*std::get<StageOf<T>*>(in.source)},
        output_{in.output},
        step_{plan.filter.step},
        left_{plan.offset},
        weights_{std::move(weights)},
        lines_(weights_.taps) {
    for (const Taps& taps : plan.filter.outputs)
      counts_.push_back(static_cast<int>(taps.weights.size()));
    // The two fields do not advance together, so rows are kept for both, and one more.
    in.stage().keep_rows(step_ == 1 ? plan.filter.max_taps() : 2 * plan.filter.max_taps() + 2);
  }

  // The number of lines is a multiple of `Multiple`. Those beyond the filter have a weight of zero.
  template <int Multiple>
  std::span<const T* const> lines(int y) {
    const int count = counts_[y];
    for (int t = 0, row = weights_.first[y]; t < count; ++t, row += step_)
      lines_[t] = source_.row(output_, row) + left_;
    const std::span result = std::span{lines_}.first(ceil_div(count, Multiple) * Multiple);
    result.back() = lines_[count - 1];
    return result;
  }
  [[nodiscard]] const Weight* weights(int y) const {
    return &weights_.weights[std::size_t{1} * y * weights_.taps];
  }

 private:
  StageOf<T>& source_;
  int output_;
  int step_;
  int left_;
  ColumnWeights<Weight> weights_;
  std::vector<int> counts_;
  std::vector<const T*> lines_;
};

class NarrowColumns final : public NarrowPass {
 public:
  NarrowColumns(const RowGraph& graph, const StageOutput& in, const PassPlan& plan,
                ColumnWeights<std::int16_t> weights, int shift)
      : NarrowPass{plan.size.width, shift},
        picture_{graph.picture()},
        in_{in},
        top_{plan.offset},
        filter_{inside_margin(std::move(weights), in.size.width)} {
    reads(in.stage());
    if (in.plane) has_private_source();
  }
  void write(int y, std::span<Sample> out, const SumRounding& rounding) override {
    if (in_.plane && in_.plane->type == ElementType::words) {
      // The unpacker already prefetches the start of the next row.
      const int plane = in_.plane->index;
      filter_.upcoming_row = reinterpret_cast<std::uintptr_t>(picture_.row(plane, top_ + y)) +
                             2 * std::ptrdiff_t{picture_.stride[plane]};
    }
    kernels_.columns.run(out, in_.row<Sample>(top_ + y), filter_, rounding);
  }

 private:
  const ScaleKernels& kernels_ = kernels_of<ScaleKernels>();
  const SourcePlanes& picture_;
  StageOutput in_;
  int top_;
  ColumnFilter filter_;
};

// Whether a vertical pass adds its products as they are, or rounds each one first.
enum class Products { exact, rounded };

class NarrowRows final : public NarrowPass {
 public:
  NarrowRows(const StageOutput& in, const PassPlan& plan, ColumnWeights<std::int16_t> weights,
             int shift, Products products)
      : NarrowPass{plan.size.width, products == Products::rounded ? shift - kProductShift : shift},
        products_{products},
        kernel_{products == Products::rounded ? kernels_of<ScaleKernels>().rounded_rows
                                              : kernels_of<ScaleKernels>().rows},
        taps_{in, plan, std::move(weights)} {
    reads(in.stage());
  }
  void write(int y, std::span<Sample> out, const SumRounding& rounding) override {
    kernel_.run(out, products_ == Products::rounded ? taps_.lines<1>(y) : taps_.lines<2>(y),
                taps_.weights(y), rounding);
  }
  [[nodiscard]] Backend backend() const { return kernel_.backend; }

 private:
  Products products_;
  decltype(ScaleKernels::rows) kernel_;
  RowTaps<Sample, std::int16_t> taps_;
};

class WideColumns final : public StageOf<double> {
 public:
  WideColumns(const StageOutput& in, const PassPlan& plan, ColumnWeights<double> weights)
      : StageOf{plan.size.width, 1},
        in_{in},
        top_{plan.offset},
        filter_{inside_margin(std::move(weights), in.size.width)} {
    reads(in.stage());
    has_private_source();
  }

 private:
  void compute(int y, int slot) override {
    kernels_.columns_wide.run(line(0, slot), in_.row<double>(top_ + y), filter_);
  }

  const ScaleKernels& kernels_ = kernels_of<ScaleKernels>();
  StageOutput in_;
  int top_;
  ColumnWeights<double> filter_;
};

class WideRows final : public StageOf<double> {
 public:
  WideRows(const StageOutput& in, const PassPlan& plan, ColumnWeights<double> weights)
      : StageOf{plan.size.width, 1}, taps_{in, plan, std::move(weights)} {
    reads(in.stage());
  }

 private:
  void compute(int y, int slot) override {
    kernels_.rows_wide.run(line(0, slot), taps_.lines<1>(y), taps_.weights(y));
  }

  const ScaleKernels& kernels_ = kernels_of<ScaleKernels>();
  RowTaps<double, double> taps_;
};

// A pass with integer weights. Magnitudes are fractions of the largest Sample.
struct IntegerPass {
  ColumnWeights<std::int16_t> weights;
  int bits = 15;
  int shift = 0;  // The result is the sum divided by 2 to this power.
  Products products = Products::exact;
  int total = 0;
  double gain = 0;       // The result is at most this many times as large as the input.
  double half_gain = 0;  // This is the same for the sum of the even taps, or of the odd ones.
  double error = 0;  // Rounding the weights changes the result by at most this much of the input.
};

// The weights total `quarters` quarters of 2^bits, where `bits` is no more than `max_bits`.
IntegerPass with_integer_weights(const PassPlan& plan, int quarters, int max_bits = 15) {
  IntegerPass pass{{}, max_bits};
  for (const Taps& taps : plan.filter.outputs) {
    std::array<double, 2> gains{};
    for (std::size_t t = 0; const double weight : taps.weights) {
      gains.at(t++ % 2) += std::abs(weight);
      if (weight * quarters > 3.99) pass.bits = 14;
    }
    pass.gain = std::max(pass.gain, gains[0] + gains[1]);
    pass.half_gain = std::max({pass.half_gain, gains[0], gains[1]});
  }
  // A sum must stay below 2^31, with room for the half that rounds it.
  if (pass.gain > 1.95) pass.bits = 14;
  pass.total = quarters << (pass.bits - 2);
  const int multiple = plan.along == Along::rows ? 2 : ColumnWeights<std::int16_t>::kTapMultiple;
  pass.weights = padded<std::int16_t>(plan.filter, multiple, [&](const Taps& taps) {
    std::vector<int> rounded = rounded_weights(taps.weights, pass.total);
    double error = 0;
    for (std::size_t t = 0; t < rounded.size(); ++t)
      error += std::abs(1.0 * rounded[t] / pass.total - taps.weights[t]);
    pass.error = std::max(pass.error, error);
    return rounded;
  });
  return pass;
}

void describe_pass(RowGraph& graph, const PassPlan& plan, std::string_view note, Backend backend) {
  graph.describe_last_stage(
      formatted("scale {} to {}x{}{}", plan.along == Along::rows ? "vertically" : "horizontally",
                plan.size.width, plan.size.height, note),
      backend);
}

// The result is empty if the passes would overflow, or be too far from the true values.
std::optional<std::vector<IntegerPass>> integer_passes(const std::vector<PassPlan>& plans,
                                                       NarrowLimits limits, Products products) {
  std::vector<IntegerPass> passes;
  double magnitude = 1;
  double error = 0;
  double range = 1;  // A result saturates at this magnitude.
  for (const PassPlan& plan : plans) {
    // The first pass halves the samples, and the second may take off another quarter.
    const bool is_first = passes.empty();
    const bool needs_room = !is_first && limits.feeds_matrix;
    const bool rounds = products == Products::rounded && plan.along == Along::rows;
    IntegerPass& pass = passes.emplace_back(
        with_integer_weights(plan, needs_room ? 3 : 4, rounds && is_first ? 14 : 15));
    pass.products = rounds ? Products::rounded : Products::exact;
    pass.shift = rounds ? kProductShift : pass.bits + (is_first ? 1 : 0);
    range *= std::ldexp(1.0 / pass.total, pass.shift);
    // A pass that writes the codes has no rounding but theirs.
    const bool writes_codes = limits.keeps_codes && &plan == &plans.back();
    const int roundings = rounds ? plan.filter.max_taps() : writes_codes ? 0 : 1;
    error = error * pass.gain + pass.error * magnitude + roundings * range * 0.5 / 32768;
    if (rounds && magnitude * pass.half_gain + error >= range) return std::nullopt;
    magnitude *= pass.gain;
    if (magnitude >= range && (is_first || needs_room)) return std::nullopt;
  }
  return error < limits.max_error ? std::optional{std::move(passes)} : std::nullopt;
}

}  // namespace

std::optional<StageOutput> scale_narrow(RowGraph& graph, const StageOutput& in,
                                        const ComponentScaling& scaling, NarrowLimits limits) {
  // A flat colour must survive being halved, and then multiplied by three quarters.
  if (!in.is_narrow() || in.spare_bits < 3) return std::nullopt;
  const std::vector<PassPlan> plans = plan_passes(in.size, scaling);
  std::optional<std::vector<IntegerPass>> passes;
  if (limits.keeps_codes) passes = integer_passes(plans, limits, Products::rounded);
  if (!passes) passes = integer_passes(plans, limits, Products::exact);
  if (!passes) return std::nullopt;

  StageOutput result = in;
  for (std::size_t i = 0; i < plans.size(); ++i) {
    IntegerPass& pass = passes->at(i);
    StageOf<Sample>* stage = nullptr;
    if (plans[i].along == Along::rows) {
      auto* rows = graph.add<NarrowRows>(result, plans[i], std::move(pass.weights), pass.shift,
                                         pass.products);
      describe_pass(graph, plans[i],
                    pass.products == Products::rounded ? ", rounding products" : "",
                    rows->backend());
      stage = rows;
    } else {
      stage =
          graph.add<NarrowColumns>(graph, result, plans[i], std::move(pass.weights), pass.shift);
      describe_pass(graph, plans[i], "", kernels_of<ScaleKernels>().columns.backend);
    }
    result = {stage, 0, plans[i].size, 0, result.unit * Rational{1 << pass.shift, pass.total}};
  }
  return result;
}

StageOutput interpolate_narrow(RowGraph& graph, const StageOutput& in, const AxisFilter& columns) {
  const PassPlan plan{
      Along::columns, columns, 0, {static_cast<int>(columns.outputs.size()), in.size.height}};
  IntegerPass pass = with_integer_weights(plan, 4);
  auto* stage = graph.add<NarrowColumns>(graph, in, plan, std::move(pass.weights), pass.bits);
  describe_pass(graph, plan, "", kernels_of<ScaleKernels>().columns.backend);
  return {stage, 0, plan.size, 0, in.unit};
}

StageOutput scale_wide(RowGraph& graph, const StageOutput& in, const ComponentScaling& scaling) {
  const auto& kernels = kernels_of<ScaleKernels>();
  StageOutput result = widened(graph, in);
  for (const PassPlan& plan : plan_passes(in.size, scaling)) {
    const bool is_rows = plan.along == Along::rows;
    ColumnWeights weights =
        padded<double>(plan.filter, is_rows ? 1 : ColumnWeights<double>::kTapMultiple,
                       [](const Taps& taps) { return taps.weights; });
    StageOf<double>* stage = nullptr;
    if (is_rows) {
      stage = graph.add<WideRows>(result, plan, std::move(weights));
    } else {
      stage = graph.add<WideColumns>(result, plan, std::move(weights));
    }
    describe_pass(graph, plan, ", wide",
                  is_rows ? kernels.rows_wide.backend : kernels.columns_wide.backend);
    result = {stage, 0, plan.size, 0, result.unit};
  }
  return result;
}

}  // namespace itu
