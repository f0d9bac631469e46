// Converts between time and bytes in a dump, which is a file of raster frames of one size.
#pragma once

#include "elements/wrappers/owned.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

struct DumpIndex {
  std::int64_t first_offset = 0;  // The byte at which frame zero starts. It may be negative.
  std::int64_t frame_bytes = 1;
  Timeline timeline;

  [[nodiscard]] FrameNumber nearest_frame(std::int64_t offset) const;

  // Returns null unless `event` is a forward seek in time with a given start.
  [[nodiscard]] Owned<GstEvent> to_byte_seek(GstEvent* event) const;
  [[nodiscard]] GstSegment to_time_segment(const GstSegment& bytes) const;

  // Answers duration and seeking queries in time, by asking the peer of `sink` in bytes.
  bool handle_query(GstQuery* query, GstPad* sink) const;
};

}  // namespace itu
