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

template <class Integer>
Code clipped(Integer value, CodeLimits limits) {
  return static_cast<Code>(std::clamp<Integer>(value, limits.low, limits.high));
}

void shift(std::span<Code> out, const Sample* in, const ShiftMap& map) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = clipped((in[x] + 32768 + map.half()) >> map.bits, map.limits);
  }
}

template <class T, class Map>
void affine(std::span<Code> out, const TermLines<T>& in, const Map& map) {
  for (std::size_t x = 0; x < out.size(); ++x) {
    out[x] = clipped(floor_div(map.exact.dividend(in, x), map.exact.denominator), map.exact.limits);
  }
}

}  // namespace

void install_arithmetic(Kernels& table) {
  table.split = {split};
  table.merge = {merge};
  table.mix = {mix};
  table.widen = {widen};
  table.mix_wide = {mix_wide};
  table.shift = {shift};
  table.affine = {affine<Sample, NarrowMap>};
  table.affine_wide = {affine<WideSample, WideMap>};
}

}  // namespace itu::scalar
