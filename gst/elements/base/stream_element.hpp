// The base class of an element that takes any number of buffers and gives any number. It owns the
// two pads, and handles queries, the order of events, draining and flushing.
#pragma once

#include <atomic>
#include <deque>
#include <optional>
#include <vector>

#include "elements/base/element.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/wrappers/pads.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

class StreamElement : public Element {
 public:
  using Instance =
      ElementInstance<StreamElement, GstElement, GstElementClass, gst_element_get_type>;
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type();

  explicit StreamElement(GstElement* gst);

  // Any thread may call this. The change takes effect between two buffers.
  void settings_changed() { has_new_settings_ = true; }

 protected:
  // Any thread may call these five.

  // Returns the caps that the other pad prefers if the pad in `direction` has `caps`.
  virtual Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* /*caps*/) {
    return Owned<GstCaps>{gst_caps_new_any()};
  }
  // Returns further input caps, which are let in only so that an error can say what is wrong.
  virtual Owned<GstCaps> fallback_input_caps(GstCaps* /*downstream*/) {
    return Owned<GstCaps>{gst_caps_new_empty()};
  }
  // If input buffers go downstream as they are, their strides must suit downstream too.
  [[nodiscard]] virtual bool forwards_input_buffers() const { return true; }
  virtual bool handle_query(GstPad* pad, GstQuery* query);
  virtual bool handle_upstream_event(Owned<GstEvent> event);

  // The rest may throw Error. They run on the streaming thread, or while that is stopped.

  // This follows drain() when caps or settings change. `in` is null if buffers came without caps.
  virtual void configure(GstCaps* in) = 0;
  virtual void handle_buffer(Owned<GstBuffer> buffer) = 0;
  // Pushes everything that the element still holds.
  virtual void drain() {}
  // Drops everything that the element holds, because the next buffer does not follow the last.
  virtual void flush() {}
  virtual void stop() {}
  // Gets each outgoing serialized event except caps, and may return a new one to replace it.
  virtual Owned<GstEvent> rewrite_event(GstEvent* /*event*/) { return nullptr; }

  // Only an element that changes the speed gives another time than it gets.
  [[nodiscard]] virtual Nanoseconds output_time_of(Nanoseconds input_time) const {
    return input_time;
  }

  // During drain(), this says what ends the run of buffers. It is GST_EVENT_CAPS also for new
  // settings.
  [[nodiscard]] GstEventType drain_cause() const { return drain_cause_; }
  [[nodiscard]] GstPad* sink() const { return sink_; }
  [[nodiscard]] GstPad* source() const { return source_; }
  // This is the segment of the input.
  [[nodiscard]] const GstSegment& segment() const { return segment_; }

  [[nodiscard]] Owned<GstCaps> downstream_caps() const;
  // Returns those of `ours` that downstream takes, in our order. If there are none it throws Error,
  // with a message that calls them `what` and ends with `advice`.
  [[nodiscard]] Owned<GstCaps> intersect_with_downstream(GstCaps* ours, std::string_view what,
                                                         std::string_view advice) const;
  // Throws Error if downstream refuses the caps.
  void set_output_caps(GstCaps* caps);
  bool downstream_takes_strides() { return strides_.are_free(source_); }
  // States how long a picture waits in the element, and how many input buffers are held for that.
  void set_latency(Nanoseconds latency, int held_buffers);
  // Returns a buffer from our own pool. Its memory is zero only on its first use.
  Owned<GstBuffer> new_buffer(std::size_t size) { return pool_.take(size); }
  void push(Owned<GstBuffer> buffer);
  // Becomes false when downstream takes no more buffers, so that a long loop can end early.
  [[nodiscard]] bool is_flowing() const { return flow_ == GST_FLOW_OK; }

 private:
  static void class_init(GstElementClass* klass);

  GstFlowReturn chain(Owned<GstBuffer> buffer);
  bool handle_downstream_event(Owned<GstEvent> event);
  bool reconfigure(Owned<GstCaps> caps);
  void drain_for(GstEventType cause);
  void forward_held_events(GstClockTime until);
  bool handle_flush_stop(Owned<GstEvent> event);
  bool forward_event(Owned<GstEvent> event);
  void handle_caps_query(GstPad* pad, GstQuery* query);
  void reset();

  GstPad* sink_;
  GstPad* source_;
  GstSegment segment_{};
  Owned<GstCaps> in_;
  bool is_configured_ = false;
  bool has_output_ = false;
  DownstreamStrides strides_;
  std::vector<Owned<GstEvent>> pending_events_;  // They wait until the output has caps.
  // An event waits here until the frames that came before it have gone out. Times are the output's.
  struct HeldEvent {
    GstClockTime time;
    Owned<GstEvent> event;
  };
  std::deque<HeldEvent> held_events_;
  GstClockTime input_end_ = 0;
  GstClockTime output_end_ = 0;
  GstEventType drain_cause_ = GST_EVENT_CAPS;
  GstFlowReturn flow_ = GST_FLOW_OK;
  AlignedBufferPool pool_;
  int held_buffers_ = 0;
  std::atomic<Nanoseconds> latency_ = 0;
  std::atomic<bool> has_new_settings_ = false;
};

}  // namespace itu
