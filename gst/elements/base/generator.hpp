// The base of an element that makes pictures. It owns the GstBaseSrc glue: negotiation, pools,
// exact times, seeking, and pacing on the clock.
#pragma once

#include <gst/base/gstpushsrc.h>

#include <atomic>
#include <optional>

#include "elements/base/element.hpp"
#include "elements/base/schedule.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/caps/video_caps.hpp"

namespace itu {

struct Pacing {
  bool is_live = false;
  bool align_to_clock = false;
};

class Generator : public Element {
 public:
  struct Instance {
    GstPushSrc parent;
    Generator* state;
  };
  static constexpr std::array kPads{GST_PAD_SRC};
  static GType parent_type();

  explicit Generator(GstElement* gst);

  // From any thread. The change takes effect between two buffers.
  void settings_changed();

 protected:
  // These two are called from any thread.
  virtual Pacing pacing() = 0;
  virtual Owned<GstCaps> offered_caps() = 0;

  // The rest run on the streaming thread, and may throw Error.

  // Takes a copy of the settings. True if they call for other caps.
  virtual bool adopt_settings() = 0;
  // Fixed caps from among `candidates`.
  virtual Owned<GstCaps> choose_output(GstCaps* candidates) = 0;
  virtual void configure(const VideoCaps& out) = 0;
  virtual Owned<GstBuffer> produce(const Slot& slot) = 0;
  virtual void stop() = 0;

  [[nodiscard]] GstBaseSrc* source() const { return GST_BASE_SRC(gst()); }
  [[nodiscard]] const VideoCaps& output() const { return out_.value(); }
  [[nodiscard]] bool may_use_any_memory() const { return policy_.takes_any_memory(); }
  // From the pool. Null if that is flushing.
  Owned<GstBuffer> new_buffer();

 private:
  static void class_init(gpointer klass, gpointer data);
  static void install_negotiation(GstBaseSrcClass* klass);
  static void install_streaming(GstBaseSrcClass* klass);

  [[nodiscard]] bool is_live() const { return gst_base_src_is_live(source()) != FALSE; }
  bool negotiate();
  bool answer(GstQuery* query);
  GstFlowReturn create(Owned<GstBuffer>& buffer);
  void report_gap(const Slot& slot);
  // False if it was interrupted.
  bool wait(GstClock* clock, Nanoseconds until);
  void set_interrupted(bool interrupted);

  std::optional<VideoCaps> out_;
  std::atomic<bool> new_settings_ = true;
  OutputAllocation policy_;
  Schedule schedule_;
  std::atomic<Nanoseconds> latency_ = 0;
  guint64 made_ = 0;
  guint64 skipped_ = 0;

  std::mutex wait_mutex_;
  GstClockID waiting_ = nullptr;
  bool interrupted_ = false;
};

}  // namespace itu
