// Tests of timecode, and of the cases in which GstVideoTimeCode cannot take the place of our code.
#include "engine/standard/timecode.hpp"

#include "elements/wrappers/owned.hpp"
#include "support/test.hpp"

namespace {

using namespace itu;

// A later version may have mended a fault, so only the oldest that we support must show it.
void expect_gstreamer_fault(bool is_wrong) {
  EXPECT(is_wrong || !itu::take_string(gst_version_string()).starts_with("GStreamer 1.22."));
}

TEST(standard, timecode_counts_through_midnight_at_any_rate) {
  for (const auto& [rate, dropped] : std::vector<std::pair<Rational, int>>{
           {over_1001(30), 2}, {over_1001(60), 4}, {25, 0}, {over_1001(48), 0}, {{25, 2}, 0}}) {
    const TimecodeCounter counter{rate, true};
    const int labels = counter.labels_per_second();
    FrameNumber count = -60 * labels + dropped;
    for (int second = -60; second < 11 * 60; ++second) {
      const int time = (second + 86400) % 86400;
      const int first = time % 60 == 0 && time % 600 != 0 ? dropped : 0;
      for (int frame = first; frame < labels; ++frame, ++count) {
        const Timecode label{time / 3600, time / 60 % 60, time % 60, frame, dropped != 0};
        EXPECT_EQ(counter.label_of(count), label);
        if (count >= 0) EXPECT_EQ(counter.count_of(label), count);
      }
    }
    for (const Timecode& label : {Timecode{24}, {0, 60}, {0, 0, 0, labels}, {0, 0, 1, -1}})
      EXPECT(!counter.count_of(label));
    EXPECT_EQ(counter.count_of({0, 1, 0, 1}).has_value(), dropped == 0);
  }
  GstVideoTimeCode code = Timecode{}.to_gst(25, 2);
  expect_gstreamer_fault(!gst_video_time_code_is_valid(&code));
  code = Timecode{}.to_gst(25, 1);
  gst_video_time_code_add_frames(&code, -1);
  expect_gstreamer_fault(code.hours != 23);
}

TEST(standard, timecode_does_not_overflow_at_the_highest_rates) {
  for (const int rate : {49711, INT32_MAX}) {
    const Timecode last{23, 59, 59, rate - 1};
    const FrameNumber count = FrameNumber{86400} * rate - 1;
    EXPECT_EQ(TimecodeCounter(rate, false).count_of(last), count);
    EXPECT_EQ(TimecodeCounter(rate, false).label_of(count), last);
    const GstVideoTimeCode code = last.to_gst(rate, 1);
    expect_gstreamer_fault(gst_video_time_code_frames_since_daily_jam(&code) <= UINT32_MAX);
  }
}

TEST(standard, timecode_is_parsed_whole) {
  EXPECT_EQ(Timecode::parse("10:00:00,100").value().to_string(), "10:00:00;100");
  EXPECT(!Timecode::parse("10:00:00:00x") && !Timecode::parse("-1:00:00:00"));
  GstVideoTimeCode* code = gst_video_time_code_new_from_string("10:00:00,100");
  expect_gstreamer_fault(code == nullptr || code->frames != 100);
  if (code != nullptr) gst_video_time_code_free(code);
}

TEST(standard, drop_frame_time_of_day_is_the_frames_since_midnight) {
  const TimecodeCounter counter{over_1001(30), true};
  EXPECT_EQ(counter.label_of(counter.count_at(60 * kSecond)).to_string(), "00:00:59;28");
  GDateTime* time = g_date_time_new_utc(2020, 1, 1, 0, 1, 0);
  GstVideoTimeCode* code = gst_video_time_code_new_from_date_time(
      30000, 1001, time, GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME, 0);
  expect_gstreamer_fault(code->frames != 28);
  gst_video_time_code_free(code);
  g_date_time_unref(time);
}

}  // namespace
