// The base class of an element that gives one picture for each that it takes. It wraps
// GstBaseTransform, and handles negotiation, changes of settings, buffer checks, pools and metas.
// By default the output has the caps of the input.
#pragma once

#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>

#include <atomic>
#include <optional>

#include "elements/base/element.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/video_caps.hpp"

namespace itu {

class Filter : public Element {
 public:
  using Instance =
      ElementInstance<Filter, GstBaseTransform, GstBaseTransformClass, gst_base_transform_get_type>;
  // With process_in_place, process() gets one frame as input and output if the buffer allows it.
  enum class Mode { pass_through, process, process_in_place };

  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type();
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return system_memory_caps(); }

  explicit Filter(GstElement* gst);

  // Any thread may call this. The change takes effect between two buffers.
  void settings_changed();

 protected:
  // These three answer queries, and any thread may call them.

  // Returns the caps that the other pad can have if the pad in `direction` has `caps`.
  virtual Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* caps,
                                        GstCaps* /*filter*/) {
    return Owned<GstCaps>{gst_caps_ref(caps)};
  }
  virtual bool accepts_input(GstCaps* /*input*/) { return true; }
  // Gets each query from upstream. Returning false leaves it to GStreamer.
  virtual bool handle_query(GstQuery* /*query*/) { return false; }

  // Says what the element cannot change and what can, for an error about downstream's caps.
  [[nodiscard]] virtual std::string_view limitation() const {
    return "This element changes neither size, rate nor scan: use ituscale or ituconform.";
  }

  // The rest may throw Error. Apart from start() and stop(), they run on the streaming thread.

  // Copies the settings, so that they cannot change during one negotiation.
  virtual void load_settings() = 0;
  // Returns false if new settings must wait until upstream sends caps that suit them.
  virtual bool can_load_settings_now() { return true; }
  virtual void check_input(const VideoCaps& /*in*/) {}
  // Returns fixed caps from among `candidates`.
  virtual Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* /*candidates*/) {
    return Owned<GstCaps>{gst_caps_ref(in.caps())};
  }
  virtual Mode configure(const VideoCaps& in, const VideoCaps& out) = 0;
  // Gets every input buffer, in any mode, and may replace it.
  virtual void handle_buffer(Owned<GstBuffer>& /*buffer*/) {}
  // Gets each serialized event before it goes downstream.
  virtual void handle_event(GstEvent* /*event*/) {}
  virtual void process(const MappedFrame& /*in*/, const MappedFrame& /*out*/) {}
  virtual void start() {}
  virtual void stop() {}

  [[nodiscard]] GstBaseTransform* transform() const { return GST_BASE_TRANSFORM(gst()); }
  [[nodiscard]] const VideoCaps& input() const { return in_.value(); }
  [[nodiscard]] const VideoCaps& output() const { return out_.value(); }
  [[nodiscard]] MappedFrame map_input(GstBuffer* buffer) const {
    return {buffer, input().info(), GST_MAP_READ};
  }

 private:
  static void class_init(GstBaseTransformClass* klass);
  static void install_negotiation(GstBaseTransformClass* klass);
  static void install_allocation(GstBaseTransformClass* klass);

  bool check_input_caps(GstCaps* caps);
  void report_downstream_conflict(GstCaps* caps);
  bool set_caps(GstCaps* in, GstCaps* out);
  bool renegotiate();
  GstFlowReturn prepare_input(Owned<GstBuffer>& buffer);
  Owned<GstBuffer> copy_if_layout_is_unusable(GstBuffer* buffer);
  GstFlowReturn process_buffer(GstBuffer* in, GstBuffer* out);

  std::optional<VideoCaps> in_;
  std::optional<VideoCaps> out_;
  std::atomic<bool> has_new_settings_ = false;
  bool needs_configure_ = false;  // configure() has not yet seen the loaded settings.
  Mode mode_ = Mode::pass_through;
  OutputAllocation allocation_;
  std::atomic<bool> has_offered_strides_ = false;
  DownstreamStrides strides_;
  GstPadChainFunction base_chain_ = GST_PAD_CHAINFUNC(transform()->sinkpad);
};

}  // namespace itu
