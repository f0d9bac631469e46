// Legalizes buffers and posts the `itulegalize` messages, for itulegalize and ituconform. The rules
// are in engine/levels/legalizer.hpp.
#pragma once

#include "elements/base/position_tracker.hpp"
#include "elements/levels/level_setup.hpp"
#include "engine/levels/legalizer.hpp"

namespace itu {

struct LegalizeValues : LevelSettings {
  // On one core, the worst pictures take longer than a frame of 1080p50.
  LegalizeValues() { n_threads = 0; }

  double knee = 0;
};

class FrameLegalizer {
 public:
  explicit FrameLegalizer(Element& element) : element_{element} {}

  void configure(const VideoCaps& caps, const LegalizeValues& values);
  // A buffer that needs no change is left as it is.
  void legalize(Owned<GstBuffer>& buffer, const VideoCaps& caps, const GstSegment& segment);
  // Tells the user what has been changed since the start, if anything.
  void summarize();
  void stop();

 private:
  // This state lasts from start to stop.
  struct Run {
    PositionTracker positions;
    LegalizerChanges changes;
    FrameNumber buffers = 0;
    FrameNumber changed = 0;
  };

  Element& element_;
  bool highlights_ = false;
  LevelSetup setup_;
  std::map<PictureStructure, Legalizer> legalizers_;
  Run run_;
};

}  // namespace itu
