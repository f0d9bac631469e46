// Listens for the pips of the lip-sync signal in every channel of one stream of a file.
#pragma once

#include "common/pipeline.hpp"
#include "engine/verify/pip_finder.hpp"
#include "file/write/sound_track.hpp"

namespace tool {

class PipListener {
 public:
  // `pad` gives the stream. The listener must outlive the run of the pipeline.
  PipListener(const Pipeline& pipeline, GstPad* pad);
  PipListener(const PipListener&) = delete;
  PipListener& operator=(const PipListener&) = delete;

  // Returns the pips of each channel, once the stream has ended.
  std::vector<std::vector<itu::SyncMark>> finish();

 private:
  void take_samples();

  itu::file::SoundTrack track_{itu::file::profiles()[0]};
  std::vector<itu::PipFinder> channels_;
};

}  // namespace tool
