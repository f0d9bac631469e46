// What a chain can do to colours, and the search for the one that explains some patches.
#pragma once

#include "engine/verify/sampling.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

struct ChainModel {
  enum class Swap { none, red_and_blue, cb_and_cr };
  enum class Clamp { codes, rgb, components };

  // The same if there is no fault.
  Matrix coded_with = Matrix::bt709;
  Matrix read_with = Matrix::bt709;
  Swap swap = Swap::none;
  Matrix swap_matrix = Matrix::bt709;
  bool swaps_first = false;
  int squeezes = 0;  // negative for stretches
  bool squeezes_rgb = false;
  Clamp clamp = Clamp::codes;
};

struct Fit {
  ChainModel model;
  std::size_t truth = 0;  // which of those offered
  // Errors are in steps of 8-bit limited range.
  double worst = 0;
  double cost = 0;
};

using Colours = std::vector<Vector3<double>>;

// Each of `truths` is one account of the R'G'B' that the flats should have. A fault is only
// assumed if it takes away much of the error.
Fit fit_chain(const SignalReader& picture, std::span<const Colours> truths,
              std::span<const Flat> flats);

// What an inexact converter or a coder may leave in a flat colour.
inline constexpr double kTolerance = 5;

// Adds the model's faults and the worst error. What is left beyond `tolerance` is unexplained.
void report_fit(const Fit& fit, const SignalReader& picture, const Colours& truth,
                std::span<const Flat> flats, double tolerance, Verdict& verdict);

// Of a neutral flat.
double grey_level(const SignalReader& picture, const Flat& flat);

// `kept` is the share that is left of an excursion beyond black or white.
void report_clipping(double kept, std::string_view what, bool is_full_range, Verdict& verdict);

}  // namespace itu
