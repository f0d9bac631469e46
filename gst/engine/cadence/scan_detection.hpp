// Tells from the pictures whether the two fields of a frame show one instant.
#pragma once

#include <optional>
#include <span>

#include "engine/cadence/field_comparer.hpp"

namespace itu {

enum class FieldPairing {
  no_motion,
  whole_frames,
  interlaced,
  bottom_with_next_top,  // PsF, paired one field off
  top_with_next_bottom,
};

constexpr bool is_shifted(FieldPairing pairing) { return pairing > FieldPairing::interlaced; }

// What two successive frames show.
FieldPairing detect_pairing(FieldComparer& comparer, const SourcePlanes& earlier,
                            const SourcePlanes& later);

struct ScanVotes {
  explicit ScanVotes(std::span<const FieldPairing> votes);

  FieldPairing verdict = FieldPairing::no_motion;
  int moving = 0;    // votes of any other kind than no_motion
  int agreeing = 0;  // with the verdict; for interlace, those against whole frames
};

}  // namespace itu
