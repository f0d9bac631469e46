// The base class of a source whose buffers follow a grid of frame times. It wraps GstPushSrc, and
// handles exact timestamps, seeking, and the waiting of a live source for the clock.
#pragma once

#include <gst/base/gstpushsrc.h>

#include <atomic>
#include <optional>

#include "elements/base/element.hpp"
#include "elements/base/frame_scheduler.hpp"
#include "elements/base/properties.hpp"

namespace itu {

struct Pacing {
  bool is_live = false;
  bool align_to_clock = false;

  template <class Values>
  static void add_to(PropertyTable<Values>& table) {
    table
        .add_bool({"is-live", "Is live", "Paces frames on the pipeline's clock"}, &Values::is_live,
                  Access::before_start)
        .add_bool({"align-to-clock", "Align to clock",
                   "Puts live frames on the grid that starts at the clock's epoch"},
                  &Values::align_to_clock);
  }
};

class TimedSource : public Element {
 public:
  using Instance = ElementInstance<TimedSource, GstPushSrc, GstBaseSrcClass, gst_push_src_get_type>;
  static constexpr std::array kPads{GST_PAD_SRC};
  static GType parent_type();

  explicit TimedSource(GstElement* gst);

  // Any thread may call this. The change takes effect between two buffers.
  void settings_changed();

 protected:
  // Any thread may call these five.
  virtual Pacing pacing() = 0;
  virtual Owned<GstCaps> offered_caps() = 0;
  // Returns false to leave the query to GstBaseSrc.
  virtual bool handle_query(GstQuery* query);
  [[nodiscard]] virtual bool is_seekable() { return !(is_live() && pacing().align_to_clock); }
  // This is called when the application ends the stream, and before the element stops.
  virtual void on_ending() {}

  // The rest may throw Error. Apart from start() and stop(), they run on the streaming thread.

  // Copies the settings. Returns true if they need new caps.
  virtual bool load_settings() = 0;
  // Prepares for fixed caps from among `candidates`, calls set_frame_rate(), and returns the caps.
  virtual Owned<GstCaps> negotiate_output(GstCaps* candidates) = 0;
  // Applies settings that leave the caps as they are.
  virtual void apply_settings() = 0;
  virtual void choose_allocation(GstQuery* /*query*/) {}
  // Returns null if the element is flushing. The buffer gets the frame's times unless it has its
  // own.
  virtual Owned<GstBuffer> make_frame(const ScheduledFrame& frame) = 0;
  // A live source that makes its frames from an input returns its delay here. Each frame is then
  // made that long after its time, and not in advance.
  virtual std::optional<Nanoseconds> input_delay() { return std::nullopt; }
  [[nodiscard]] virtual bool has_ended() { return false; }
  virtual void start() {}
  virtual void stop() = 0;

  [[nodiscard]] GstBaseSrc* source() const { return GST_BASE_SRC(gst()); }
  [[nodiscard]] bool is_live() const { return gst_base_src_is_live(source()) != FALSE; }
  [[nodiscard]] Nanoseconds pipeline_latency() const { return latency_; }
  // The rate is zero for a single picture.
  void set_frame_rate(const Rational& rate);
  // Flushes downstream, and starts a new grid. Any thread but the streaming one may call this.
  void restart_at_present();

 private:
  static void class_init(GstBaseSrcClass* klass);
  static void install_negotiation(GstBaseSrcClass* klass);

  void rewind();
  bool negotiate();
  std::optional<ClockReading> read_clock(GstClock* clock, std::optional<Nanoseconds> delay);
  GstFlowReturn create(Owned<GstBuffer>& buffer);
  void report_gap(const ScheduledFrame& frame);
  // Returns false if the wait was interrupted.
  bool wait_for_clock(GstClock* clock, Nanoseconds until);
  void set_interrupted(bool interrupted);

  Synchronized<std::optional<Rational>> rate_;  // It is empty until the caps are set.
  std::atomic<bool> has_new_settings_ = true;
  FrameScheduler scheduler_;
  std::atomic<Nanoseconds> latency_ = 0;
  std::optional<Nanoseconds> pushed_at_;  // This is the clock time at which the last frame left.
  guint64 frames_made_ = 0;
  guint64 frames_skipped_ = 0;

  std::mutex wait_mutex_;
  GstClockID clock_id_ = nullptr;
  bool interrupted_ = false;
};

}  // namespace itu
