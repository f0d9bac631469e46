// The part of a conversion that works on light, as a list of operations.
#pragma once

#include <string>
#include <vector>

#include "engine/convert/light/operations.hpp"

namespace itu {

// These are the primaries-mode, transfer-mode and tone-map properties.
enum class PrimariesMode { automatic, display, scene, none };
enum class TransferMode { automatic, convert };
enum class ToneMap { automatic, bt2446a, bt2446c, clip };

struct LightOptions {
  PrimariesMode primaries_mode = PrimariesMode::automatic;
  TransferMode transfer_mode = TransferMode::automatic;
  ToneMap tone_map = ToneMap::automatic;
  // Between HLG and PQ, HLG means the light that a display of this peak shows.
  Luminance hlg_peak = kNominalHlgPeak;
  // This is the brightest light of an HDR input. Zero means that it is not known.
  Luminance source_peak = 0;
  // A PQ output must stay below this. Zero means that it has no such bound.
  Luminance target_peak = 0;
};

// The operations in the order in which they run. An empty path leaves the signal as it is.
using LightPath = std::vector<LightOperation>;

// True if the primaries differ, and only broadcast practice keeps them from being converted.
bool relabels_primaries(Primaries from, Primaries to, PrimariesMode mode);

// Leaves out every operation that would change nothing.
LightPath plan_light_path(const Colorimetry& from, const Colorimetry& to,
                          const LightOptions& options);

// Plans the way from an HLG or PQ signal to display light.
LightPath plan_display_light(const Colorimetry& from);

// `range` is that of the input, whose codes a table of TableRange::code spans.
LightPath plan_table_path(const TableSettings& settings, Range range);

// Returns the path's first operation of one kind, or null.
template <class Operation>
const Operation* find_operation(const LightPath& path) {
  for (const LightOperation& operation : path) {
    if (const auto* found = std::get_if<Operation>(&operation)) return found;
  }
  return nullptr;
}

// For the debug log and for tests: "decode PQ, gamut matrix, encode PQ".
std::string to_string(const LightPath& path);

// Takes one colour along the path, in double precision.
Vector3<double> convert_colour(const LightPath& path, Vector3<double> rgb);

}  // namespace itu
