// The base of every element that takes one picture and gives one. It owns the GstBaseTransform
// glue: negotiation, changes of settings, buffer checks, pools and metas.
#pragma once

#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>

#include <atomic>
#include <optional>

#include "elements/base/element.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/video_caps.hpp"
#include "elements/settings/thread_settings.hpp"

namespace itu {

class Filter : public Element {
 public:
  struct Instance {
    GstBaseTransform parent;
    Filter* state;
  };
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type();

  explicit Filter(GstElement* gst);

  // From any thread. The change takes effect between two buffers.
  void settings_changed();

 protected:
  // In place, process() gets the same frame twice whenever the buffer allows it.
  enum class Work { pass_through, process, process_in_place };

  // These three answer queries, from any thread.

  // What the other pad can have if the pad in `direction` has `caps`.
  virtual Owned<GstCaps> other_side(GstPadDirection direction, GstCaps* caps, GstCaps* filter) = 0;
  virtual bool accepts(GstCaps* /*input*/) { return true; }
  // False to leave a query from upstream to GStreamer.
  virtual bool answer(GstQuery* /*query*/) { return false; }

  // The rest run on the streaming thread, and may throw Error.

  // Takes a copy of the settings, so that one negotiation sees one set of them.
  virtual void adopt_settings() = 0;
  // False if new settings are to wait for the caps that upstream will send for them.
  virtual bool adopts_settings_now() { return true; }
  virtual void check_input(const VideoCaps& /*in*/) {}
  // Fixed caps from among `candidates`.
  virtual Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) = 0;
  virtual Work configure(const VideoCaps& in, const VideoCaps& out) = 0;
  // Sees every input buffer, also when passing through, and may put a changed one in its place.
  virtual void inspect(Owned<GstBuffer>& /*buffer*/) {}
  // Sees each serialized event before it is sent on.
  virtual void notice(GstEvent* /*event*/) {}
  virtual void process(const MappedFrame& /*in*/, const MappedFrame& /*out*/) {}
  virtual void start() {}
  virtual void stop() {}

  [[nodiscard]] GstBaseTransform* transform() const { return GST_BASE_TRANSFORM(gst()); }
  [[nodiscard]] const VideoCaps& input() const { return in_.value(); }
  ThreadPool& workers() { return workers_; }

 private:
  static void class_init(gpointer klass, gpointer data);
  static void install_negotiation(GstBaseTransformClass* klass);
  static void install_allocation(GstBaseTransformClass* klass);
  static void install_streaming(GstBaseTransformClass* klass);

  bool take_caps(GstCaps* caps);
  void blame_downstream(GstCaps* caps);
  bool set_caps(GstCaps* in, GstCaps* out);
  bool renegotiate();
  GstFlowReturn admit(Owned<GstBuffer>& buffer);
  GstFlowReturn convert(GstBuffer* in, GstBuffer* out);

  std::optional<VideoCaps> in_;
  std::optional<VideoCaps> out_;
  std::atomic<bool> new_settings_ = false;
  bool stale_ = false;  // configure() has not yet seen the adopted settings
  Work work_ = Work::pass_through;
  OutputAllocation output_;
  ThreadPool workers_;
};

}  // namespace itu
