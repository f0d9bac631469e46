// A row of samples at a multiple of its rate, through a filter that meets the templates.
#pragma once

#include "engine/convert/filter_design.hpp"
#include "engine/convert/kernels/kernels.hpp"

namespace itu {

class Interpolator {
 public:
  // Luma must be 12 dB down at half its rate; chroma only 6 dB, so its samples keep their values.
  static constexpr LowPass kLuma{0.48, 16, 5.2};
  static constexpr LowPass kChroma{0.5, 10, 5.6};
  // How far the result goes on past each end of the row, in its samples.
  static constexpr int kOverhang = 8;
  // Of the result over the input.
  static constexpr int kGain = 1 << kFilterBits;

  // A factor of one changes nothing.
  Interpolator(int width, int factor, const LowPass& shape);

  // The edge samples are repeated outward. The result's element zero is the row's first sample.
  const WideSample* run(std::span<const Sample> row);

 private:
  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  LineBuffer<WideSample> in_;
  LineBuffer<WideSample> phase_;
  std::vector<std::vector<Tap<WideSample>>> taps_;  // of each phase
  std::vector<WideSample> out_;
};

}  // namespace itu
