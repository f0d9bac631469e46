// The base of an element that changes a stream's frame rate or cadence. It counts the input's
// fields, tiles the output's time, and carries the captions.
#pragma once

#include <memory>

#include "elements/base/video_stream_element.hpp"
#include "elements/metas/captions.hpp"
#include "elements/metas/timecode.hpp"
#include "engine/cadence/field_clock.hpp"

namespace itu {

struct Frame {
  std::shared_ptr<GstBuffer> buffer;
  FieldNumber field = 0;  // its first, from the start of the count
  int fields = 2;         // three with soft pull-down
  Parity first = Parity::top;
  bool is_interlaced = false;  // by its caps and flags
};

struct Field {
  Frame frame;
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
  // Calls offer().
  virtual void plan() = 0;
  // Fields and slots count from zero again. The plan stays.
  virtual void start_over() = 0;
  virtual void take_counted(Frame frame) = 0;
  // Emits what it holds. More frames may follow in the same count, perhaps after a jump.
  virtual void finish() {}
  // False if the element reads the input's times itself; each frame then counts two fields.
  [[nodiscard]] virtual bool needs_steady_rate() const { return true; }
  [[nodiscard]] virtual bool repeats_fields() const { return false; }
  // The time of slot zero, in nanoseconds.
  [[nodiscard]] virtual Rational origin() const { return clock_.value().origin(); }

  // For a plan that does not go on from the last.
  void count_again() { planned_.reset(); }
  // Drains, and counts from the next frame.
  void start_again() {
    drain_frames();
    forget_frames();
  }
  // One more than the last slot that was emitted.
  [[nodiscard]] FrameNumber next_slot() const { return next_slot_; }
  [[nodiscard]] SourcePosition provenance(const Field& field) const;

  // To be called once for each input frame, before the output that is to carry them.
  void take_captions(GstBuffer* frame);
  // Slots rise, and each is one frame long.
  void emit(Owned<GstBuffer> picture, FrameNumber slot, const std::optional<Timecode>& label,
            CaptionAmount captions = CaptionAmount::share);

 private:
  struct Output {
    Owned<GstBuffer> picture;
    FrameNumber slot = 0;
    std::optional<Timecode> label;
  };

  void set_up() final;
  void take_frame(Owned<GstBuffer> buffer) final;
  void drain_frames() final;
  void forget_frames() final;
  void follow_time(GstBuffer* buffer, std::optional<Nanoseconds> time);
  void release(Output output, CaptionAmount captions);

  std::optional<std::pair<Rational, Timing>> planned_;
  std::optional<FieldClock> clock_;
  FieldNumber unclocked_fields_ = 0;
  bool is_soft_ = false;  // some buffer has repeated a field, so flags give the order
  CaptionCarrier captions_;
  FrameNumber next_slot_ = 0;
  std::optional<FrameNumber> last_released_;
  bool is_draining_ = false;
  Output delayed_;  // while draining, until it is known to be the last
  Output spare_;    // to repeat, if the stream ends with captions left over
};

std::optional<Nanoseconds> time_of(GstBuffer* buffer);

}  // namespace itu
