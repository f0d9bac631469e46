// Detects from the pictures whether the two fields of a frame show the same instant (progressive or
// PsF) or different instants (interlaced).
#pragma once

#include <optional>
#include <span>

#include "engine/cadence/field_comparer.hpp"

namespace itu {

enum class FieldPairing {
  no_motion,
  whole_frames,
  interlaced,
  bottom_with_next_top,  // This and the next are PsF whose segments are paired one field off.
  top_with_next_bottom,
};

constexpr bool is_shifted(FieldPairing pairing) { return pairing > FieldPairing::interlaced; }

struct FieldEvidence {
  FieldPairing pairing = FieldPairing::no_motion;  // This is one vote for ScanVotes.
  // This is positive if the top field comes first, and negative if the bottom field does. Slow
  // motion gives about 2, fast motion less, and whole frames zero.
  double order = 0;
  FieldMetrics top_first;  // This describes the earlier frame's bottom field.
};

// Judges two successive frames.
FieldEvidence examine_fields(FieldComparer& comparer, const SourcePlanes& earlier,
                             const SourcePlanes& later);

// A pairing wins if at most an eighth of the moving votes disagree. If none wins, it is interlace.
struct ScanVotes {
  explicit ScanVotes(std::span<const FieldPairing> votes);

  FieldPairing verdict = FieldPairing::no_motion;
  int moving = 0;    // This counts all votes but no_motion.
  int agreeing = 0;  // These agree with the verdict. For interlace, that is all but whole_frames.
};

}  // namespace itu
