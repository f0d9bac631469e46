// The base class of an element that changes the frame rate or the cadence of a stream. It numbers
// the input's fields, gives the output exact timestamps, and carries the captions across.
//
// A "slot" is the number of an output frame. Slot n starts n frame periods after origin().
#pragma once

#include <memory>

#include "elements/base/video_stream_element.hpp"
#include "elements/metas/captions.hpp"
#include "elements/metas/timecode.hpp"
#include "engine/cadence/field_clock.hpp"

namespace itu {

struct InputFrame {
  std::shared_ptr<GstBuffer> buffer;
  FieldNumber field = 0;  // The number of its first field.
  int fields = 2;         // Soft pull-down makes this three.
  Parity first = Parity::top;
  bool is_interlaced = false;  // The caps or the flags say so. The picture is not examined.
};

struct InputField {
  InputFrame frame;
  int index = 0;

  [[nodiscard]] GstBuffer* buffer() const { return frame.buffer.get(); }
  [[nodiscard]] FieldNumber number() const { return frame.field + index; }
  [[nodiscard]] Parity parity() const {
    return index % 2 == 0 ? frame.first : opposite(frame.first);
  }
};

class RateConverter : public VideoStreamElement {
 public:
  using VideoStreamElement::VideoStreamElement;

 protected:
  // Prepares for input(), and calls negotiate_output().
  virtual void configure_conversion() = 0;
  // Resets the state, because fields and slots count from zero again. The configuration stays.
  virtual void reset_conversion() {}
  virtual void convert_frame(InputFrame frame) = 0;
  // Emits all held frames. More may follow in the same count, perhaps after a jump in time.
  virtual void drain_conversion() {}
  // Returns false if the subclass reads the timestamps itself. Fields are then only counted,
  // and new caps do not restart the slots.
  [[nodiscard]] virtual bool needs_steady_rate() const { return true; }
  [[nodiscard]] virtual bool accepts_soft_pulldown() const { return false; }
  // Returns true if each frame stands alone. Otherwise a seek with a negative rate is refused. Any
  // thread may call this.
  [[nodiscard]] virtual bool plays_in_reverse() const { return false; }
  // Gets each output frame last of all, with its times and metas, and may replace it.
  virtual void finish_frame(Owned<GstBuffer>& /*frame*/) {}
  // Returns the time of slot zero, in nanoseconds.
  [[nodiscard]] virtual Rational origin() const { return clock_.value().origin(); }

  // configure_conversion() calls this if the count must restart although the rates are the same.
  void restart_after_configure() { configured_.reset(); }
  void handle_frame(Owned<GstBuffer> buffer) final;
  void drain_frames() final;
  void drain_and_restart() {
    drain_frames();
    flush_frames();
  }
  // Returns the slot after the last one that was emitted.
  [[nodiscard]] FrameNumber next_slot() const { return next_slot_; }
  [[nodiscard]] SourcePosition source_position(const InputField& field) const;

  // Call this once for each input frame, before emitting the frame that should carry its captions.
  void queue_captions(GstBuffer* frame);
  // True once any caption has been queued.
  [[nodiscard]] bool carries_captions() const { return captions_.has_seen_any(); }
  // Each call must have a higher slot than the last. `label` replaces the picture's timecode.
  // With `keeps_captions`, the picture's own captions stay, and must not have been queued.
  void emit(Owned<GstBuffer> picture, FrameNumber slot, const std::optional<Timecode>& label,
            bool keeps_captions = false);

  // Returns the buffer's timestamp from before a decoder clipped it to the start of the segment.
  [[nodiscard]] std::optional<Nanoseconds> unclipped_time_of(GstBuffer* buffer) const;
  bool handle_upstream_event(Owned<GstEvent> event) override;
  void stop() override;

 private:
  struct Output {
    Owned<GstBuffer> picture;
    FrameNumber slot = 0;
    std::optional<Timecode> label;
    bool keeps_captions = false;
  };

  void configure_video() final;
  void flush_frames() final;
  void check_timestamp(GstBuffer* buffer, std::optional<Nanoseconds> time);
  void push_output(Output output, CaptionAmount captions);

  std::optional<std::pair<Rational, Timing>> configured_;
  std::optional<FieldClock> clock_;
  // This is the stream time of field zero. It outlasts a seek, so that each picture gets the time
  // and the place in the cadence that it has when it is played from the start.
  std::optional<Rational> stream_origin_;
  FieldNumber unclocked_fields_ = 0;
  bool has_soft_pulldown_ = false;  // A field was repeated, so the flags give the field order.
  CaptionCarrier captions_;
  FrameNumber next_slot_ = 0;
  std::optional<FrameNumber> last_pushed_;
  bool is_draining_ = false;
  Output delayed_;  // Draining holds one frame back, to give all remaining captions to the last.
  Output last_output_;  // It is repeated if the stream ends while captions remain.
};

// Returns what to add to a stream time to get a timestamp.
Rational stream_time_offset(const GstSegment& segment);

// Returns the buffer's timestamp, or nothing if that is missing or beyond kMaxTime.
std::optional<Nanoseconds> time_of(GstBuffer* buffer);

}  // namespace itu
