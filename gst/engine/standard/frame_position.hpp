// The position of a frame in its stream, as messages and reports give it.
#pragma once

#include "engine/base/record.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

struct FramePosition {
  FrameNumber frame = 0;  // The first frame is number zero.
  Nanoseconds running_time = 0;
  std::string timecode;

  [[nodiscard]] Record record() const {
    return {{"frame", as_count(frame)},
            {"running-time", as_count(running_time)},
            {"timecode", timecode}};
  }
};

}  // namespace itu
