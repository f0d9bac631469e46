// Labels every frame from the timecode that a container or a bitstream has for some of them.
#pragma once

#include <gst/gst.h>

#include <optional>
#include <string>

#include "engine/standard/timecode.hpp"
#include "file/read/frame_timer.hpp"

namespace itu::file {

// The container's timecode outranks the bitstream's.
class TimecodeReader {
 public:
  TimecodeReader(const Stream& stream, Findings& findings) : stream_{stream}, findings_{findings} {}

  // DV has a label in every frame, which its decoder passes on only as side data of the packet.
  static void expose_dv_label(AVPacket& packet);

  // For every frame, in order.
  void follow(const TimedFrame& frame);
  // Adds the label of the frame that was followed last, if there is one.
  void label(GstBuffer* buffer, bool is_interlaced) const;
  // "container", "bitstream" or "none".
  [[nodiscard]] std::string source() const;

 private:
  // A frame whose label is known.
  struct Anchor {
    Rational label_rate;
    bool drops_frames = false;
    FrameNumber count = 0;
    Nanoseconds time = 0;
  };

  void start(const TimedFrame& frame);
  void follow_bitstream(const TimedFrame& frame);
  [[nodiscard]] std::optional<Anchor> anchor_for(Timecode label, const Rational& own_rate,
                                                 Nanoseconds time) const;
  [[nodiscard]] FrameNumber count_at(const Anchor& anchor, Nanoseconds time) const;

  const Stream& stream_;
  Findings& findings_;
  std::optional<Rational> rate_;  // of the frames; zero if it is variable
  std::optional<Anchor> anchor_;
  bool has_pulldown_ = false;
  bool is_containers_ = false;
  std::optional<Timecode> last_coded_;
  Nanoseconds time_ = 0;
};

}  // namespace itu::file
