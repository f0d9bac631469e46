// A file's sound, carried into a QuickTime file.
#pragma once

#include <optional>
#include <vector>

#include "common/pipeline.hpp"

namespace tool {

class SoundTrack {
 public:
  // Links a decoded stream to the muxer as PCM. Empty if it is not sound, or cannot be kept.
  static std::optional<SoundTrack> keep(GstPad* stream, GstElement* muxer);

  // What it is, and what had to be mended. For the end of the run.
  [[nodiscard]] std::string describe() const;

 private:
  int channels_ = 0;
  int rate_ = 0;
  Owned<GstElement> filler_;
};

}  // namespace tool
