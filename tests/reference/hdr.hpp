// The formulas of BT.2100, BT.2408 and BT.2446 for one pixel, as they are printed. Light is in
// cd/m2.
#pragma once

#include "reference/colour.hpp"

namespace reference {

double pq_light(double signal);
double pq_signal(double light);
// Returns the light that a display of that peak shows for HLG's R'G'B'.
Triple<double> hlg_light(const Triple<double>& signal, double peak = 1000,
                         int primaries = kPrimaries2020);

enum class ToneMethod { d, a, c, clip };

struct HdrChoices {
  Light light = Light::display;
  ToneMethod method = ToneMethod::d;
  double source_peak = 0;  // Zero means that it is not known.
  double hlg_peak = 1000;
};

// Converts R'G'B' between two colours, of which at least one is HLG or PQ. SDR has BT.1886's curve.
class HdrConversion {
 public:
  HdrConversion(const Colour& in, const Colour& out, const HdrChoices& choices);
  Triple<double> operator()(const Triple<double>& rgb) const;

 private:
  [[nodiscard]] Triple<double> to_sdr(Triple<double> light) const;

  Colour in_;
  Colour out_;
  HdrChoices choices_;
  PrimariesConversion to_output_;
  PrimariesConversion to_2020_;
  PrimariesConversion from_2020_;
};

}  // namespace reference
