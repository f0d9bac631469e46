// Tests whether each bottom field shows the instant of its own top field, or that of another frame.
#include "engine/cadence/scan_detection.hpp"

namespace itu {

// Fields that are compared in the wrong order can look like whole frames, so both orders are tried.
FieldEvidence examine_fields(FieldComparer& comparer, const SourcePlanes& earlier,
                             const SourcePlanes& later) {
  constexpr double kMinEnergy = 16;
  constexpr double kMinCoherence = 0.25;
  const FieldMetrics top_first = comparer.compare(earlier, earlier, later, Parity::top);
  if (top_first.peak_energy < kMinEnergy || top_first.coherence < kMinCoherence) {
    return {FieldPairing::no_motion, 0, top_first};
  }
  const FieldMetrics bottom_first = comparer.compare(earlier, later, later, Parity::top);
  const double together = std::min(-top_first.bias, bottom_first.bias) / top_first.coherence;
  const double order = (top_first.bias + bottom_first.bias) / top_first.coherence;
  const FieldPairing pairing = together > 0.6    ? FieldPairing::whole_frames
                               : together > -0.6 ? FieldPairing::interlaced
                               : order > 0       ? FieldPairing::bottom_with_next_top
                                                 : FieldPairing::top_with_next_bottom;
  return {pairing, order, top_first};
}

ScanVotes::ScanVotes(std::span<const FieldPairing> votes) {
  const auto count = [&](FieldPairing kind) {
    return static_cast<int>(std::ranges::count(votes, kind));
  };
  moving = static_cast<int>(votes.size()) - count(FieldPairing::no_motion);
  if (moving == 0) return;
  for (const FieldPairing kind : {FieldPairing::whole_frames, FieldPairing::bottom_with_next_top,
                                  FieldPairing::top_with_next_bottom}) {
    verdict = kind;
    agreeing = count(kind);
    if (moving - agreeing <= moving / 8) return;
  }
  verdict = FieldPairing::interlaced;
  agreeing = moving - count(FieldPairing::whole_frames);
}

}  // namespace itu
