// Tests what the frames of ituframesync hold, and how its stream starts and ends.
#include "check/framesync/plant.hpp"

namespace plant {
namespace {

constexpr gint64 kPalFrame = 40 * kMs;

// The top field has the luma `first`, and the bottom field one more.
Owned<GstBuffer> two_fields(const Plant& plant, int first) {
  reference::Picture picture = flat("UYVY", 720, 576, {first, 128, 128});
  for (int y = 1; y < 576; y += 2) std::fill_n(&picture.components[0].at(0, y), 720, first + 1);
  return to_buffer(picture, plant.input_info());
}

std::array<int, 2> field_levels(GstBuffer* frame) {
  std::array<guint8, 2> levels{};
  for (const gsize row : {0, 1})
    gst_buffer_extract(frame, (100 + row) * 1440 + 1, &levels.at(row), 1);
  return {levels[0], levels[1]};
}

TEST(framesync, a_loss_shows_one_field_then_the_chosen_picture) {
  // The left edge of RP 219 is 40% grey.
  for (const auto& [choice, at_start, when_lost] :
       {std::tuple{"freeze", 16, 23}, {"black", 16, 16}, {"bars", 104, 104}}) {
    Plant plant{formatted("system=576i50 loss-timeout=80000000 on-loss={}", choice),
                sd_caps(kSdInterlaced)};
    std::vector<std::array<int, 2>> levels;
    plant.on_frame = [&](GstBuffer* frame) {
      levels.push_back(field_levels(frame));
      EXPECT(GST_BUFFER_FLAG_IS_SET(frame, GST_VIDEO_BUFFER_FLAG_TFF));
    };
    for (const auto& [tick, level] : {std::pair{1, 20}, {2, 22}, {7, 30}})
      plant.send(two_fields(plant, level), tick * kPalFrame, tick * kPalFrame);
    plant.run_until(7 * kPalFrame + kLatency);
    EXPECT_EQ(levels, {{at_start, at_start},
                       {20, 21},
                       {22, 23},
                       {23, 23},
                       {23, 23},
                       {when_lost, when_lost},
                       {when_lost, when_lost},
                       {30, 31}});
    const std::vector<MessageFields> posted = plant.bus().named("ituframesync");
    EXPECT_EQ(posted.size(), 2);
    EXPECT(posted[0].text("event") == "loss" && posted[0].number("running-time") == 5 * kPalFrame);
    EXPECT(posted[1].text("event") == "return" && posted[1].number("absent-for") == 4 * kPalFrame);
  }
}

LOOP_TEST(framesync, slips_keep_the_fields_the_timecode_and_the_captions_in_order, 2) {
  const double speed = index == 0 ? 1.04 : 0.96;
  Plant plant{"system=576i50", sd_caps(kSdInterlaced)};
  int last_level = 0;
  int tick = 0;
  std::vector<int> captions;
  plant.on_frame = [&](GstBuffer* frame) {
    for (const int level : field_levels(frame)) EXPECT(std::exchange(last_level, level) <= level);
    EXPECT_EQ(timecode_of(frame), formatted("10:00:{:02}:{:02}", tick / 25, tick % 25));
    ++tick;
    gpointer cursor = nullptr;
    while (GstMeta* meta =
               gst_buffer_iterate_meta_filtered(frame, &cursor, GST_VIDEO_CAPTION_META_API_TYPE)) {
      const auto* caption = reinterpret_cast<GstVideoCaptionMeta*>(meta);
      for (gsize i = 0; i < caption->size; i += 3) {
        if (caption->data[i] == 0xfc) captions.push_back(caption->data[i + 2]);
      }
    }
  };
  for (int i = 0; i < 110; ++i) {
    Owned<GstBuffer> frame = two_fields(plant, 16 + 2 * i);
    add_timecode(frame.get(), formatted("{}:00:{:02}:{:02}", i < 60 ? 10 : 17, i / 25, i % 25), 25,
                 1);
    const std::array<guint8, 3> triplet{0xfc, 0x20, static_cast<guint8>(i)};
    gst_buffer_add_video_caption_meta(frame.get(), GST_VIDEO_CAPTION_TYPE_CEA708_RAW,
                                      triplet.data(), triplet.size());
    const gint64 time = std::llround(static_cast<double>(i * kPalFrame) / speed);
    plant.send(std::move(frame), time, time);
  }
  EXPECT(plant.count(index == 0 ? "frames-dropped" : "frames-repeated") >= 2);
  plant.run_until(plant.now() + 30 * kPalFrame);
  EXPECT_EQ(captions.size(), 110);
  for (int i = 0; i < 110; ++i) EXPECT_EQ(captions[i], i);
}

TEST(framesync, it_conforms_as_ituconform_does) {
  const std::string source =
      "itutestsrc pattern=motion num-buffers=12 ! video/x-raw,width=320,height=240,framerate=60/1 "
      "! ";
  const std::string properties = " system=576i50 aspect-mode=crop twitter-filter=true";
  TestPipeline conformed{source + "ituconform" + properties};
  const Owned<GstClock> clock{gst_test_clock_new()};
  TestPipeline synchronized{source + "ituframesync name=sync forward-eos=true" + properties,
                            clock.get()};
  for (int frame = 0; frame < 4; ++frame) {
    // The clock waits for the input, however slow the machine is.
    for (guint64 arrived = 0; arrived < std::min<guint64>(frame * 3 + 6, 12); g_usleep(1000))
      g_object_get(synchronized.element("sync").get(), "frames-in", &arrived, nullptr);
    gst_test_clock_crank(GST_TEST_CLOCK(clock.get()));
    EXPECT_PICTURE(synchronized.picture(), conformed.picture(), 0);
  }
}

TEST(framesync, interpolation_raises_the_latency_and_slips_nothing) {
  Plant plant{"system=576p50 motion=blend", sd_caps("framerate=30/1,interlace-mode=interleaved")};
  for (long i = 0; i < 30; ++i) plant.send(i, i * 100 * kMs / 3, i * 100 * kMs / 3);
  EXPECT(gst_harness_query_latency(plant.gst_harness()) > 250 * GST_MSECOND);
  EXPECT(plant.shown.size() > 30 && plant.shown[0] == 0 && plant.shown[25] == 15);
  EXPECT_EQ(plant.count("frames-repeated") + plant.count("frames-dropped"), 0);
}

TEST(framesync, a_system_that_downstream_refuses_leaves_the_output_as_it_is) {
  Plant plant{"system=576p50"};
  plant.set_output("video/x-raw,format=UYVY,width=720");
  for (long i = 0; i < 20; ++i) {
    if (i == 10) plant.set("system", "720p50");
    plant.send(i, i * 20 * kMs, i * 20 * kMs);
  }
  EXPECT(plant.shown.back() == 13 && plant.messages(GST_MESSAGE_ERROR).empty());
  EXPECT_SAYS(plant.messages(GST_MESSAGE_WARNING), "720p50", "stays as it is");
}

TEST(framesync, the_output_follows_a_running_time_that_starts_again) {
  Plant plant{"system=576p50"};
  for (long i = 0; i < 100; ++i) plant.send(i, i * 20 * kMs, i * 20 * kMs);
  gst_harness_push_event(plant.gst_harness(), gst_event_new_flush_start());
  gst_harness_push_event(plant.gst_harness(), gst_event_new_flush_stop(TRUE));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_harness_push_event(plant.gst_harness(), gst_event_new_segment(&segment));
  gst_element_set_base_time(plant.gst_harness()->element, plant.now());
  long frames = 0;
  plant.on_frame = [&](GstBuffer* frame) {
    EXPECT(Plant::number_of(frame) == 500 + frames &&
           frame->pts == GstClockTime(frames * 20 * kMs));
    ++frames;
  };
  for (long i = 0; i < 20; ++i) plant.send(500 + i, i * 20 * kMs, (99 + i) * 20 * kMs);
  EXPECT_EQ(frames, 14);
}

TEST(framesync, the_output_outlasts_any_input) {
  Plant plant{"system=576p50", ""};
  long number = 0;
  for (const std::string& in :
       {caps("I420", 64, 48, "framerate=50/1"),
        caps("RGB", 33, 17, "framerate=50/1,colorimetry=9:9:9:9"),
        caps("v210", 48, 32, "framerate=50/1,interlace-mode=interleaved")}) {
    plant.set_input(in);
    for (int i = 0; i < 10; ++i, ++number)
      plant.send(i == 5 ? blank_buffer(3) : plant.numbered(number), number * 20 * kMs,
                 number * 20 * kMs);
  }
  plant.end();
  plant.run_until(2000 * kMs + kLatency);
  EXPECT_EQ(plant.shown.size(), 101);
  EXPECT(plant.shown[9] == 9 && plant.shown[15] == 9 && plant.shown.back() == 29);
  EXPECT(plant.messages(GST_MESSAGE_ERROR).empty());
  EXPECT(itu::joined(plant.messages(GST_MESSAGE_WARNING), " ")
             .find("cannot be shown. The colorimetry") != std::string::npos);
}

TEST(framesync, a_new_system_follows_without_a_black_frame) {
  Plant plant{"system=576p50"};
  GstClockTime next = 0;
  plant.on_frame = [&](GstBuffer* frame) {
    EXPECT_EQ(std::exchange(next, frame->pts + frame->duration), frame->pts);
    EXPECT_NEAR(Plant::number_of(frame), static_cast<double>(frame->pts) / (20 * kMs), 2);
    EXPECT(Plant::number_of(frame) >= 0);
  };
  for (long i = 0; i < 40; ++i) {
    if (i == 15) plant.set("system", "576i50");
    plant.send(i, i * 20 * kMs, i * 20 * kMs);
  }
  EXPECT_EQ(plant.output_field("framerate"), "25/1");
}

TEST(framesync, only_the_application_or_forward_eos_ends_the_output) {
  const std::string chain =
      "itutestsrc system=576p50 num-buffers=3 ! ituframesync latency=20000000";
  TestPipeline forwarding{chain + " forward-eos=true"};
  forwarding.drain();
  EXPECT_EQ(forwarding.field("framerate"), "50/1");
  for (const char* frames : {"3", "-1"}) {
    TestPipeline lasting{formatted(
        "itutestsrc system=576p50 num-buffers={} ! ituframesync latency=20000000", frames)};
    for (int frame = 0; frame < 12; ++frame) EXPECT(lasting.pull());
    gst_element_send_event(lasting.pipeline(), gst_event_new_eos());
    lasting.drain();
    EXPECT(lasting.messages(GST_MESSAGE_ERROR).empty());
  }
}

TEST(framesync, a_blocked_output_holds_few_frames_and_then_skips_to_the_present) {
  Plant plant{"system=576p50"};
  plant.run_until(0);
  gst_harness_set_blocking_push_mode(plant.gst_harness());
  const Owned<GstClock> clock{GST_CLOCK(gst_harness_get_testclock(plant.gst_harness()))};
  gst_test_clock_crank(GST_TEST_CLOCK(clock.get()));
  while (gst_harness_buffers_received(plant.gst_harness()) == 0) g_usleep(1000);
  for (long i = 6; i < 500; ++i) {
    gst_test_clock_set_time(GST_TEST_CLOCK(clock.get()), i * 20 * kMs);
    Owned<GstBuffer> frame = plant.numbered(i);
    frame->pts = i * 20 * kMs;
    gst_harness_push(plant.gst_harness(), frame.release());
  }
  EXPECT(plant.count("frames-dropped") > 450);
  gst_buffer_unref(gst_harness_pull(plant.gst_harness()));
  const Owned<GstBuffer> present{gst_harness_pull(plant.gst_harness())};
  EXPECT(present->pts == 493 * (20 * kMs) && Plant::number_of(present.get()) == 493);
}

}  // namespace
}  // namespace plant
