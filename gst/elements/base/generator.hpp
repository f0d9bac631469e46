// The base class of an element that makes pictures. It wraps GstPushSrc, and handles negotiation,
// pools, exact timestamps, seeking, and the waiting of a live source for the clock.
#pragma once

#include <gst/base/gstpushsrc.h>

#include <atomic>
#include <optional>

#include "elements/base/element.hpp"
#include "elements/base/frame_scheduler.hpp"
#include "elements/buffers/allocation.hpp"
#include "elements/caps/video_caps.hpp"

namespace itu {

struct Pacing {
  bool is_live = false;
  bool align_to_clock = false;
};

class Generator : public Element {
 public:
  using Instance = ElementInstance<Generator, GstPushSrc, GstBaseSrcClass, gst_push_src_get_type>;
  static constexpr std::array kPads{GST_PAD_SRC};
  static GType parent_type();

  explicit Generator(GstElement* gst);

  // Any thread may call this. The change takes effect between two buffers.
  void settings_changed();

 protected:
  // Any thread may call these two.
  virtual Pacing pacing() = 0;
  virtual Owned<GstCaps> offered_caps() = 0;

  // The rest may throw Error. Apart from stop(), they run on the streaming thread.

  // Copies the settings. Returns true if they need new caps.
  virtual bool load_settings() = 0;
  // Returns fixed caps from among `candidates`.
  virtual Owned<GstCaps> choose_output(GstCaps* candidates) = 0;
  virtual void configure(const VideoCaps& out) = 0;
  virtual Owned<GstBuffer> make_frame(const ScheduledFrame& frame) = 0;
  virtual void stop() = 0;

  [[nodiscard]] GstBaseSrc* source() const { return GST_BASE_SRC(gst()); }
  [[nodiscard]] const VideoCaps& output() const { return out_.value(); }
  [[nodiscard]] bool may_use_any_memory() const { return allocation_.takes_any_memory(); }
  // Returns a buffer from the negotiated pool, or null if the pool is flushing.
  Owned<GstBuffer> new_buffer();

 private:
  static void class_init(GstBaseSrcClass* klass);
  static void install_negotiation(GstBaseSrcClass* klass);

  [[nodiscard]] bool is_live() const { return gst_base_src_is_live(source()) != FALSE; }
  bool negotiate();
  bool handle_query(GstQuery* query);
  GstFlowReturn create(Owned<GstBuffer>& buffer);
  void report_gap(const ScheduledFrame& frame);
  // Returns false if the wait was interrupted.
  bool wait_for_clock(GstClock* clock, Nanoseconds until);
  void set_interrupted(bool interrupted);

  std::optional<VideoCaps> out_;
  std::atomic<bool> has_new_settings_ = true;
  OutputAllocation allocation_;
  FrameScheduler scheduler_;
  std::atomic<Nanoseconds> latency_ = 0;
  guint64 frames_made_ = 0;
  guint64 frames_skipped_ = 0;

  std::mutex wait_mutex_;
  GstClockID clock_id_ = nullptr;
  bool interrupted_ = false;
};

}  // namespace itu
