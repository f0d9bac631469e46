// A model of the matrix, range and swap faults that a chain can have, and the search for the model
// that best explains the measured colour patches.
#pragma once

#include "engine/verify/sampling.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

struct ChainModel {
  enum class Swap { none, red_and_blue, cb_and_cr };
  enum class Clamp { codes, rgb, components };

  // These two are equal if the chain has no matrix fault.
  Matrix coded_with = Matrix::bt709;
  Matrix read_with = Matrix::bt709;
  Swap swap = Swap::none;
  Matrix swap_matrix = Matrix::bt709;  // the matrix in which Cb and Cr are exchanged
  bool swaps_first = false;            // true if the swap comes before the matrix fault
  int squeezes = 0;  // surplus conversions from full to limited range; negative for the reverse
  bool squeezes_rgb = false;   // true if those conversions work on R'G'B', not on Y'CbCr
  Clamp clamp = Clamp::codes;  // what the chain clips; `codes` means only at the format's limits
};

struct ChainFit {
  ChainModel model;
  std::size_t candidate = 0;  // the index of the candidate that fits best
  double worst = 0;           // the largest error, in 8-bit limited-range codes
  double cost = 0;            // the RMS error in the same codes, with a penalty for each fault
};

using Colours = std::vector<Vector3<double>>;

// Each candidate is one possible list of the R'G'B' values that the patches should have. The fit
// assumes a fault only if that removes much of the error.
ChainFit fit_chain(const SignalReader& picture, std::span<const Colours> candidates,
                   std::span<const PatchLevels> patches);

// The error that an inexact converter or a codec may leave in a flat colour, in 8-bit codes.
inline constexpr double kPatchTolerance = 5;

// Adds the model's faults and the worst error. An error beyond `tolerance` is Fault::unexplained.
void report_fit(const ChainFit& fit, const SignalReader& picture, const Colours& expected,
                std::span<const PatchLevels> patches, double tolerance, Verdict& verdict);

}  // namespace itu
