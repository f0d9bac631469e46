// Makes each output frame of ituframesync, from a new input frame, from the last one, or from black
// or bars. It keeps the timecode counting, and carries the captions over drops and repeats.
#pragma once

#include "elements/buffers/allocation.hpp"
#include "elements/cadence/buffer_deinterlacer.hpp"
#include "elements/metas/captions.hpp"

namespace itu {

enum class LossPicture { freeze, black, bars };

class OutputFrames {
 public:
  // With new caps, the last picture is forgotten.
  void configure(const VideoCaps& out);

  // Each of these three returns a writable buffer without timestamps.
  Owned<GstBuffer> show(Owned<GstBuffer> frame);
  // Returns null if there is no picture to repeat.
  Owned<GstBuffer> repeat();
  Owned<GstBuffer> fill(LossPicture picture);

  // Keeps the captions of a frame that is not shown, for the frames that follow.
  void keep_captions(const std::vector<CaptionPacket>& captions);
  // Counts the timecode on, over ticks that get no frame.
  void skip(FrameNumber ticks);

 private:
  Owned<GstBuffer> finish(Owned<GstBuffer> frame);
  Owned<GstBuffer> again(GstBuffer* picture);
  [[nodiscard]] Owned<GstBuffer> drawn(std::string_view pattern) const;

  std::optional<VideoCaps> out_;
  Owned<GstBuffer> last_;
  bool is_last_steady_ = false;  // Its two fields show the same instant.
  std::optional<BufferDeinterlacer> deinterlacer_;
  AlignedBufferPool pool_;
  Owned<GstBuffer> black_;
  Owned<GstBuffer> bars_;
  std::optional<RatedTimecode> next_label_;
  CaptionCarrier captions_;
};

}  // namespace itu
