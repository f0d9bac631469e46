// Gives every frame a timecode, by counting on from those that the container or bitstream states.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <string>

#include "engine/standard/timecode.hpp"
#include "file/read/video/frame_timer.hpp"

namespace itu::file {

// The container's timecode outranks the bitstream's.
class TimecodeReader {
 public:
  TimecodeReader(const Stream& stream, Reporter& reporter) : stream_{stream}, reporter_{reporter} {}

  // Copies DV's timecode into the packet's side data, because the decoder passes on only that.
  static void expose_dv_timecode(AVPacket& packet);

  // Call this for every frame, in order.
  void update(const TimedFrame& frame);
  // Adds the timecode of the frame that was last given to update(), if it has one.
  void add_meta(GstBuffer* buffer, bool is_interlaced) const;
  // Returns where the timecode comes from: "container", "bitstream" or "none".
  [[nodiscard]] std::string source() const;

 private:
  // A frame whose timecode is known. The others are counted from it.
  struct Anchor {
    Rational label_rate;
    bool drops_frames = false;
    FrameNumber count = 0;
    Nanoseconds time = 0;
  };

  void start(const TimedFrame& frame);
  void read_bitstream_timecode(const TimedFrame& frame);
  [[nodiscard]] std::optional<Anchor> anchor_for(Timecode label, const Rational& own_rate,
                                                 Nanoseconds time) const;
  [[nodiscard]] FrameNumber count_at(const Anchor& anchor, Nanoseconds time) const;

  const Stream& stream_;
  Reporter& reporter_;
  std::optional<Rational> rate_;  // of the frames; zero if it is variable
  std::optional<Anchor> anchor_;
  bool has_pulldown_ = false;
  bool is_from_container_ = false;
  std::optional<Timecode> last_coded_;
  Nanoseconds time_ = 0;
};

}  // namespace itu::file
