#include "engine/cadence/scan_judge.hpp"

namespace itu {

// Fields in the wrong order of time can look like whole frames, so both orders are tried.
Pairing judge_frames(FieldComparer& comparer, const SourcePlanes& earlier,
                     const SourcePlanes& later) {
  constexpr double kLeastEnergy = 16;
  constexpr double kLeastCoherence = 0.25;
  const Likeness top_first = comparer.compare(earlier, earlier, later, Parity::top);
  if (top_first.peak < kLeastEnergy || top_first.coherence < kLeastCoherence) {
    return Pairing::no_motion;
  }
  const Likeness bottom_first = comparer.compare(earlier, later, later, Parity::top);
  const double together = std::min(-top_first.lean, bottom_first.lean) / top_first.coherence;
  if (together > 0.6) return Pairing::whole_frames;
  if (together > -0.6) return Pairing::interlaced;
  return -top_first.lean < bottom_first.lean ? Pairing::bottom_with_next_top
                                             : Pairing::top_with_next_bottom;
}

Ballot::Ballot(std::span<const Pairing> votes) {
  const auto count = [&](Pairing kind) {
    return static_cast<int>(std::ranges::count(votes, kind));
  };
  moving = static_cast<int>(votes.size()) - count(Pairing::no_motion);
  if (moving == 0) return;
  for (const Pairing kind :
       {Pairing::whole_frames, Pairing::bottom_with_next_top, Pairing::top_with_next_bottom}) {
    verdict = kind;
    agreeing = count(kind);
    if (moving - agreeing <= moving / 8) return;
  }
  verdict = Pairing::interlaced;
  agreeing = moving - count(Pairing::whole_frames);
}

}  // namespace itu
