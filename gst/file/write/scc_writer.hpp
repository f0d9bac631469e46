// Writes the CEA-608 captions of field 1 as a Scenarist file, for a movie that cannot hold them.
#pragma once

#include <fstream>

#include "engine/cadence/timecode_mapper.hpp"
#include "engine/sdi/ancillary/cdp.hpp"
#include "file/unfinished_file.hpp"

namespace itu::file {

// Every function throws WriteError. If finish() is never called, no file remains.
class SccWriter {
 public:
  // `first` is the timecode of the movie's first picture.
  SccWriter(const std::filesystem::path& name, const std::optional<RatedTimecode>& first);

  // `time` counts from the first picture.
  void write(const Triplet& pair, Nanoseconds time);
  void finish();

 private:
  UnfinishedFile file_;
  std::ofstream text_{file_.path()};
  TimecodeCounter counter_;
  FrameNumber first_count_;
  FrameNumber next_frame_ = -1;  // A pair for this frame would continue the current line.
  Triplet last_pair_{};
};

}  // namespace itu::file
