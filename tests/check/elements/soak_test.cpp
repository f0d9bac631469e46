// A week on air.
#include <fstream>

#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

long resident_kilobytes() {
  long pages = 0;
  std::ifstream{"/proc/self/statm"} >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE) / 1024;
}

struct Watch {
  guint64 frames = 0;
  GstClockTime end = 0;
  guint64 breaks = 0;
  long early_kilobytes = 0;
  support::Owned<GstBuffer> last;
};

void expect_exact_after(guint64 film_frames, const char* last_timecode, GstClockTime end) {
  Watch watch;
  support::TestPipeline playback{itu::formatted(
      "itutestsrc pattern=solid solid-color=110%,50%,0% num-buffers={} ! "
      "video/x-raw,format=UYVY,width=16,height=2,framerate=24000/1001,colorimetry=bt601 ! "
      "itupulldown ! video/x-raw,interlace-mode=progressive ! ituconvert ! "
      "video/x-raw,format=I422_10LE,colorimetry=bt709 ! itulegalize ! itumeter "
      "interval=86400000000000 name=meter",
      film_frames)};
  const auto count = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto& own = *static_cast<Watch*>(data);
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    own.breaks += own.frames > 0 && buffer->pts != own.end ? 1 : 0;
    own.end = buffer->pts + buffer->duration;
    own.last.reset(gst_buffer_ref(buffer));
    if (++own.frames == 100'000) own.early_kilobytes = resident_kilobytes();
    return GST_PAD_PROBE_DROP;
  };
  // The legalizer speaks of every frame, and an application would read the bus.
  const auto read = [](GstBus* /*bus*/, GstMessage* message, gpointer /*data*/) {
    if (!gst_message_has_name(message, "itulegalize")) return GST_BUS_PASS;
    gst_message_unref(message);
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(playback.bus().get(), read, nullptr, nullptr);
  // Until the first is pulled, only a few frames can pass.
  const support::Owned<GstElement> meter = playback.element("meter");
  gst_pad_add_probe(GST_PAD(meter->srcpads->data), GST_PAD_PROBE_TYPE_BUFFER, count, &watch,
                    nullptr);
  g_object_set(playback.element("sink").get(), "max-buffers", 0, "wait-on-eos", FALSE, nullptr);
  while (!playback.bus().await(GST_MESSAGE_EOS | GST_MESSAGE_ERROR))
    playback.bus().take(GST_MESSAGE_ELEMENT);

  EXPECT(watch.breaks == 0 && !playback.bus().has(GST_MESSAGE_ERROR));
  EXPECT_EQ(watch.end, end);
  EXPECT_EQ(support::timecode_of(watch.last.get()), last_timecode);
  const support::MessageFields summary = playback.bus().named("itumeter-summary").at(0);
  EXPECT_EQ(summary.text("verdict"), "pass");
  if (watch.early_kilobytes > 0) EXPECT_NEAR(resident_kilobytes(), watch.early_kilobytes, 1024);
}

// 14,515,200 film frames are 36,288,000 at 59.94: seven days of non-drop timecode.
TEST(slow, a_week_ends_on_time_with_flat_memory) {
  expect_exact_after(14'515'200, "23:59:59:59", 605'404'800 * GST_MSECOND);
}

TEST(elements, a_minute_ends_on_time) {
  expect_exact_after(1440, "00:00:59:59", 60'060 * GST_MSECOND);
}

}  // namespace
