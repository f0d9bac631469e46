// Runs a chain for up to a week of stream time, and tests that time does not drift nor memory grow.
#include <fstream>

#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using namespace support;

long resident_kilobytes() {
  long pages = 0;
  std::ifstream{"/proc/self/statm"} >> pages >> pages;
  return pages * sysconf(_SC_PAGESIZE) / 1024;
}

struct StreamStats {
  guint64 frames = 0;
  GstClockTime end = 0;
  guint64 breaks = 0;
  long early_kilobytes = 0;
  Owned<GstBuffer> last;
};

void expect_exact_after(guint64 film_frames, const char* last_timecode, GstClockTime end) {
  StreamStats stats;
  TestPipeline pipeline{formatted(
      "itutestsrc pattern=solid solid-color=110%,50%,0% num-buffers={} ! "
      "video/x-raw,format=UYVY,width=16,height=2,framerate=24000/1001,colorimetry=bt601 ! "
      "itupulldown ! video/x-raw,interlace-mode=progressive ! ituconvert ! "
      "video/x-raw,format=I422_10LE,colorimetry=bt709 ! itulegalize ! itumeter "
      "interval=86400000000000 name=meter",
      film_frames)};
  const auto count = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    auto& seen = *static_cast<StreamStats*>(data);
    GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    seen.breaks += seen.frames > 0 && buffer->pts != seen.end ? 1 : 0;
    seen.end = buffer->pts + buffer->duration;
    seen.last.reset(gst_buffer_ref(buffer));
    if (++seen.frames == 100'000) seen.early_kilobytes = resident_kilobytes();
    return GST_PAD_PROBE_DROP;
  };
  // itulegalize posts a message for every frame. An application would read them, so we drop them.
  const auto drop_legalizer_messages = [](GstBus* /*bus*/, GstMessage* message, gpointer /*data*/) {
    if (!gst_message_has_name(message, "itulegalize")) return GST_BUS_PASS;
    gst_message_unref(message);
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(pipeline.bus().get(), drop_legalizer_messages, nullptr, nullptr);
  // The sink blocks until its limit is lifted below, so only a few frames pass before the probe.
  const Owned<GstElement> meter = pipeline.element("meter");
  gst_pad_add_probe(GST_PAD(meter->srcpads->data), GST_PAD_PROBE_TYPE_BUFFER, count, &stats,
                    nullptr);
  g_object_set(pipeline.element("sink").get(), "max-buffers", 0, "wait-on-eos", FALSE, nullptr);
  while (!pipeline.bus().await(GST_MESSAGE_EOS | GST_MESSAGE_ERROR))
    pipeline.bus().take(GST_MESSAGE_ELEMENT);

  EXPECT(stats.breaks == 0 && !pipeline.bus().has(GST_MESSAGE_ERROR));
  EXPECT_EQ(stats.end, end);
  EXPECT_EQ(timecode_of(stats.last.get()), last_timecode);
  const MessageFields summary = pipeline.bus().named("itumeter-summary").at(0);
  EXPECT_EQ(summary.text("verdict"), "pass");
  if (stats.early_kilobytes > 0) EXPECT_NEAR(resident_kilobytes(), stats.early_kilobytes, 1024);
}

// 14,515,200 film frames are 36,288,000 at 59.94: seven days of non-drop timecode.
TEST(slow, a_week_ends_on_time_without_memory_growth) {
  expect_exact_after(14'515'200, "23:59:59:59", 605'404'800 * GST_MSECOND);
}

TEST(elements, a_minute_ends_on_time) {
  expect_exact_after(1440, "00:00:59:59", 60'060 * GST_MSECOND);
}

}  // namespace
