// The kernels that take pixels along a light path.
//
// They do not give the result itself, but a correction for each output component: the result of the
// affine map alone, minus the result by way of light. The affine map subtracts it as one more term.
// So the output is still rounded only once, and a grey, whose correction is zero, stays exact.
#pragma once

#include "engine/convert/light/path.hpp"
#include "engine/dsp/backend.hpp"

namespace itu {

// A light path, with the matrices that lead from samples to it, and from it to corrections.
struct LightMap {
  LightPath path;
  std::optional<GamutConversion> gamut_conversion = as_gamut_conversion(path);
  bool input_is_rgb = false;
  Vector3<double> black{};          // These samples have a signal value of zero.
  Matrix3<double> to_signal{};      // This takes samples minus `black` to R'G'B'.
  Matrix3<double> to_correction{};  // This takes R'G'B' before minus after to whole corrections.

  [[nodiscard]] bool keeps(int channel) const {
    return gamut_conversion && gamut_conversion->keeps(channel);
  }
};

struct LightKernels {
  static LightKernels make(Backend backend);

  template <class T>
  using Correct = void(const LightMap& map, const Lines3<const T>& in, const Lines3<T>& corrections,
                       std::size_t width);
  // Works in floats. It serves a GamutConversion to at most 10 bits, whose corrections fit a
  // Sample.
  Kernel<Correct<Sample>> narrow;
  // Works in doubles, and serves every path and depth.
  Kernel<Correct<WideSample>> wide;
};

namespace highway {
void install_light(LightKernels& table);
}  // namespace highway

}  // namespace itu
