#include "reference/hdr.hpp"

#include <algorithm>
#include <cmath>

namespace reference {
namespace {

using Rgb = Triple<double>;

constexpr double kM1 = 2610.0 / 16384, kM2 = 2523.0 / 32;
constexpr double kC1 = 107.0 / 128, kC2 = 2413.0 / 128, kC3 = 2392.0 / 128;
constexpr double kA = 0.17883277, kB = 1 - 4 * kA;
constexpr double kWhite = 203;
constexpr double kSuperWhite = (1019 - 64) / 876.0;

double hlg_c() { return 0.5 - kA * std::log(4 * kA); }

template <class Function>
Rgb each(Rgb rgb, Function function) {
  for (double& value : rgb) value = function(value);
  return rgb;
}

Rgb scaled(const Rgb& rgb, double gain) {
  return each(rgb, [=](double v) { return v * gain; });
}
Rgb not_negative(const Rgb& rgb) {
  return each(rgb, [](double v) { return std::max(v, 0.0); });
}
Rgb raised(const Rgb& rgb, double power) {
  return each(not_negative(rgb), [=](double v) { return std::pow(v, power); });
}

double luminance(const Rgb& rgb, int primaries) {
  const Rgb shares = luminance_shares(primaries);
  return shares[0] * rgb[0] + shares[1] * rgb[1] + shares[2] * rgb[2];
}

double hlg_oetf(double e) {
  return std::min(e <= 1.0 / 12 ? std::sqrt(3 * e) : kA * std::log(12 * e - kB) + hlg_c(),
                  kSuperWhite);
}
double hlg_inverse_oetf(double v) {
  return v <= 0.5 ? v * v / 3 : (std::exp((v - hlg_c()) / kA) + kB) / 12;
}

double system_gamma(double peak) {
  return peak >= 400 && peak <= 2000 ? 1.2 + 0.42 * std::log10(peak / 1000)
                                     : 1.2 * std::pow(1.111, std::log2(peak / 1000));
}

Rgb ootf(const Rgb& scene, double peak, int primaries) {
  const double y = luminance(scene, primaries);
  return y > 0 ? scaled(scene, peak * std::pow(y, system_gamma(peak) - 1)) : Rgb{};
}

Rgb inverse_ootf(const Rgb& light, double peak, int primaries) {
  const double y = luminance(light, primaries);
  const double gamma = system_gamma(peak);
  return y > 0 ? scaled(light, std::pow(y / peak, (1 - gamma) / gamma) / peak) : Rgb{};
}

// This is the maxRGB form, with both blacks at zero.
Rgb eetf(const Rgb& light, double source, double target) {
  const double largest = std::ranges::max(light);
  if (largest <= 0) return light;
  if (source <= target) return scaled(light, std::min(target / largest, 1.0));
  const double black = pq_signal(0);
  const double span = pq_signal(source) - black;
  double e = std::min((pq_signal(largest) - black) / span, 1.0);
  const double top = (pq_signal(target) - black) / span;
  const double knee = 1.5 * top - 0.5;
  if (e <= knee) return light;
  const double t = (e - knee) / (1 - knee);
  e = (2 * t * t * t - 3 * t * t + 1) * knee + (t * t * t - 2 * t * t + t) * (1 - knee) +
      (3 * t * t - 2 * t * t * t) * top;
  return scaled(light, pq_light(e * span + black) / largest);
}

// These two return SDR's light, with white at 1.
Rgb method_a(const Rgb& light) {
  const Rgb signal = raised(scaled(light, 0.001), 1 / 2.4);
  const double y = luminance(signal, kPrimaries2020);
  if (y <= 0) return {};
  const auto rho = [](double peak) { return 1 + 32 * std::pow(peak / 10000, 1 / 2.4); };
  const double p = std::log1p((rho(1000) - 1) * y) / std::log(rho(1000));
  const double c = p <= 0.7399  ? 1.0770 * p
                   : p < 0.9909 ? -1.1510 * p * p + 2.7811 * p - 0.6302
                                : 0.5 * p + 0.5;
  const double sdr = std::expm1(c * std::log(rho(100))) / (rho(100) - 1);
  const double cb = (signal[2] - y) / 1.8814 * sdr / (1.1 * y);
  const double cr = (signal[0] - y) / 1.4746 * sdr / (1.1 * y);
  const double luma = sdr - std::max(0.1 * cr, 0.0);
  const double red = luma + 1.4746 * cr;
  const double blue = luma + 1.8814 * cb;
  return raised({red, (luma - 0.2627 * red - 0.0593 * blue) / 0.6780, blue}, 2.4);
}

Rgb method_c(const Rgb& light) {
  const double y = luminance(light, kPrimaries2020);
  const double inflection = 58.535 / 0.83802;
  return scaled(
      light,
      (y < inflection ? 0.83802 : (15.09968 * std::log(y / inflection - 0.74204) + 78.99439) / y) /
          100);
}

}  // namespace

double pq_light(double signal) {
  const double p = std::pow(std::clamp(signal, 0.0, 1.0), 1 / kM2);
  return 10000 * std::pow(std::max(p - kC1, 0.0) / (kC2 - kC3 * p), 1 / kM1);
}

double pq_signal(double light) {
  const double y = std::pow(std::clamp(light / 10000, 0.0, 1.0), kM1);
  return std::pow((kC1 + kC2 * y) / (1 + kC3 * y), kM2);
}

Rgb hlg_light(const Rgb& signal, double peak, int primaries) {
  return ootf(each(not_negative(signal), hlg_inverse_oetf), peak, primaries);
}

HdrConversion::HdrConversion(const Colour& in, const Colour& out, const HdrChoices& choices)
    : in_{in},
      out_{out},
      choices_{choices},
      to_output_{in.primaries, out.primaries},
      to_2020_{in.primaries, kPrimaries2020},
      from_2020_{kPrimaries2020, out.primaries} {}

Rgb HdrConversion::to_sdr(Rgb light) const {
  const double peak = choices_.source_peak > 0 ? choices_.source_peak : 1000;
  const ToneMethod method = choices_.method;
  if (method == ToneMethod::a || method == ToneMethod::c) {
    light = not_negative(to_2020_(light));
    if (peak > 1000) light = eetf(light, peak, 1000);
    light = from_2020_(method == ToneMethod::a ? method_a(light) : method_c(light));
  } else {
    light = not_negative(to_output_(light));
    light = scaled(method == ToneMethod::d ? eetf(light, peak, kWhite) : light, 1 / kWhite);
  }
  return each(raised(light, 1 / 2.4),
              [&](double v) { return std::min(v, method == ToneMethod::c ? kSuperWhite : 1); });
}

Rgb HdrConversion::operator()(const Rgb& rgb) const {
  const bool is_from_sdr = in_.transfer != kPq && in_.transfer != kHlg;
  const bool meets_pq = !is_from_sdr && (in_.transfer == kPq || out_.transfer == kPq);
  const double hlg_peak = meets_pq ? choices_.hlg_peak : 1000;
  if (out_.transfer != kPq && out_.transfer != kHlg)
    return to_sdr(in_.transfer == kPq ? each(rgb, pq_light) : hlg_light(rgb, 1000, in_.primaries));
  if (in_.transfer == kHlg && out_.transfer == kHlg)
    return each(not_negative(to_output_(each(not_negative(rgb), hlg_inverse_oetf))), hlg_oetf);
  if (is_from_sdr && choices_.light == Light::scene) {
    const Rgb scene = not_negative(scaled(to_output_(raised(rgb, 2)), 0.265));
    return out_.transfer == kHlg ? each(scene, hlg_oetf)
                                 : each(ootf(scene, 1000, out_.primaries), pq_signal);
  }
  Rgb light = is_from_sdr           ? scaled(raised(rgb, 2.4), kWhite)
              : in_.transfer == kPq ? each(rgb, pq_light)
                                    : hlg_light(rgb, hlg_peak, in_.primaries);
  light = not_negative(to_output_(light));
  if (out_.transfer == kPq) return each(light, pq_signal);
  const double peak = choices_.source_peak > 0 ? choices_.source_peak : 1000;
  if (!is_from_sdr && peak > hlg_peak) light = eetf(light, peak, hlg_peak);
  return each(inverse_ootf(light, hlg_peak, out_.primaries), hlg_oetf);
}

}  // namespace reference
