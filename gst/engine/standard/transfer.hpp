// Transfer curves between signal and light, as parameters. Every curve is mirrored below zero and
// continues above one, so sub-black and super-white survive.
#pragma once

#include <cmath>
#include <optional>

#include "engine/standard/colorimetry.hpp"

namespace itu {

// signal = slope * light                          for light below the knee
// signal = gain * light^(1 / gamma) - (gain - 1)  from there on
// or, if `decades` is not zero, signal = 1 + log10(light) / decades, and zero below that.
struct Curve {
  double gamma = 1;
  double gain = 1;
  double knee = 0;
  double slope = 1;
  double decades = 0;
  friend constexpr bool operator==(const Curve&, const Curve&) = default;

  // These two convert single values. The kernels have faster forms for lines.
  [[nodiscard]] double signal_of(double light) const {
    const double size = std::abs(light);
    if (decades != 0) return std::copysign(std::fmax(1 + std::log10(size) / decades, 0), light);
    return std::copysign(size < knee ? slope * size : gain * std::pow(size, 1 / gamma) - gain + 1,
                         light);
  }
  [[nodiscard]] double light_of(double signal) const {
    const double size = std::abs(signal);
    if (decades != 0)
      return size == 0 ? 0 : std::copysign(std::pow(10, (size - 1) * decades), signal);
    return std::copysign(
        size < slope * knee ? size / slope : std::pow((size + gain - 1) / gain, gamma), signal);
  }
};

inline constexpr Curve kLinear{};
// BT.1886 with a black level of zero.
inline constexpr Curve kBt1886{.gamma = 2.4};
// BT.709 Part 2, item 1.2
inline constexpr Curve kCameraCurve{.gamma = 1 / 0.45, .gain = 1.099, .knee = 0.018, .slope = 4.5};

// A television signal can be read as the light that a display shows, or the light that the camera
// saw.
enum class LightReference { display, scene };

constexpr bool is_high_dynamic_range(Transfer transfer) {
  return transfer == Transfer::pq || transfer == Transfer::hlg;
}

// True for the curves that are shown on the same screens without conversion.
constexpr bool is_standard_signal(Transfer transfer) {
  return !is_high_dynamic_range(transfer) && transfer != Transfer::linear &&
         transfer != Transfer::log100 && transfer != Transfer::log316;
}

// The curve that a tag names. PQ and HLG have none here.
constexpr std::optional<Curve> curve_of(Transfer transfer, LightReference light) {
  const auto television = [light](Curve camera) {
    return light == LightReference::scene ? camera : kBt1886;
  };
  switch (transfer) {
    case Transfer::linear:
      return kLinear;
    case Transfer::bt709:
    case Transfer::bt601:
    case Transfer::bt2020_10:
      return television(kCameraCurve);
    case Transfer::bt2020_12:
      return television({.gamma = 1 / 0.45, .gain = 1.0993, .knee = 0.0181, .slope = 4.5});
    case Transfer::smpte240m:
      return television({.gamma = 1 / 0.45, .gain = 1.1115, .knee = 0.0228, .slope = 4});
    case Transfer::srgb:
      return Curve{.gamma = 2.4, .gain = 1.055, .knee = 0.0031308, .slope = 12.92};
    case Transfer::gamma18:
      return Curve{.gamma = 1.8};
    case Transfer::gamma20:
      return Curve{.gamma = 2};
    case Transfer::gamma22:
      return Curve{.gamma = 2.2};
    case Transfer::gamma28:
      return Curve{.gamma = 2.8};
    case Transfer::adobe_rgb:
      return Curve{.gamma = 563.0 / 256};
    case Transfer::log100:
      return Curve{.decades = 2};
    case Transfer::log316:
      return Curve{.decades = 2.5};
    case Transfer::pq:
    case Transfer::hlg:
    case Transfer::unknown:
      break;
  }
  return std::nullopt;
}

}  // namespace itu
