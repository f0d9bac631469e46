// The scalar kernels, which define the results of the filters and the affine maps.
#include "engine/convert/kernels/kernels.hpp"

namespace itu {
namespace {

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
    const double raised =
        std::clamp<double>(in[x], limits.low, limits.high) + (kCodeExtractionBias + 0.5);
    out[x] = static_cast<Code>(raised - kCodeExtractionBias);
  }
}

}  // namespace

ConvertKernels ConvertKernels::make(Backend backend) {
  ConvertKernels table;
  table.double_cosited = {itu::double_cosited};
  table.halve_cosited = {itu::halve_cosited};
  table.mix = {itu::mix};
  table.widen = {itu::widen};
  table.mix_wide = {itu::mix_wide};
  table.affine = {itu::affine<Sample, NarrowMap>};
  table.affine_doubling = {itu::affine_doubling};
  table.affine_wide = {itu::affine<WideSample, WideMap>};
  table.round = {itu::round};
  if (uses_orc(backend)) orc::install_convert(table);
  if constexpr (kHasHighway) {
    if (backend == Backend::highway) {
      highway::install_narrow(table);
      highway::install_wide(table);
    }
  }
  return table;
}

}  // namespace itu
