// Between time and bytes, in a file of frames of one size.
#pragma once

#include "elements/wrappers/owned.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

struct DumpIndex {
  std::int64_t first_offset = 0;  // of frame zero, perhaps before the file's start
  std::int64_t frame_bytes = 1;
  Timeline timeline;

  [[nodiscard]] FrameNumber frame_near(std::int64_t offset) const;

  // The seek in bytes for one in time. Null if there is none.
  [[nodiscard]] Owned<GstEvent> in_bytes(GstEvent* event) const;
  [[nodiscard]] GstSegment in_time(const GstSegment& bytes) const;

  // Queries in time for the duration and for seeking, from what the pad's peer says of bytes.
  bool answer(GstQuery* query, GstPad* sink) const;
};

}  // namespace itu
