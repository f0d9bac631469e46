// The Recommendations' formulas for one pixel, written step by step as they are printed.
#pragma once

#include <array>
#include <string>

#include "reference/fraction.hpp"

namespace reference {

// The four numbers of GStreamer's colorimetry field. The default is bt709.
struct Colour {
  int range = 2;
  int matrix = 3;
  int transfer = 5;
  int primaries = 1;

  [[nodiscard]] bool is_full() const { return range == 1; }
  [[nodiscard]] bool is_rgb() const { return matrix == 1; }
  [[nodiscard]] std::string field() const;
};

inline constexpr int kFull = 1, kLimited = 2;
inline constexpr int kRgb = 1, kFcc = 2, kMatrix709 = 3, kMatrix601 = 4, kMatrix240 = 5,
                     kMatrix2020 = 6;

inline constexpr int kPq = 14, kHlg = 15;
inline constexpr int kPrimaries2020 = 7;
inline constexpr Colour kHlgColour{kLimited, kMatrix2020, kHlg, kPrimaries2020};
inline constexpr Colour kPqColour{kLimited, kMatrix2020, kPq, kPrimaries2020};

template <class T>
using Triple = std::array<T, 3>;

// These are the luma coefficients Kr and Kb.
struct Weights {
  Fraction red;
  Fraction blue;
};
Weights weights(int matrix);

// T is Fraction or double. R'G'B' runs from 0 to 1. Codes are neither rounded nor clipped.
template <class T>
Triple<T> codes_to_rgb(Triple<T> codes, const Colour& colour, int depth) {
  const T step = T(1 << (depth - 8));
  Triple<T> e;
  for (int c = 0; c < 3; ++c) {
    const bool chroma = c > 0 && !colour.is_rgb();
    if (colour.is_full()) {
      e[c] = (codes[c] - T(chroma ? 1 << (depth - 1) : 0)) / T((1 << depth) - 1);
    } else {
      e[c] = chroma ? (codes[c] / step - T(128)) / T(224) : (codes[c] / step - T(16)) / T(219);
    }
  }
  if (colour.is_rgb()) return e;
  const T kr = T(weights(colour.matrix).red);
  const T kb = T(weights(colour.matrix).blue);
  const T red = e[0] + T(2) * (T(1) - kr) * e[2];
  const T blue = e[0] + T(2) * (T(1) - kb) * e[1];
  return {red, (e[0] - kr * red - kb * blue) / (T(1) - kr - kb), blue};
}

template <class T>
Triple<T> rgb_to_codes(Triple<T> rgb, const Colour& colour, int depth) {
  Triple<T> e = rgb;
  if (!colour.is_rgb()) {
    const T kr = T(weights(colour.matrix).red);
    const T kb = T(weights(colour.matrix).blue);
    const T luma = kr * rgb[0] + (T(1) - kr - kb) * rgb[1] + kb * rgb[2];
    e = {luma, (rgb[2] - luma) / (T(2) * (T(1) - kb)), (rgb[0] - luma) / (T(2) * (T(1) - kr))};
  }
  for (int c = 0; c < 3; ++c) {
    const bool chroma = c > 0 && !colour.is_rgb();
    if (colour.is_full()) {
      e[c] = T((1 << depth) - 1) * e[c] + T(chroma ? 1 << (depth - 1) : 0);
    } else {
      e[c] = (chroma ? T(224) * e[c] + T(128) : T(219) * e[c] + T(16)) * T(1 << (depth - 8));
    }
  }
  return e;
}

// In limited range, this excludes the codes that the interface reserves for timing.
int clip_to_video_data(BigInt code, const Colour& colour, int depth);

// The exact formula of one output component, over a common denominator so that it is quick to use:
// code = floor((gains . input + constant) / bottom).
struct AffineRow {
  Triple<BigInt> gains{};
  BigInt constant = 0;  // It includes the half that rounds to nearest.
  BigInt bottom = 1;
};
Triple<AffineRow> exact_rows(const Colour& in, int in_depth, const Colour& out, int out_depth);

enum class Light { display, scene };

// These take one SDR channel between its signal and linear light.
double to_light(double signal, int transfer, Light light);
double to_signal(double amount, int transfer, Light light);

// Returns the share of each primary in luminance.
Triple<double> luminance_shares(int primaries);

// Converts linear light from one set of primaries to another.
class PrimariesConversion {
 public:
  PrimariesConversion(int from, int to);
  Triple<double> operator()(const Triple<double>& light) const;
  [[nodiscard]] bool narrows() const;

 private:
  Triple<Triple<double>> columns_{};
};

// Converts SDR R'G'B' from the curve and primaries of `in` to those of `out`, through linear light.
class LightConversion {
 public:
  LightConversion(const Colour& in, const Colour& out, Light light);
  Triple<double> operator()(const Triple<double>& rgb) const;

 private:
  int in_transfer_;
  int out_transfer_;
  Light light_;
  PrimariesConversion primaries_;
  bool clips_;
};

}  // namespace reference
