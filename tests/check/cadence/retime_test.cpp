// Tests that ituretime changes rates, times and timecode, and leaves the pictures alone.
#include "check/cadence/expect.hpp"

namespace {

using namespace film;

TEST(cadence, retiming_changes_the_rate_and_no_picture) {
  struct Case {
    int in_n, in_d, out_n, out_d;
    const char* ratio;
  };
  for (const Case& c :
       {Case{24, 1, 25, 1, "25/24"}, Case{24000, 1001, 25, 1, "1001/960"},
        Case{25, 1, 24000, 1001, "960/1001"}, Case{25, 1, 24, 1, "24/25"},
        Case{60000, 1001, 60, 1, "1001/1000"}, Case{30, 1, 30000, 1001, "1000/1001"}}) {
    support::set_context(c.ratio);
    StreamHarness harness{"ituretime", caps(itu::formatted("framerate={}/{}", c.in_n, c.in_d)),
                          itu::formatted("video/x-raw,framerate={}/{}", c.out_n, c.out_d)};
    const Owned<GstBuffer> first = harness.next(panning_frame(0));
    harness.feed(first);
    harness.feed(panning_frames(50));
    const Buffers out = harness.finish();
    EXPECT(out.size() == 51 && support::has_contiguous_timestamps(out, c.out_n, c.out_d));
    EXPECT(support::shares_memory(first.get(), out[0].get()));
    EXPECT_EQ(harness.get("ratio"), c.ratio);
    EXPECT_EQ(harness.bus().named("ituretime").back().text("ratio"), c.ratio);
  }
}

TEST(cadence, retiming_refuses_other_rates) {
  StreamHarness harness{"ituretime", caps("framerate=25/1"), "video/x-raw,framerate=30/1"};
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "ituconform");
}

TEST(cadence, retiming_scales_seeks_segments_duration_and_position) {
  support::TestPipeline playback{"videotestsrc num-buffers=240 ! " + caps("framerate=24/1") +
                                 " ! ituretime name=retime ! video/x-raw,framerate=25/1"};
  playback.pull();
  gint64 time = 0;
  EXPECT(gst_element_query_duration(playback.pipeline(), GST_FORMAT_TIME, &time));
  EXPECT_EQ(time, 9600 * GST_MSECOND);

  EXPECT(playback.seek(1, 4 * GST_SECOND, 6 * GST_SECOND));
  Buffers out;
  while (Owned<GstBuffer> buffer = playback.pull()) out.push_back(std::move(buffer));
  EXPECT(out.size() >= 50 && out.size() <= 51 &&
         support::has_contiguous_timestamps(out, 25, 1, 4 * GST_SECOND));
  const GstSegment* segment = gst_sample_get_segment(playback.sample());
  EXPECT(segment->start == 4 * GST_SECOND && segment->stop == 6 * GST_SECOND);
  EXPECT(gst_element_query_position(playback.element("retime").get(), GST_FORMAT_TIME, &time));
  EXPECT_NEAR(time, 6e9, 4.1e7);
}

TEST(cadence, retimed_timecode_counts_at_the_new_rate) {
  support::TestPipeline playback{"itutestsrc num-buffers=26 timecode-start=10:00:00:00 ! " +
                                 caps("framerate=24/1") +
                                 " ! ituretime ! video/x-raw,framerate=25/1"};
  for (int i = 0; i < 24; ++i) playback.pull();
  EXPECT_EQ(support::timecode_of(playback.pull().get()), "10:00:00:24");
  EXPECT_EQ(support::timecode_of(playback.pull().get()), "10:00:01:00");
}

}  // namespace
