// A rig for elements that take any number of frames and give any number.
#pragma once

#include "support/harness.hpp"

namespace support {

using Buffers = std::vector<Owned<GstBuffer>>;
using Pictures = std::vector<reference::Picture>;

class StreamHarness : public Harness {
 public:
  using Harness::Harness;

  // The next frame, with its exact time at the input's rate. It is not yet sent.
  Owned<GstBuffer> next(const reference::Picture& picture, unsigned flags = 0);
  Owned<GstBuffer> next(Owned<GstBuffer> buffer);
  void skip(int frames) { frames_ += frames; }

  void feed(const Owned<GstBuffer>& buffer) const;
  void feed(const Pictures& pictures, unsigned flags = 0);
  // Flushes, and starts a new segment at time zero.
  void flush();

  // What has come out since the last call.
  [[nodiscard]] Buffers take() const;
  // The same, after ending the stream. Throws if the bus has an error.
  Buffers finish();
  Pictures run(const Pictures& pictures, unsigned flags = 0);
  [[nodiscard]] Pictures pictures_of(const Buffers& buffers) const;

 private:
  int frames_ = 0;
};

// Rounded down, in nanoseconds.
GstClockTime frame_time(guint64 frame, int rate_n, int rate_d);

// Each starts where the last ended, at its exact time after `start`.
bool has_contiguous_timestamps(const Buffers& buffers, int rate_n, int rate_d,
                               GstClockTime start = 0);

bool shares_memory(GstBuffer* a, GstBuffer* b);

// `label` is as GStreamer prints it.
void add_timecode(GstBuffer* buffer, const std::string& label, int rate_n, int rate_d);

}  // namespace support
