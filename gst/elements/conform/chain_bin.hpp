// The base of a bin that holds one chain of elements, and replaces it between two buffers.
#pragma once

#include <array>
#include <atomic>
#include <optional>
#include <vector>

#include "elements/base/element.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu {

class ChainBin : public Element {
 public:
  struct Instance {
    GstBin parent;
    ChainBin* state;
  };
  static constexpr std::array kPads{GST_PAD_SINK, GST_PAD_SRC};
  static GType parent_type();

  explicit ChainBin(GstElement* gst);

  // From any thread. The change takes effect between two buffers.
  void settings_changed() { is_stale_ = true; }

 protected:
  // From any thread.
  virtual Owned<GstCaps> offered_caps() = 0;

  // The rest run on the streaming thread, and may throw Error.

  // The old chain has been drained.
  virtual std::vector<Owned<GstElement>> plan(GstCaps* in) = 0;
  // True if this buffer calls for a new plan.
  virtual bool upsets_plan(GstBuffer* buffer) = 0;
  virtual void before_buffer() = 0;
  virtual void stop() = 0;

  [[nodiscard]] GstPad* source() const { return source_; }
  // Of the last output in this segment.
  [[nodiscard]] std::optional<Nanoseconds> end_time() const { return end_time_; }

 private:
  static void class_init(gpointer klass, gpointer data);
  static GstPadProbeReturn on_output(GstPad* pad, GstPadProbeInfo* info, gpointer data);

  GstFlowReturn chain(GstBuffer* buffer);
  bool answer(GstPad* pad, GstQuery* query);
  bool replan(Owned<GstCaps> caps);
  void install(std::vector<Owned<GstElement>> elements);
  void install_placeholder();

  GstPad* sink_;
  GstPad* source_;
  std::vector<Owned<GstElement>> elements_;
  Owned<GstCaps> in_;
  std::optional<Nanoseconds> end_time_;
  bool is_planned_ = false;
  bool is_draining_ = false;
  std::atomic<bool> is_stale_ = false;
};

}  // namespace itu
