// Judges one frame after another of a stream in one format.
#pragma once

#include "engine/verify/chain_model.hpp"
#include "engine/verify/reference_frame.hpp"
#include "engine/verify/sequence_checker.hpp"

namespace itu {

class Verifier {
 public:
  // `layout` is that of whole frames.
  Verifier(const Encoding& encoding, const GstVideoInfo& layout);

  struct Outcome {
    Verdict verdict;
    bool has_new_drop_or_repeat = false;  // a frame was dropped or repeated just now
  };

  Outcome verify_frame(const SourcePlanes& planes, const StatedScan& scan,
                       SequenceChecker& sequence_checker);

 private:
  void adopt(const chart::Origin& origin);
  void judge_levels(const ProbeView& view, Verdict& verdict);
  bool is_bit_exact(const SourcePlanes& planes, const StatedScan& scan, FrameNumber frame);

  GstVideoInfo layout_;
  SignalReader picture_;
  std::optional<ProbeView> view_;

  // For one origin.
  chart::Origin origin_;
  std::vector<Colours> truths_;
  std::size_t faithful_truths_ = 0;  // after those, one for tags that were only changed
  std::optional<ReferenceFrame> master_;
  std::vector<Flat> fitted_;
  Fit fit_;
};

}  // namespace itu
