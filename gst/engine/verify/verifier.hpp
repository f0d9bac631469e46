// The entry point of verification. It looks for the test chart or colour bars in each frame of a
// stream with one format, and runs every check on them.
#pragma once

#include "engine/verify/colour_readings.hpp"
#include "engine/verify/lip_sync.hpp"
#include "engine/verify/reference_frame.hpp"
#include "engine/verify/sequence_checker.hpp"

namespace itu {

class Verifier {
 public:
  // `layout` describes whole frames, even if the stream carries single fields.
  Verifier(const Encoding& encoding, const GstVideoInfo& layout);

  struct Outcome {
    Verdict verdict;
    bool has_new_drop_or_repeat = false;  // a frame was dropped or repeated just now
    std::optional<sync::Stamp> sync_stamp{};
  };

  Outcome verify_frame(const SourcePlanes& planes, const StatedScan& scan,
                       SequenceChecker& sequence_checker);

 private:
  void set_origin(const chart::Origin& origin);
  void check_levels(const TestChartView& view, Verdict& verdict);
  bool is_bit_exact(const SourcePlanes& planes, const StatedScan& scan, FrameNumber frame);

  GstVideoInfo layout_;
  SignalReader picture_;
  std::optional<TestChartView> view_;

  // The rest is valid for this origin, and is made again when the origin changes.
  chart::Origin origin_;
  ColourReadings readings_;
  std::optional<ReferenceFrame> reference_;
  std::vector<PatchLevels> fitted_;  // the patches that fit_ was made for
  ChainFit fit_;
};

}  // namespace itu
