// A harness for elements that may give a different number of frames than they take.
#pragma once

#include "support/harness.hpp"

namespace support {

using Buffers = std::vector<Owned<GstBuffer>>;
using Pictures = std::vector<reference::Picture>;

class StreamHarness : public Harness {
 public:
  using Harness::Harness;

  // Makes the next frame, with its exact timestamp at the input's rate. feed() pushes it.
  Owned<GstBuffer> next(const reference::Picture& picture, unsigned flags = 0);
  Owned<GstBuffer> next(Owned<GstBuffer> buffer);
  void skip(int frames) { frames_ += frames; }

  void feed(const Owned<GstBuffer>& buffer) const;
  void feed(const Pictures& pictures, unsigned flags = 0);
  // Flushes, and starts a new segment at time zero.
  void flush();

  // Returns the buffers that have come out since the last call.
  [[nodiscard]] Buffers take() const;
  // Ends the stream, and then calls take(). Throws if the bus has an error.
  Buffers finish();
  // Feeds the pictures, ends the stream, and returns every picture that came out.
  Pictures run(const Pictures& pictures, unsigned flags = 0);
  [[nodiscard]] Pictures pictures_of(const Buffers& buffers) const;

 private:
  int frames_ = 0;
};

// Returns the start of a frame in nanoseconds, rounded down.
GstClockTime frame_time(guint64 frame, int rate_n, int rate_d);

// Returns true if there are buffers, and each starts and ends at its exact time after `start`.
bool has_contiguous_timestamps(const Buffers& buffers, int rate_n, int rate_d,
                               GstClockTime start = 0);

bool shares_memory(GstBuffer* a, GstBuffer* b);

// `label` is like "10:00:00:00", with a semicolon as the last separator for drop-frame.
void add_timecode(GstBuffer* buffer, const std::string& label, int rate_n, int rate_d);

}  // namespace support
