#include "engine/convert/filter_design.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

namespace itu {
namespace {

// Positions are counted in quarters of a luma sample, or of a field's line.
constexpr int kQuarters = 4;

// A field's chroma rows stay where they are in the frame, so they lie unevenly among its luma
// rows. That gives MPEG-2's quarter and three quarters for centred 4:2:0.
int first_position(Axis axis, FieldRows rows) {
  const int in_frame = axis.siting == Siting::centred ? (axis.factor - 1) * kQuarters / 2 : 0;
  if (rows == FieldRows::all) return in_frame;
  return (in_frame + (rows == FieldRows::bottom_field ? (axis.factor - 1) * kQuarters : 0)) / 2;
}

double bessel_i0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; k < 30; ++k) {
    term *= x * x / (4 * k * k);
    sum += term;
  }
  return sum;
}

// `distance` is in samples of the coarser grid.
double response(FilterShape shape, double distance) {
  if (distance == 0) return 1;
  if (shape != FilterShape::halfband) return shape == FilterShape::triangle ? 1 - distance : 0;
  return kHalfband.at(distance);
}

Polyphase::Phase design_phase(int centre, int pitch, int width, FilterShape shape) {
  const int reach = width * (shape == FilterShape::halfband ? kHalfband.reach : 1);
  Polyphase::Phase phase{floor_div(centre - reach, pitch) + 1, {}};
  std::vector<double> real;
  for (int i = phase.first; i * pitch < centre + reach; ++i) {
    real.push_back(response(shape, std::abs(i * pitch - centre) / static_cast<double>(width)));
  }
  phase.weights = integer_weights(real);
  while (phase.weights.back() == 0) phase.weights.pop_back();
  for (; phase.weights.front() == 0; ++phase.first) phase.weights.erase(phase.weights.begin());
  return phase;
}

std::vector<FieldRows> rows_of(PictureStructure structure) {
  if (structure == PictureStructure::two_fields)
    return {FieldRows::top_field, FieldRows::bottom_field};
  if (structure == PictureStructure::frame) return {FieldRows::all};
  return {structure == PictureStructure::top_field ? FieldRows::top_field
                                                   : FieldRows::bottom_field};
}

}  // namespace

double LowPass::at(double distance) const {
  const double edge = distance / reach;
  if (std::abs(edge) >= 1) return 0;
  const double angle = 2 * cutoff * std::numbers::pi * distance;
  return (distance == 0 ? 1 : std::sin(angle) / angle) *
         bessel_i0(beta * std::sqrt(1 - edge * edge)) / bessel_i0(beta);
}

// A triangle's weights need no rounding. For other filters, the largest weight absorbs the rounding
// error. Two equal largest weights share it.
std::vector<int> integer_weights(const std::vector<double>& real) {
  constexpr int kTotal = 1 << kFilterBits;
  const double scale = kTotal / std::accumulate(real.begin(), real.end(), 0.0);
  std::vector<int> weights(real.size());
  std::ranges::transform(real, weights.begin(),
                         [scale](double w) { return static_cast<int>(std::lround(w * scale)); });
  const int rest = kTotal - std::accumulate(weights.begin(), weights.end(), 0);
  const auto largest = std::ranges::max_element(weights);
  const bool shared = largest + 1 != weights.end() && largest[1] == largest[0];
  if (shared) largest[1] += rest / 2;
  largest[0] += shared ? rest - rest / 2 : rest;
  return weights;
}

Polyphase design_filter(Axis from, Axis to, FilterShape shape, FieldRows rows) {
  Polyphase filter;
  filter.down = std::max(to.factor / from.factor, 1);
  unsigned all_bits = 0;
  for (int p = 0; p < std::max(from.factor / to.factor, 1); ++p) {
    const int centre =
        p * to.factor * kQuarters + first_position(to, rows) - first_position(from, rows);
    filter.phases.push_back(design_phase(centre, from.factor * kQuarters,
                                         std::max(from.factor, to.factor) * kQuarters, shape));
    for (const int weight : filter.phases.back().weights) all_bits |= std::abs(weight);
  }
  // The fewer bits a filter adds, the more often its results fit 16-bit lanes.
  const int unused = std::countr_zero(all_bits);
  filter.bits = kFilterBits - unused;
  for (Polyphase::Phase& phase : filter.phases) {
    for (int& weight : phase.weights) weight /= 1 << unused;
  }
  return filter;
}

RowFilter::RowFilter(Axis from, Axis to, PictureStructure structure, int rows_in, int rows_out)
    : rows_in_{rows_in} {
  // One chroma row cannot belong to two fields.
  const bool too_short =
      structure == PictureStructure::two_fields && std::min(rows_in, rows_out) < 2;
  int bits = 0;
  for (const FieldRows rows : rows_of(too_short ? PictureStructure::frame : structure)) {
    filters_.push_back(design_filter(from, to, FilterShape::triangle, rows));
    bits = std::max(bits, filters_.back().bits);
  }
  for (Polyphase& filter : filters_) {
    for (Polyphase::Phase& phase : filter.phases) {
      for (int& weight : phase.weights) weight <<= bits - filter.bits;
    }
    filter.bits = bits;
  }
}

int RowFilter::max_taps() const {
  std::size_t most = 0;
  for (const Polyphase& filter : filters_) {
    for (const Polyphase::Phase& phase : filter.phases) most = std::max(most, phase.weights.size());
  }
  return static_cast<int>(most);
}

}  // namespace itu
