// Tests the timestamps and timecode of itutestsrc: in playback, after a seek, and when it is live.
#include <gst/check/gsttestclock.h>

#include "check/testsignal/signals.hpp"

namespace {

using namespace support;

std::string small_caps(const std::string& rate) {
  return "format=UYVY,width=64,height=36,framerate=" + rate;
}

gint64 start_of(gint64 frame, int num, int den) {
  return static_cast<gint64>(reference::BigInt{frame} * den * 1'000'000'000 / num);
}

void expect_frame(const Owned<GstBuffer>& buffer, gint64 frame, int num, int den,
                  gint64 shift = 0) {
  EXPECT(buffer);
  EXPECT_EQ(GST_BUFFER_OFFSET(buffer.get()), frame);
  EXPECT_EQ(GST_BUFFER_OFFSET_END(buffer.get()), frame + 1);
  EXPECT_EQ(GST_BUFFER_PTS(buffer.get()), start_of(frame, num, den) - shift);
  EXPECT_EQ(GST_BUFFER_DURATION(buffer.get()),
            start_of(frame + 1, num, den) - start_of(frame, num, den));
}

TEST(elements, times_do_not_drift) {
  TestPipeline pipeline{source("num-buffers=60001", small_caps("60000/1001"))};
  for (const GstClockTime wanted : {0, 16683333, 33366666, 50050000})
    EXPECT_EQ(GST_BUFFER_PTS(pipeline.pull().get()), wanted);
  gint64 duration = 0;
  EXPECT(gst_element_query_duration(pipeline.pipeline(), GST_FORMAT_TIME, &duration));
  EXPECT_EQ(duration, 1001016683333);
  for (int frame = 4; frame < 60000; ++frame) expect_frame(pipeline.pull(), frame, 60000, 1001);
  EXPECT_EQ(GST_BUFFER_PTS(pipeline.pull().get()), 1001 * GST_SECOND);
  EXPECT(!pipeline.pull());
}

// GStreamer's own counting is the reference for the labels.
LOOP_TEST(elements, ten_days_of_times_and_timecode_are_exact, 3) {
  const int num = std::array{24000, 30000, 60000}.at(index);
  TestPipeline pipeline{source("", small_caps(formatted("{}/1001", num)))};
  EXPECT(pipeline.pull());
  Random random{static_cast<unsigned>(index)};
  const int ten_days = 864000 / 1001 * num + num;
  for (int round = 0; round < 200; ++round) {
    const gint64 first = round == 0 ? ten_days : random.between(1, ten_days);
    // Even rounds seek to the start of the frame, and odd rounds to its last nanosecond.
    EXPECT(pipeline.seek(
        1, round % 2 == 0 ? start_of(first, num, 1001) : start_of(first + 1, num, 1001) - 1));
    for (gint64 frame = first; frame < first + 4; ++frame) {
      const Owned<GstBuffer> buffer = pipeline.pull();
      expect_frame(buffer, frame, num, 1001);
      GstVideoTimeCode label{};
      gst_video_time_code_init(
          &label, num, 1001, nullptr,
          index == 0 ? GST_VIDEO_TIME_CODE_FLAGS_NONE : GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME, 0, 0,
          0, 0, 0);
      gst_video_time_code_add_frames(&label, frame);
      EXPECT_EQ(timecode_of(buffer.get()), itu::take_string(gst_video_time_code_to_string(&label)));
    }
  }
}

TEST(elements, timecode_drops_labels_where_it_should) {
  const std::array<std::array<const char*, 4>, 6> cases{
      {{"30000/1001", "", "00:00:59;29", "00:01:00;02"},
       {"30000/1001", "", "00:09:59;29", "00:10:00;00"},
       {"60000/1001", "", "00:00:59;59", "00:01:00;04"},
       {"30000/1001", "drop-frame=false", "00:00:59:29", "00:01:00:00"},
       {"24000/1001", "", "00:00:59:23", "00:01:00:00"},
       {"25/1", "", "23:59:59:24", "00:00:00:00"}}};
  for (const auto& [rate, more, first, second] : cases) {
    TestPipeline pipeline{
        source(formatted("{} timecode-start=\"{}\"", more, first), small_caps(rate))};
    EXPECT_EQ(timecode_of(pipeline.pull().get()), first);
    EXPECT_EQ(timecode_of(pipeline.pull().get()), second);
  }
  for (const char* start : {"00:01:00:00", "00:00:00:30", "24:00:00:00", "0:60:0:0", "10:00:00",
                            "noon", "1:1:1:-1", "1:1:1:", "99999999999:0:0:0"}) {
    TestPipeline pipeline{source(formatted("timecode-start={}", start), small_caps("30000/1001"))};
    EXPECT(!pipeline.pull());
    EXPECT(pipeline.messages(GST_MESSAGE_ERROR).at(0).find(start) != std::string::npos);
  }
  TestPipeline odd{source("", small_caps("25/2"))};
  EXPECT_EQ(timecode_of(odd.pull().get()), "");
  EXPECT_SAYS(odd.messages(GST_MESSAGE_INFO), "no timecode at 25/2");
}

TEST(elements, timecode_can_be_the_time_of_day) {
  g_setenv("TZ", "XYZ-5:30", TRUE);
  const auto now = [] { return (g_get_real_time() / G_USEC_PER_SEC + 19800) % 86400; };
  const gint64 before = now();
  TestPipeline pipeline{source("timecode-start=time-of-day", small_caps("25/1"))};
  const Owned<GstBuffer> frame = pipeline.pull();
  const GstVideoTimeCode& label = gst_buffer_get_video_time_code_meta(frame.get())->tc;
  const gint64 seconds = label.hours * 3600 + label.minutes * 60 + label.seconds;
  EXPECT((seconds - before + 86400) % 86400 <= (now() - before + 86400) % 86400 + 1);
}

TEST(elements, a_frame_depends_on_its_number_alone_in_either_direction) {
  for (const char* pattern :
       {"motion", "zone-plate zone-plate-speed=3", "checkfield", "smpte", "ball", "snow"}) {
    TestPipeline pipeline{source(formatted("burn-timecode=true pattern={}", pattern),
                                 "format=I420,width=160,height=90,interlace-mode=interleaved")};
    std::vector<std::vector<std::uint8_t>> played(12);
    for (auto& frame : played) frame = bytes_of(pipeline.pull().get());
    for (const double rate : {2.0, -1.0}) {
      EXPECT(pipeline.seek(rate, 3 * 40 * GST_MSECOND, 9 * 40 * GST_MSECOND));
      for (int i = 0; i < 6; ++i) {
        const int frame = rate > 0 ? 3 + i : 8 - i;
        const Owned<GstBuffer> buffer = pipeline.pull();
        expect_frame(buffer, frame, 25, 1);
        EXPECT(bytes_of(buffer.get()) == played[frame]);
        EXPECT_EQ(gst_sample_get_segment(pipeline.sample())->rate, rate);
      }
      EXPECT(!pipeline.pull());
      gint64 position = 0;
      EXPECT(
          gst_element_query_position(pipeline.element("source").get(), GST_FORMAT_TIME, &position));
      EXPECT_EQ(position, (rate > 0 ? 9 : 3) * 40 * GST_MSECOND);
    }
  }
}

TEST(elements, times_and_numbers_go_on_through_a_change_of_system) {
  TestPipeline pipeline{source("system=483p59.94 pattern=black", "format=UYVY")};
  guint64 end = 0;
  guint64 count = 0;
  for (const auto& [system, height] :
       {std::pair{"576p50", 576}, {"720p29.97", 720}, {"483p59.94", 483}}) {
    pipeline.set("source", "system", system);
    for (int seen = 0, frames = 0; seen < 3; ++frames) {
      const Owned<GstBuffer> frame = pipeline.pull();
      EXPECT(frame && frames < 10);
      const GstVideoInfo info = pipeline.info();
      EXPECT_EQ(GST_BUFFER_PTS(frame.get()), end);
      EXPECT_EQ(GST_BUFFER_OFFSET(frame.get()), count++);
      EXPECT_NEAR(GST_BUFFER_DURATION(frame.get()), 1e9 * info.fps_d / info.fps_n, 1);
      end += GST_BUFFER_DURATION(frame.get());
      seen += info.height == height ? 1 : 0;
    }
  }
}

TEST(elements, a_rate_of_zero_gives_one_picture) {
  TestPipeline pipeline{source("pattern=motion", small_caps("0/1"))};
  EXPECT(pipeline.pull() && !pipeline.pull());
  EXPECT_EQ(pipeline.messages(GST_MESSAGE_ERROR), {});
}

// A live itutestsrc on a test clock, which moves only when the test moves it.
class LiveSource {
 public:
  LiveSource(const std::string& properties, GstClockTime base_time)
      : clock_{gst_test_clock_new_with_start_time(base_time)},
        pipeline{source("is-live=true " + properties, small_caps("30000/1001")), clock_.get(),
                 base_time} {}

  // Blocks until the source waits on the clock, and returns the time that it waits for.
  GstClockTime next_wait_time() {
    gst_test_clock_wait_for_next_pending_id(clock(), nullptr);
    return gst_test_clock_get_next_entry_time(clock());
  }
  Owned<GstBuffer> tick() {
    gst_test_clock_crank(clock());
    return pipeline.pull();
  }
  GstTestClock* clock() { return GST_TEST_CLOCK(clock_.get()); }

 private:
  Owned<GstClock> clock_;

 public:
  TestPipeline pipeline;
};

constexpr GstClockTime kBaseTime = 1000 * GST_SECOND + 12345;

TEST(elements, a_live_source_waits_for_each_frame_and_reports_its_latency) {
  LiveSource live{"", kBaseTime};
  for (int frame = 0; frame < 5; ++frame) {
    EXPECT_EQ(live.next_wait_time(), kBaseTime + start_of(frame, 30000, 1001));
    expect_frame(live.tick(), frame, 30000, 1001);
  }
  const Owned<GstQuery> query{gst_query_new_latency()};
  EXPECT(gst_element_query(live.pipeline.element("source").get(), query.get()));
  gboolean is_live = FALSE;
  GstClockTime least = 0;
  gst_query_parse_latency(query.get(), &is_live, &least, nullptr);
  EXPECT(is_live && least == 33366666);
}

TEST(elements, a_late_source_skips_to_the_present_and_marks_the_gap) {
  LiveSource live{"", kBaseTime};
  live.tick();
  const Owned<GstPad> pad{gst_element_get_static_pad(live.pipeline.element("source").get(), "src")};
  std::array<GstClockTime, 2> gap{};
  const auto note = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    auto* times = static_cast<GstClockTime*>(data);
    GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
    if (GST_EVENT_TYPE(event) == GST_EVENT_GAP) gst_event_parse_gap(event, times, times + 1);
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(pad.get(), GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, note, gap.data(), nullptr);
  live.next_wait_time();
  gst_test_clock_set_time(live.clock(), kBaseTime + start_of(10, 30000, 1001) + 5);
  expect_frame(live.tick(), 1, 30000, 1001);
  const Owned<GstBuffer> present = live.tick();
  expect_frame(present, 10, 30000, 1001);
  EXPECT(GST_BUFFER_IS_DISCONT(present.get()));
  EXPECT_EQ(timecode_of(present.get()), "00:00:00;10");
  EXPECT_EQ(gap, {66733333, 333666666 - 66733333});
  EXPECT_SAYS(live.pipeline.messages(GST_MESSAGE_WARNING), "skipped");
  EXPECT_SAYS(live.pipeline.messages(GST_MESSAGE_QOS), "dropped=(guint64)8");
  EXPECT(!GST_BUFFER_IS_DISCONT(live.tick().get()));
}

TEST(elements, a_delay_within_the_pipeline_latency_skips_no_frame) {
  LiveSource live{"", kBaseTime};
  live.tick();
  live.next_wait_time();
  gst_element_send_event(live.pipeline.element("sink").get(),
                         gst_event_new_latency(80 * GST_MSECOND));
  for (int frame = 1; frame < 5; ++frame) {
    live.next_wait_time();
    gst_test_clock_set_time(live.clock(),
                            kBaseTime + start_of(frame, 30000, 1001) + 80 * GST_MSECOND);
    expect_frame(live.tick(), frame, 30000, 1001);
  }
}

TEST(elements, a_running_source_warns_of_bad_settings_and_continues) {
  TestPipeline pipeline{source("pattern=solid solid-color=100,110,120 timecode-start=10:00:00.00",
                               small_caps("25/1"))};
  pipeline.pull();
  int frame = 1;
  for (const auto& [property, value] :
       {std::pair{"is-live", "true"}, {"solid-color", "red"}, {"timecode-start", "noon"}}) {
    pipeline.set("source", property, value);
    for (int i = 0; i < 4; ++i, ++frame) {
      const Owned<GstBuffer> buffer = pipeline.pull();
      EXPECT_EQ(first_pixel(load(buffer.get(), pipeline.info())), {100, 110, 120});
      EXPECT_EQ(timecode_of(buffer.get()), formatted("10:00:00:{}{}", frame / 10, frame % 10));
    }
    EXPECT_SAYS(pipeline.messages(GST_MESSAGE_WARNING), property);
  }
}

TEST(elements, aligned_sources_tick_together_whenever_they_start) {
  // This is the first frame on the clock's grid after either of the two base times.
  constexpr gint64 kFirst = 29971;
  std::vector<std::uint8_t> seen;
  for (const GstClockTime base : {kBaseTime, kBaseTime + 20 * GST_MSECOND}) {
    LiveSource live{"align-to-clock=true pattern=motion timecode-start=10:00:00:00", base};
    for (int i = 0; i < 3; ++i) {
      EXPECT_EQ(live.next_wait_time(), start_of(kFirst + i, 30000, 1001));
      const Owned<GstBuffer> frame = live.tick();
      expect_frame(frame, kFirst + i, 30000, 1001, static_cast<gint64>(base));
      EXPECT_EQ(timecode_of(frame.get()), formatted("10:00:00;0{}", i));
      if (i < 2) continue;
      EXPECT(seen.empty() || seen == bytes_of(frame.get()));
      seen = bytes_of(frame.get());
    }
  }
}

// The test clock does not move, so these calls return only if the source's wait is interrupted.
TEST(elements, a_waiting_source_stops_at_once_on_a_flush) {
  LiveSource live{"", kBaseTime};
  live.tick();
  live.next_wait_time();
  EXPECT(live.pipeline.seek(1, start_of(300, 30000, 1001)));
  expect_frame(live.tick(), 300, 30000, 1001);
  live.next_wait_time();
  EXPECT_EQ(gst_element_set_state(live.pipeline.pipeline(), GST_STATE_NULL),
            GST_STATE_CHANGE_SUCCESS);
}

}  // namespace
