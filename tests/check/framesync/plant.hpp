// Runs ituframesync on a test clock. The test plays the input, and the clock moves only when both
// sides have nothing to do, so every run is the same.
#pragma once

#include <gst/check/gsttestclock.h>

#include <functional>

#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace plant {

using namespace support;

inline constexpr gint64 kMs = 1'000'000;
inline constexpr gint64 kLatency = 120 * kMs;

// Frames of 576 lines in 8 bits pass through untouched, and carry their number as their offset.
inline std::string sd_caps(const std::string& timing = "framerate=50/1") {
  return caps("UYVY", 720, 576, timing + ",pixel-aspect-ratio=16/11,colorimetry=2:4:16:3");
}
inline constexpr const char* kSdInterlaced =
    "framerate=25/1,interlace-mode=interleaved,field-order=top-field-first";

class Plant : public Harness {
 public:
  explicit Plant(const std::string& properties, const std::string& in = sd_caps())
      : Harness{"ituframesync " + properties, "", "video/x-raw,format=UYVY"} {
    if (!in.empty()) set_input(in);
    gst_harness_play(gst_harness());
  }

  // Lets the clock run, and gives each output frame to `on_frame`.
  void run_until(gint64 time) {
    GstTestClock* clock = GST_TEST_CLOCK(clock_.get());
    for (;;) {
      gst_test_clock_wait_for_next_pending_id(clock, nullptr);
      while (const Owned<GstBuffer> frame{gst_harness_try_pull(gst_harness())})
        on_frame(frame.get());
      if (static_cast<gint64>(gst_test_clock_get_next_entry_time(clock)) > time) break;
      gst_test_clock_crank(clock);
    }
    if (time > now()) gst_test_clock_set_time(clock, time);
  }
  [[nodiscard]] gint64 now() const { return static_cast<gint64>(gst_clock_get_time(clock_.get())); }

  // Returns a frame that shares its pixels with all others, and has this number.
  Owned<GstBuffer> numbered(long number) {
    if (!pixels_ || gst_buffer_get_size(pixels_.get()) != input_info().size)
      pixels_ = blank_buffer(input_info().size, 100);
    Owned<GstBuffer> frame{gst_buffer_copy(pixels_.get())};
    gst_buffer_add_reference_timestamp_meta(frame.get(), reference_.get(), number, 0);
    return frame;
  }
  // Returns -1 for a frame that did not come from the input.
  static long number_of(GstBuffer* frame) {
    const GstReferenceTimestampMeta* meta = gst_buffer_get_reference_timestamp_meta(frame, nullptr);
    return meta != nullptr ? static_cast<long>(meta->timestamp) : -1;
  }

  void send(Owned<GstBuffer> frame, gint64 timestamp, gint64 arrival) {
    run_until(arrival);
    frame->pts = timestamp;
    EXPECT_EQ(gst_harness_push(gst_harness(), frame.release()), GST_FLOW_OK);
  }
  void send(long number, gint64 timestamp, gint64 arrival) {
    send(numbered(number), timestamp, arrival);
  }
  [[nodiscard]] long count(const char* property) const { return std::stol(get(property)); }

  std::vector<long> shown;
  std::function<void(GstBuffer*)> on_frame = [this](GstBuffer* frame) {
    shown.push_back(number_of(frame));
  };

 private:
  Owned<GstClock> clock_{GST_CLOCK(gst_harness_get_testclock(gst_harness()))};
  Owned<GstCaps> reference_{gst_caps_new_empty_simple("timestamp/x-test")};
  Owned<GstBuffer> pixels_;
};

}  // namespace plant
