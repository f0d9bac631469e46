// The base of an element that takes any number of buffers and gives any number. It owns the pads:
// queries, the order of events, draining and flushing.
#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "elements/base/element.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/wrappers/pads.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

class StreamElement : public Element {
 public:
  struct Instance {
    GstElement parent;
    StreamElement* state;
  };
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type();

  explicit StreamElement(GstElement* gst);

  // From any thread. The change takes effect between two buffers.
  void settings_changed() { new_settings_ = true; }

 protected:
  // These are called from any thread.

  // What the pad opposite `direction` would like, if that in `direction` has `caps`.
  virtual Owned<GstCaps> other_side(GstPadDirection /*direction*/, GstCaps* /*caps*/) {
    return Owned<GstCaps>{gst_caps_new_any()};
  }
  // More input, which is let in so that it can be told what is wrong with it.
  virtual Owned<GstCaps> tolerated(GstCaps* /*downstream*/) {
    return Owned<GstCaps>{gst_caps_new_empty()};
  }
  // If so, their layout must suit downstream too.
  [[nodiscard]] virtual bool passes_buffers_on() const { return true; }
  virtual bool answer(GstPad* pad, GstQuery* query);
  virtual bool send_upstream(Owned<GstEvent> event);

  // The rest run on the streaming thread, and may throw Error.

  // For new caps or settings, after drain(). Null caps mean that buffers came without any.
  virtual void configure(GstCaps* in) = 0;
  virtual void take(Owned<GstBuffer> buffer) = 0;
  // Sends on all that is held.
  virtual void drain() {}
  // What comes next has no relation to what came before.
  virtual void forget() {}
  virtual void stop() {}
  // Sees each serialized event but caps as it leaves, and may put another in its place.
  virtual void translate(Owned<GstEvent>& /*event*/) {}

  [[nodiscard]] GstPad* sink() const { return sink_; }
  [[nodiscard]] GstPad* source() const { return source_; }
  // The input's.
  [[nodiscard]] const GstSegment& segment() const { return segment_; }

  [[nodiscard]] Owned<GstCaps> downstream_caps() const;
  // Those of `ours` that downstream takes, in our order. Throws Error if there are none.
  [[nodiscard]] Owned<GstCaps> wanted_of(GstCaps* ours, std::string_view what,
                                         std::string_view cure) const;
  // Throws Error if downstream will not have them.
  void set_output(GstCaps* caps);
  bool downstream_takes_strides();
  // How long a picture is kept waiting, and how many input buffers that takes.
  void set_delay(Nanoseconds delay, int held);
  // Zeroed when it is first used.
  Owned<GstBuffer> new_buffer(std::size_t size) { return supply_.take(size); }
  void push(Owned<GstBuffer> buffer);
  // False once downstream takes no more, so that a long loop can end.
  [[nodiscard]] bool is_flowing() const { return flow_ == GST_FLOW_OK; }

 private:
  static void class_init(gpointer klass, gpointer data);

  GstFlowReturn chain(Owned<GstBuffer> buffer);
  bool take_event(Owned<GstEvent> event);
  bool reconfigure(Owned<GstCaps> caps);
  bool send_on(Owned<GstEvent> event);
  void answer_caps(GstPad* pad, GstQuery* query);
  void restart();

  GstPad* sink_;
  GstPad* source_;
  GstSegment segment_{};
  Owned<GstCaps> in_;
  bool is_configured_ = false;
  bool has_output_ = false;
  std::optional<bool> takes_strides_;
  std::vector<Owned<GstEvent>> waiting_;  // for the output's caps
  GstFlowReturn flow_ = GST_FLOW_OK;
  AlignedBufferPool supply_;
  int held_ = 0;
  std::atomic<Nanoseconds> delay_ = 0;
  std::atomic<bool> new_settings_ = false;
};

}  // namespace itu
