// Filters and the affine map, each as its definition.
#include "kernels/backends.hpp"

namespace itu::scalar {
namespace {

void split(std::span<Sample> even, Sample* odd, const Sample* pairs) {
  for (std::size_t x = 0; x < even.size(); ++x) {
    even[x] = pairs[2 * x];
    odd[x] = pairs[2 * x + 1];
  }
}

void merge(std::span<Sample> pairs, const Sample* even, const Sample* odd) {
  for (std::size_t x = 0; x < pairs.size() / 2; ++x) {
    pairs[2 * x] = even[x];
    pairs[2 * x + 1] = odd[x];
  }
}

void double_cosited(std::span<Sample> out, const Sample* in) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = static_cast<Sample>((in[x / 2] + in[(x + 1) / 2]) / 2);
  }
}

void halve_cosited(std::span<Sample> out, const Sample* in) {
  for (Sample& result : out) {
    result = static_cast<Sample>((in[-1] + 2 * in[0] + in[1]) / 4);
    in += 2;
  }
}

template <class T>
auto weighted_sum(std::span<const Tap<T>> taps, std::size_t x) {
  decltype(T{} * 1) sum = 0;
  for (const Tap<T>& tap : taps) sum += tap.line[x] * tap.weight;
  return sum;
}

void mix(std::span<Sample> out, std::span<const Tap<Sample>> taps, int bits) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = static_cast<Sample>(weighted_sum(taps, x) >> bits);
  }
}

void widen(std::span<WideSample> out, const Sample* in) {
  std::copy_n(in, out.size(), out.begin());
}

void mix_wide(std::span<WideSample> out, std::span<const Tap<WideSample>> taps) {
  for (std::size_t x = 0; x < out.size(); ++x) out[x] = weighted_sum(taps, x);
}

void shift(std::span<Code> out, const Sample* in, const ShiftMap& map) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = map.limits.clip((in[x] + 32768 + map.half()) >> map.bits);
  }
}

template <class T, class Map>
void affine(std::span<Code> out, const TermLines<T>& in, const Map& map) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = map.exact.evaluate(in, x);
  }
}

void affine_doubling(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map) {
  for (std::size_t x = 0; x < out.size(); ++x) out[x] = map.exact.evaluate(doubled_at(in, x), 0);
}

void round(std::span<Code> out, const double* in, CodeLimits limits) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    const double raised = std::clamp<double>(in[x], limits.low, limits.high) + (kCodePivot + 0.5);
    out[x] = static_cast<Code>(raised - kCodePivot);
  }
}

}  // namespace

void install_arithmetic(Kernels& table) {
  table.split = {split};
  table.merge = {merge};
  table.double_cosited = {double_cosited};
  table.halve_cosited = {halve_cosited};
  table.mix = {mix};
  table.widen = {widen};
  table.mix_wide = {mix_wide};
  table.shift = {shift};
  table.affine = {affine<Sample, NarrowMap>};
  table.affine_doubling = {affine_doubling};
  table.affine_wide = {affine<WideSample, WideMap>};
  table.round = {round};
}

}  // namespace itu::scalar
