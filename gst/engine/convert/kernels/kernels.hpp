// The kernels that filter lines, and that round the result to code values.
#pragma once

#include "engine/convert/kernels/affine_map.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

struct ConvertKernels {
  static ConvertKernels make(Backend backend);

  // The two usual chroma filters, each in one pass. Doubling takes the mean of two neighbours, and
  // gives an even number of samples. Halving has the weights 1 2 1. To be exact, doubling needs the
  // lowest bit of each sample to be zero, and halving the lowest two.
  Kernel<void(std::span<Sample> out, const Sample* in)> double_cosited;
  Kernel<void(std::span<Sample> out, const Sample* in)> halve_cosited;

  // The weighted sum of up to eight lines, divided by 2^bits. The weights are positive and total
  // 2^bits, and the lowest `bits` bits of each sample are zero, so the result is exact.
  Kernel<void(std::span<Sample> out, std::span<const Tap<Sample>> taps, int bits)> mix;

  Kernel<void(std::span<WideSample> out, const Sample* in)> widen;
  // The weighted sum of any number of lines. It is not divided.
  Kernel<void(std::span<WideSample> out, std::span<const Tap<WideSample>> taps)> mix_wide;

  // These evaluate the maps of affine_map.hpp.
  using Affine = void(std::span<Code> out, const TermLines<Sample>& in, const NarrowMap& map);
  Kernel<Affine> affine;
  Kernel<Affine> affine_doubling;
  Kernel<void(std::span<Code> out, const TermLines<WideSample>& in, const WideMap& map)>
      affine_wide;

  // Rounds half up, and clips. A value within 2^-33 of a half counts as a half, which absorbs the
  // error of the arithmetic that made it.
  Kernel<void(std::span<Code> out, const double* in, CodeLimits limits)> round;
};

namespace orc {
void install_convert(ConvertKernels& table);
}  // namespace orc

namespace highway {
void install_narrow(ConvertKernels& table);
void install_wide(ConvertKernels& table);
}  // namespace highway

}  // namespace itu
