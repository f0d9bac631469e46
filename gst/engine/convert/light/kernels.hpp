// The part of a conversion that goes through light.
//
// It yields a correction for each output component: by how much the affine map overshoots the
// conversion through light. The affine map takes that as one more term, so there is still only one
// rounding, and a grey, whose correction is zero, stays exact.
#pragma once

#include <array>

#include "engine/base/matrix3.hpp"
#include "engine/dsp/backend.hpp"
#include "engine/standard/transfer.hpp"

namespace itu {

struct LightMap {
  bool input_is_rgb = false;
  Vector3<double> black{};        // the samples whose signal value is zero
  Matrix3<double> to_signal;      // samples minus `black`, to R'G'B'
  Curve decode;                   // signal to light
  Matrix3<double> primaries;      // light to light
  Curve encode;                   // light to signal
  Matrix3<double> to_correction;  // R'G'B' before minus after, to whole-numbered corrections

  // True if R', G' or B' comes out as it went in, as G' does from 625-line to 709 primaries.
  [[nodiscard]] constexpr bool keeps(int channel) const {
    const bool round_trips = decode == encode && decode.knee == 0 && decode.decades == 0;
    return round_trips && primaries[channel] == Matrix3<double>::identity()[channel];
  }
};

struct LightKernels {
  static LightKernels make(Backend backend);

  template <class T>
  using Correct = void(const LightMap& map, const Lines3<const T>& in, const Lines3<T>& corrections,
                       std::size_t width);
  // Works in floats. It serves results of up to 10 bits, whose corrections fit a Sample.
  Kernel<Correct<Sample>> narrow;
  // Works in doubles, and serves every depth.
  Kernel<Correct<WideSample>> wide;
};

namespace highway {
void install_light(LightKernels& table);
}  // namespace highway

}  // namespace itu
