// Upsamples a row by a whole factor, with a filter that meets the Recommendations' templates.
#pragma once

#include "engine/convert/filter_design.hpp"
#include "engine/convert/kernels/kernels.hpp"

namespace itu {

class Interpolator {
 public:
  // At half its sampling rate, luma must be 12 dB down. Chroma must be only 6 dB down, so its
  // filter can leave the original samples unchanged.
  static constexpr LowPass kLuma{0.48, 16, 5.2};
  static constexpr LowPass kChroma{0.5, 10, 5.6};
  // The result continues for this many input samples past each end of the row.
  static constexpr int kOverhang = 8;
  // The result is this many times as large as the input.
  static constexpr int kGain = 1 << kFilterBits;

  // With a factor of one there is no filtering, and only the gain applies.
  Interpolator(int width, int factor, const LowPass& shape);

  // Returns a pointer to the result at the row's first sample, valid until the next call. The
  // filter repeats the first and last samples beyond the ends of the row.
  const WideSample* run(std::span<const Sample> row);

 private:
  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  LineBuffer<WideSample> in_;
  LineBuffer<WideSample> phase_;
  std::vector<std::vector<Tap<WideSample>>> taps_;  // There is one list for each phase.
  std::vector<WideSample> out_;
};

}  // namespace itu
