#include "engine/scale/weights.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "engine/convert/filter_design.hpp"

namespace itu {
namespace {

// How far a method's kernel reaches on each side, in samples of the coarser grid.
int reach_of(ScaleMethod method) {
  if (method == ScaleMethod::halfband) return kHalfband.reach;
  return method == ScaleMethod::lanczos ? 3 : method == ScaleMethod::bicubic ? 2 : 1;
}

// `x` is a distance from zero up to the reach.
double kernel_at(ScaleMethod method, double x) {
  // These zeros must be exact, or an axis that keeps its size would not be recognised as a copy.
  if (x == std::floor(x)) return x == 0 ? 1 : 0;
  const double angle = std::numbers::pi * x;
  if (method == ScaleMethod::lanczos)
    return 3 * std::sin(angle) * std::sin(angle / 3) / (angle * angle);
  if (method == ScaleMethod::halfband) return kHalfband.at(x);
  if (method != ScaleMethod::bicubic) return 1 - x;
  // This is the Catmull-Rom spline.
  return x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((-0.5 * x + 2.5) * x - 4) * x + 2;
}

// The kernel around `centre`, where inputs lie `pitch` apart and one unit of the kernel is `width`.
Taps sample_kernel(ScaleMethod method, std::int64_t centre, std::int64_t pitch,
                   std::int64_t width) {
  if (method == ScaleMethod::nearest)
    return {static_cast<int>(floor_div(2 * centre + pitch, 2 * pitch)), {1}};
  const std::int64_t reach = reach_of(method) * width;
  Taps taps{static_cast<int>(floor_div(centre - reach, pitch) + 1), {}};
  for (std::int64_t at = taps.first * pitch; at < centre + reach; at += pitch)
    taps.weights.push_back(
        kernel_at(method, static_cast<double>(std::abs(at - centre)) / static_cast<double>(width)));
  const double sum = std::accumulate(taps.weights.begin(), taps.weights.end(), 0.0);
  for (double& weight : taps.weights) weight /= sum;
  while (taps.weights.back() == 0) taps.weights.pop_back();
  for (; taps.weights.front() == 0; ++taps.first) taps.weights.erase(taps.weights.begin());
  return taps;
}

// Gives the weights of inputs outside `low` to `high` to the input at the edge.
Taps within(const Taps& taps, int low, int high) {
  const int last = taps.first + static_cast<int>(taps.weights.size()) - 1;
  Taps result{std::clamp(taps.first, low, high), {}};
  result.weights.resize(std::clamp(last, low, high) - result.first + 1);
  for (int i = taps.first; i <= last; ++i)
    result.weights[std::clamp(i, low, high) - result.first] += taps.weights[i - taps.first];
  return result;
}

// Twice the distance from the picture's edge to the first sample, in luma samples.
int twice_first_place(Axis axis) { return axis.siting == Siting::centred ? axis.factor : 1; }

}  // namespace

AxisFilter design_scale_filter(const AxisMapping& mapping, ScaleMethod method) {
  const auto& [start, source_length, target_length, from, to, structure] = mapping;
  const int first_input = start / from.factor;
  const int last_input = (start + source_length - 1) / from.factor;
  const bool is_one_field = itu::is_one_field(structure);
  // A single row cannot belong to two fields.
  const int fields =
      is_one_field || (structure == PictureStructure::two_fields && last_input > first_input) ? 2
                                                                                              : 1;
  // Places are whole numbers in units of 1 / (2 * target_length) of a source luma sample, so equal
  // phases get equal weights.
  const std::int64_t pitch = std::int64_t{2} * target_length * from.factor;
  const std::int64_t output_pitch = std::int64_t{2} * source_length * to.factor;
  const std::int64_t origin = std::int64_t{2 * start - twice_first_place(from)} * target_length +
                              std::int64_t{twice_first_place(to)} * source_length;

  AxisFilter filter{{}, is_one_field ? 1 : fields};
  std::map<std::int64_t, Taps> by_phase;
  const int count = ceil_div(is_one_field ? ceil_div(target_length, 2) : target_length, to.factor);
  for (int output = 0; output < count; ++output) {
    const int field =
        is_one_field ? (structure == PictureStructure::bottom_field ? 1 : 0) : output % fields;
    const int in_frame = is_one_field ? 2 * output + field : output;
    // From here on, inputs are counted within their field.
    const std::int64_t centre = origin + in_frame * output_pitch - field * pitch;
    const std::int64_t whole = floor_div(centre, fields * pitch);
    const auto [known, is_new] = by_phase.try_emplace(centre - whole * fields * pitch);
    if (is_new)
      known->second = sample_kernel(method, known->first, fields * pitch,
                                    fields * std::max(pitch, output_pitch));
    Taps taps = known->second;
    taps.first += static_cast<int>(whole);
    const int high = std::max(last_input - field, 0) / fields;
    taps = within(taps, std::min((first_input - field + fields - 1) / fields, high), high);
    if (!is_one_field) taps.first = taps.first * fields + field;
    filter.outputs.push_back(std::move(taps));
  }
  return filter;
}

int AxisFilter::max_taps() const {
  std::size_t most = 0;
  for (const Taps& taps : outputs) most = std::max(most, taps.weights.size());
  return static_cast<int>(most);
}

std::optional<int> AxisFilter::copies_from() const {
  int next = outputs[0].first;
  const auto copies_next = [&](const Taps& taps) {
    return taps.weights.size() == 1 && taps.first == next++;
  };
  return std::ranges::all_of(outputs, copies_next) ? std::optional{outputs[0].first} : std::nullopt;
}

AxisFilter AxisFilter::with_twitter_filter() const {
  AxisFilter result;
  const int last = static_cast<int>(outputs.size()) - 1;
  for (int y = 0; y <= last; ++y) {
    const std::array around{&outputs[std::max(y - 1, 0)], &outputs[y], &outputs[y],
                            &outputs[std::min(y + 1, last)]};
    Taps& sum = result.outputs.emplace_back();
    sum.first = std::ranges::min(around, {}, &Taps::first)->first;
    for (const Taps* taps : around) {
      std::size_t at = taps->first - sum.first;
      sum.weights.resize(std::max(sum.weights.size(), at + taps->weights.size()));
      for (const double weight : taps->weights) sum.weights[at++] += weight / 4;
    }
  }
  return result;
}

std::vector<int> rounded_weights(const std::vector<double>& weights, int total) {
  std::vector<int> rounded(weights.size());
  std::ranges::transform(weights, rounded.begin(),
                         [&](double w) { return static_cast<int>(std::floor(w * total)); });
  // The weights that lost most by being rounded down are rounded up instead.
  std::vector<std::size_t> order(weights.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {},
                           [&](std::size_t i) { return rounded[i] - weights[i] * total; });
  const int missing = total - std::accumulate(rounded.begin(), rounded.end(), 0);
  for (const std::size_t i : std::span{order}.first(missing)) ++rounded[i];
  return rounded;
}

}  // namespace itu
