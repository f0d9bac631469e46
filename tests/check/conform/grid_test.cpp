// ituconform's output stays on one grid, whatever its input does. The tests of events, seeks and
// fields also cover the other elements that hold frames.
#include <map>

#include "check/cadence/expect.hpp"

namespace {

using namespace film;
using support::TestPipeline;

constexpr const char* kInterlaced = "interlace-mode=interleaved,field-order=top-field-first";
constexpr GstClockTime kFrame = 40 * GST_MSECOND;

std::string pal_caps(const std::string& more) {
  return support::caps("I422_10LE", 720, 576,
                       "pixel-aspect-ratio=16/11,colorimetry=2:4:16:3,chroma-site=mpeg2," + more);
}

// Feeds a blank picture at each time, in nanoseconds.
void feed_at(StreamHarness& harness, const std::vector<double>& times,
             GstClockTime duration = kFrame) {
  const Owned<GstBuffer> blank = support::blank_buffer(harness.input_info().size, 1);
  for (const double time : times) {
    const Owned<GstBuffer> buffer{gst_buffer_copy(blank.get())};
    buffer->pts = static_cast<GstClockTime>(time);
    buffer->duration = duration;
    harness.feed(buffer);
  }
}

std::vector<double> every(double period, int count, double start = 0) {
  std::vector<double> times(count);
  for (int i = 0; i < count; ++i) times[i] = start + i * period;
  return times;
}

TEST(conform, a_hole_in_conforming_video_holds_its_last_field) {
  const Pictures fields = panning_frames(4, "I422_10LE", 720, 576);
  const Pictures frames = telecine(fields, {{0, 1}, {2, 3}});
  StreamHarness harness{"ituconform system=576i50", pal_caps(kInterlaced)};
  harness.feed({frames[0]});
  harness.skip(3);
  harness.feed({frames[1]});
  const Buffers out = harness.finish();
  EXPECT(support::has_contiguous_timestamps(out, 25, 1));
  const Pictures pictures = harness.pictures_of(out);
  EXPECT_EQ(frame_indices(pictures, frames), std::vector{0, -1, -1, -1, 1});
  for (int x = 0; x < 720; ++x) {
    EXPECT_EQ(pictures[2].components[0].at(x, 101), fields[1].components[0].at(x, 101));
    EXPECT_NEAR(pictures[2].components[0].at(x, 100), fields[1].components[0].at(x, 100), 12);
  }
}

// Jitter of 3 ms lasts for hundreds of frames at the point where the drift needs a slip.
LOOP_TEST(conform, a_drifting_clock_slips_only_as_often_as_it_must, 2) {
  constexpr int kFrames = 2600;
  const double period = kFrame * (index == 0 ? 0.999 : 1.001);
  std::vector<double> times = every(period, kFrames);
  support::Random random{1};
  for (double& time : std::span{times}.subspan(1)) time += random.between(-3, 3) * 1e6;
  StreamHarness harness{"ituconform system=576i50", pal_caps("")};
  const Owned<GstBuffer> blank = support::blank_buffer(harness.input_info().size, 1);
  for (int i = 0; i < kFrames; ++i) {
    const Owned<GstBuffer> buffer{gst_buffer_copy(blank.get())};
    buffer->pts = static_cast<GstClockTime>(times[i]);
    gst_buffer_add_video_region_of_interest_meta(buffer.get(), "number", i, 0, 1, 1);
    harness.feed(buffer);
  }
  const Buffers out = harness.finish();
  EXPECT(support::has_contiguous_timestamps(out, 25, 1));
  int slips = 0;
  for (std::size_t i = 1; i < out.size(); ++i) {
    const auto number = [&](std::size_t at) {
      return gst_buffer_get_video_region_of_interest_meta(out[at].get())->x;
    };
    slips += number(i) == number(i - 1) + 1 ? 0 : 1;
  }
  EXPECT_NEAR(out.size(), kFrames * period / kFrame, 1);
  EXPECT_EQ(slips, std::abs(std::ssize(out) - kFrames));
}

TEST(conform, the_grid_holds_through_a_change_of_system_with_a_hole) {
  StreamHarness harness{"ituconform system=576i50", pal_caps("framerate=30000/1001")};
  feed_at(harness, every(1001e6 / 30, 10), 33'366'666);
  harness.set_input(pal_caps(kInterlaced));
  feed_at(harness, every(kFrame, 5, 1013e6));
  const Buffers out = harness.finish();
  EXPECT(out.size() == 30 && support::has_contiguous_timestamps(out, 25, 1));
}

TEST(conform, timestamps_that_go_back_lose_no_frame) {
  StreamHarness harness{"ituconform system=576i50", pal_caps(kInterlaced)};
  feed_at(harness, every(kFrame, 10));
  feed_at(harness, every(kFrame, 10));
  const Buffers out = harness.finish();
  EXPECT(out.size() == 20 && support::has_contiguous_timestamps(out, 25, 1));
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "go back");
}

TEST(conform, pictures_that_overlap_are_dropped_with_a_warning) {
  StreamHarness harness{"ituconform system=576i50", pal_caps(kInterlaced)};
  feed_at(harness, every(kFrame, 10));
  feed_at(harness, every(kFrame, 10, 7 * kFrame));
  EXPECT_EQ(harness.finish().size(), 17);
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "overlap");
}

TEST(conform, a_label_that_drop_frame_skips_stays_in_its_second) {
  TestPipeline pipeline{
      "itutestsrc system=576i50 timecode-start=10:01:00:00 ! ituconform system=480i59.94"};
  const Owned<GstBuffer> first = pipeline.pull();
  const GstVideoTimeCode& label = gst_buffer_get_video_time_code_meta(first.get())->tc;
  EXPECT_EQ((std::array{label.minutes, label.seconds, label.frames}), {1, 0, 2});
}

TEST(conform, the_grid_holds_in_running_time_across_segments) {
  const std::string clip = "videotestsrc num-buffers=7 ! " + caps("framerate=24/1");
  TestPipeline pipeline{
      itu::formatted("{0} ! c. {0} ! c. concat name=c ! ituconform system=576i50", clip)};
  GstClockTime next = 0;
  for (; const Owned<GstBuffer> buffer = pipeline.pull(); next += kFrame) {
    EXPECT_NEAR(gst_segment_to_running_time(gst_sample_get_segment(pipeline.sample()),
                                            GST_FORMAT_TIME, buffer->pts),
                next, 2);
  }
  EXPECT_EQ(next, 15 * kFrame);
}

TEST(conform, max_framerate_means_a_variable_rate) {
  StreamHarness harness{"ituconform system=576p50", pal_caps("framerate=0/1,max-framerate=50/1")};
  feed_at(harness, {0, 20e6, 100e6, 200e6, 220e6}, GST_CLOCK_TIME_NONE);
  const Buffers out = harness.finish();
  EXPECT(out.size() == 12 && support::has_contiguous_timestamps(out, 50, 1));
}

LOOP_TEST(conform, a_picture_has_the_same_time_after_a_seek, 6) {
  constexpr std::array<std::array<const char*, 2>, 6> kCases{
      {{"24/1", "ituconform system=576i50"},
       {"30000/1001", "ituconform system=576p50"},
       {"24000/1001", "ituconform system=480i59.94"},
       {"24000/1001", "itupulldown"},
       {"24000/1001", "itupulldown ! itupullup"},
       {"24000/1001", "itupulldown ! ituconform system=1080p23.98 ! video/x-raw,format=I420"}}};
  const auto [rate, chain] = kCases.at(index);
  support::set_context(chain);
  TestPipeline pipeline{
      itu::formatted("itutestsrc pattern=zone-plate ! {} ! {}",
                     caps(itu::formatted("framerate={},interlace-mode=progressive", rate)), chain)};
  const auto hash = [](GstBuffer* buffer) {
    const std::vector<std::uint8_t> bytes = support::bytes_of(buffer);
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  };
  std::map<GstClockTime, std::size_t> from_start;
  for (Owned<GstBuffer> buffer; (buffer = pipeline.pull())->pts < GST_SECOND;)
    from_start[buffer->pts] = hash(buffer.get());
  for (const gint64 start : {300 * GST_MSECOND, 340 * GST_MSECOND, 380 * GST_MSECOND}) {
    EXPECT(pipeline.seek(1, start));
    for (int i = 0; i < 10; ++i) {
      const Owned<GstBuffer> buffer = pipeline.pull();
      EXPECT(from_start.contains(buffer->pts));
      // The first frames may lack a field from before the seek.
      if (i > 2) EXPECT_EQ(hash(buffer.get()), from_start[buffer->pts]);
    }
  }
}

TEST(conform, reverse_play_works_frame_for_frame_and_is_otherwise_refused) {
  TestPipeline same_rate{"itutestsrc system=576p50 ! ituconform system=720p50"};
  same_rate.pull();
  EXPECT(same_rate.seek(-1, 0, 200 * GST_MSECOND));
  for (int i = 9; i >= 0; --i) EXPECT_EQ(same_rate.pull()->pts, i * kFrame / 2);
  for (const char* chain : {"ituconform system=576i50", "itupulldown", "itupullup"}) {
    TestPipeline changed{itu::formatted("itutestsrc system=576p50 ! {}", chain)};
    changed.pull();
    EXPECT(!changed.seek(-1, 0, 200 * GST_MSECOND));
    EXPECT_SAYS(std::vector{changed.messages(GST_MESSAGE_WARNING).back()}, "in reverse");
  }
}

LOOP_TEST(conform, an_event_keeps_its_place_among_the_frames, 4) {
  const char* element = std::array{"itupullup", "itupsfdec mode=auto", "ituconform system=576p50",
                                   "ituconform system=576i50"}
                            .at(index);
  StreamHarness harness{element, caps(kVideoCaps)};
  struct Seen {
    GstClockTime last_end = 0;
    GstClockTime at_event = GST_CLOCK_TIME_NONE;
  } seen;
  const GstPadProbeCallback watch = [](GstPad*, GstPadProbeInfo* info, gpointer data) {
    auto& own = *static_cast<Seen*>(data);
    if (GST_IS_BUFFER(info->data)) {
      own.last_end = GST_BUFFER_PTS(info->data) + GST_BUFFER_DURATION(info->data);
    } else if (gst_event_has_name(GST_EVENT(info->data), "splice")) {
      own.at_event = own.last_end;
    }
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(harness.gst_harness()->sinkpad, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, watch,
                    &seen, nullptr);
  const Pictures video = telecine(panning_frames(24), cadence_from_letters("AA BB BC CD DD", 24));
  for (std::size_t i = 0; i < video.size(); ++i) {
    if (i == 12)
      gst_harness_push_event(
          harness.gst_harness(),
          gst_event_new_custom(GST_EVENT_CUSTOM_DOWNSTREAM, gst_structure_new_empty("splice")));
    harness.feed({video[i]});
  }
  harness.finish();
  EXPECT_NEAR(seen.at_event, support::frame_time(12, 30000, 1001), 21e6);
}

TEST(conform, fields_at_the_ends_of_a_clip_do_not_comb) {
  Pictures fields(6, support::flat("I422_10LE", 720, 576, {64, 512, 512}));
  for (int i = 0; i < 6 * 576 * 16; ++i)
    fields[i % 6].components[0].at(100 + 20 * (i % 6) + i / 6 % 16, i / 96) = 940;
  StreamHarness harness{"ituconform system=576p50", pal_caps(kInterlaced)};
  const Pictures out = harness.run(telecine(fields, {{0, 1}, {2, 3}, {4, 5}}));
  for (const int i : {0, 5}) EXPECT_PICTURE(out.at(i), fields[i], 0);
}

TEST(conform, the_invalid_field_of_a_one_field_frame_is_not_shown) {
  const Pictures greys{support::flat("I422_10LE", 720, 576, {200, 512, 512}),
                       support::flat("I422_10LE", 720, 576, {900, 512, 512})};
  for (const char* element :
       {"ituconform system=576p50", "ituconform system=576i50", "itupsfdec mode=force"}) {
    StreamHarness harness{element, pal_caps(kInterlaced)};
    const Pictures out = harness.run(telecine(greys, {{0, 1}}),
                                     GST_VIDEO_BUFFER_FLAG_ONEFIELD | GST_VIDEO_BUFFER_FLAG_TFF);
    EXPECT_PICTURE(out.at(out.size() - 1), greys[0], 0);
  }
}

TEST(conform, timecode_says_whether_the_video_has_fields) {
  for (const auto& [element, scan, count] : {std::tuple{"itupsfenc", "", 1U},
                                             {"itupsfdec mode=force", kInterlaced, 0U},
                                             {"ituconform system=576i50", "", 1U},
                                             {"ituconform system=576p50", kInterlaced, 0U}}) {
    StreamHarness harness{element, pal_caps(scan)};
    const Owned<GstBuffer> in = harness.next(support::blank_buffer(harness.input_info().size));
    gst_buffer_add_video_time_code_meta_full(
        in.get(), 25, 1, nullptr,
        count == 0 ? GST_VIDEO_TIME_CODE_FLAGS_INTERLACED : GST_VIDEO_TIME_CODE_FLAGS_NONE, 10, 0,
        0, 0, 1 - count);
    harness.feed(in);
    const Buffers out = harness.finish();
    const GstVideoTimeCode& code = gst_buffer_get_video_time_code_meta(out.at(0).get())->tc;
    EXPECT_EQ(code.field_count, count);
    EXPECT_EQ((code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_INTERLACED) != 0, count == 1);
  }
}

TEST(conform, a_request_for_a_key_frame_is_retimed) {
  for (const char* element : {"ituretime", "ituconform system=576i50 allow-retime=true"}) {
    StreamHarness harness{element, caps("framerate=24/1"), "video/x-raw,framerate=25/1"};
    harness.feed(panning_frames(1));
    while (
        const Owned<GstEvent> earlier{gst_harness_try_pull_upstream_event(harness.gst_harness())}) {
    }
    gst_harness_push_upstream_event(
        harness.gst_harness(),
        gst_video_event_new_upstream_force_key_unit(24 * GST_SECOND, TRUE, 1));
    const Owned<GstEvent> event{gst_harness_try_pull_upstream_event(harness.gst_harness())};
    GstClockTime time = 0;
    EXPECT(gst_video_event_parse_upstream_force_key_unit(event.get(), &time, nullptr, nullptr));
    EXPECT_EQ(time, 25 * GST_SECOND);
  }
}

TEST(conform, padded_rows_do_not_reach_a_sink_without_video_meta) {
  for (const char* element : {"ituconform system=576i50", "itupsfenc"}) {
    StreamHarness harness{element, pal_caps("")};
    const Picture picture = panning_frame(0, "I422_10LE", 720, 576);
    std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{0, 1 << 20, 2 << 20};
    std::array<gint, GST_VIDEO_MAX_PLANES> strides{1536, 768, 768};
    const Owned<GstBuffer> in = harness.next(support::blank_buffer(3 << 20));
    gst_buffer_add_video_meta_full(in.get(), GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_I422_10LE,
                                   720, 576, 3, offsets.data(), strides.data());
    support::store(picture, in.get(), harness.input_info());
    const Owned<GstBuffer> out = harness.push(in.get());
    EXPECT_EQ(gst_buffer_get_size(out.get()), harness.output_info().size);
    EXPECT_PICTURE(support::load(out.get(), harness.output_info()), picture, 0);
  }
}

TEST(conform, caps_fields_that_still_hold_are_kept) {
  const char* fields =
      "framerate=50/1,pixel-aspect-ratio=1/"
      "1,colorimetry=bt2100-pq,content-light-level=(string)1000:400,multiview-mode=side-by-side,"
      "camera=left";
  StreamHarness harness{"ituconform system=720p50", support::caps("I422_10LE", 64, 36, fields),
                        "video/x-raw,colorimetry=bt2100-pq"};
  EXPECT(harness.push_blank());
  EXPECT_SAYS(std::vector{harness.output_field("content-light-level")}, "1000");
  EXPECT_EQ(harness.output_field("multiview-mode"), "side-by-side");
  EXPECT_EQ(harness.output_field("camera"), "left");
  harness.set_input(support::caps("I422_10LE", 48, 36, fields));
  EXPECT(harness.push_blank());
  EXPECT_EQ(harness.output_field("multiview-mode"), "");
}

TEST(conform, alpha_is_scaled_with_the_picture) {
  Picture in = support::flat("AYUV", 64, 36, {100, 128, 128});
  for (int i = 0; i < 64 * 36; ++i) in.components[3].values[i] = i % 64 < 32 ? 0 : 255;
  StreamHarness harness{"ituconform system=720p50",
                        support::caps("AYUV", 64, 36, "framerate=50/1,pixel-aspect-ratio=1/1"),
                        "video/x-raw,format=AYUV"};
  const Picture out = harness.run({in}).at(0);
  EXPECT_EQ((std::array{out.components[3].at(0, 0), out.components[3].at(1279, 0)}),
            std::array{0, 255});
}

TEST(conform, the_colour_of_untagged_video_is_guessed_before_it_is_cropped) {
  StreamHarness harness{"ituconform system=720p50 aspect-mode=crop",
                        support::caps("I420", 960, 720, "framerate=50/1,pixel-aspect-ratio=1/1")};
  EXPECT_EQ(
      support::first_pixel(harness.run({support::flat("I420", 960, 720, {63, 102, 240})}).at(0)),
      std::array{252, 408, 960});
}

TEST(conform, auto_keeps_the_rate_and_chooses_a_system_in_use_today) {
  struct Case {
    int width;
    int height;
    const char* fields;
    const char* system;
  };
  for (const Case& c :
       {Case{3840, 2160, "framerate=25/1", "2160p25"},
        Case{2560, 1440, "framerate=60000/1001", "1080p59.94"},
        Case{1080, 1920, "framerate=30/1", "1080p30"},
        Case{1920, 800, "framerate=24000/1001", "1080p23.98"},
        Case{1920, 1080, "framerate=100/1", "1080p50"},
        Case{1920, 1080, "framerate=15/1", "1080p30"}, Case{1280, 720, "framerate=25/1", "720p50"},
        Case{1280, 720, "framerate=24/1", "1080p24"},
        Case{640, 480, "framerate=30000/1001", "480i59.94"},
        Case{1440, 1080, "framerate=25/1,interlace-mode=interleaved", "1080i50"},
        Case{1920, 1152, "framerate=25/1,interlace-mode=interleaved", "1152i50"}}) {
    StreamHarness harness{"ituconform", support::caps("GRAY8", c.width, c.height, c.fields)};
    harness.feed(harness.next(support::blank_buffer(harness.input_info().size)));
    EXPECT_EQ(harness.bus().named("ituconform").at(0).text("system"), c.system);
  }
}

}  // namespace
