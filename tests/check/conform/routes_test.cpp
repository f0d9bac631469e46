// Tests each route that ituconform can take, and its properties.
#include "check/cadence/expect.hpp"

namespace {

using namespace film;

constexpr const char* kPal = "pixel-aspect-ratio=16/11,colorimetry=2:4:16:3,chroma-site=mpeg2,";
constexpr const char* kNtsc = "pixel-aspect-ratio=40/33,colorimetry=bt601,chroma-site=mpeg2,";
constexpr const char* kTopFirst = "interlace-mode=interleaved,field-order=top-field-first";

std::string pal(const std::string& more) {
  return support::caps("I422_10LE", 720, 576, kPal + more);
}
Pictures pal_shots(int count) { return panning_frames(count, "I422_10LE", 720, 576); }

std::string route_of(StreamHarness& harness) {
  return harness.bus().named("ituconform").back().text("route");
}

TEST(conform, input_that_conforms_passes_untouched) {
  StreamHarness harness{"ituconform system=576i50", pal(kTopFirst)};
  const Owned<GstBuffer> in = harness.next(pal_shots(1)[0]);
  const Owned<GstBuffer> out = harness.push(in.get());
  EXPECT(out && support::shares_memory(in.get(), out.get()));
  EXPECT(route_of(harness).ends_with("to 576i50: pass untouched"));
}

TEST(conform, film_is_pulled_down_and_up_with_no_loss) {
  const Pictures frames = panning_frames(8, "I422_10LE", 720, 480);
  StreamHarness harness{"ituconform system=480i59.94",
                        support::caps("I422_10LE", 720, 480, std::string{kNtsc} + kFilmCaps)};
  expect_same(harness.run(frames),
              telecine(frames, cadence_from_letters("AA BB BC CD DD", 8), false));
  EXPECT(route_of(harness).ends_with(": add 2:3 pull-down"));
}

TEST(conform, real_fields_come_from_double_rate_video) {
  const Pictures frames = pal_shots(4);
  StreamHarness harness{"ituconform system=576i50", pal("framerate=50/1")};
  expect_same(harness.run(frames), telecine(frames, {{0, 1}, {2, 3}}));
}

TEST(conform, the_twitter_filter_is_one_two_one) {
  Picture line = support::flat("I422_10LE", 720, 576, {64, 512, 512});
  line.components[0].at(9, 100) = 864;
  StreamHarness harness{"ituconform system=576i50 twitter-filter=true", pal("framerate=50/1")};
  const auto luma = harness.run({line, line}).at(0).components[0];
  EXPECT_EQ((std::array{luma.at(9, 98), luma.at(9, 99), luma.at(9, 100), luma.at(9, 101)}),
            std::array{64, 264, 464, 264});
}

TEST(conform, a_change_of_field_order_keeps_the_order_of_motion) {
  const Pictures frames = pal_shots(6);
  StreamHarness harness{"ituconform system=576i50 in-scan=bff", pal("interlace-mode=progressive")};
  const Pictures out = harness.run(telecine(frames, {{0, 1}, {2, 3}, {4, 5}}, false));
  EXPECT_EQ(frame_indices(out, telecine(frames, {{1, 2}, {3, 4}})), std::vector{-1, 0, 1});
}

TEST(conform, the_deinterlacer_leaves_still_areas_exact) {
  support::Random random{1};
  const Picture still = support::noise(reference::format("I422_10LE"), 720, 576, random);
  Pictures frames = pal_shots(8);
  for (Picture& frame : frames) {
    for (int c = 0; c < 3; ++c) {
      const auto& values = still.components.at(c).values;
      std::copy_n(values.begin(), values.size() / 2, frame.components.at(c).values.begin());
    }
  }
  for (const char* threads : {"1", "3"}) {
    StreamHarness harness{itu::formatted("ituconform system=576p50 n-threads={}", threads),
                          pal(kTopFirst)};
    const Pictures out = harness.run(telecine(frames, {{0, 1}, {2, 3}, {4, 5}, {6, 7}}));
    EXPECT_EQ(out.size(), 8);
    for (int i = 0; i < 8; ++i) {
      const auto& luma = out[i].components[0];
      EXPECT(std::equal(luma.values.begin(), luma.values.begin() + 720 * 284,
                        still.components[0].values.begin()));
      for (int x = 0; x < 720; ++x) {
        EXPECT_EQ(luma.at(x, 400 + i % 2), frames[i].components[0].at(x, 400 + i % 2));
        EXPECT_NEAR(luma.at(x, 401 + i % 2), frames[i].components[0].at(x, 401 + i % 2), 12);
      }
    }
  }
}

// Planar formats have a kernel of their own.
TEST(conform, the_deinterlacer_gives_the_same_codes_in_planar_and_packed_formats) {
  support::Random random{2};
  for (const auto& [planar, packed] : {std::pair{"I422_10LE", "v210"}, {"I420", "NV12"}}) {
    // Each frame changes by less towards the top, so both limits of the kernel come into play.
    Pictures frames(3, support::noise(reference::format(planar), 720, 576, random));
    const int step = 1 << (frames[0].format.depth - 8);
    for (Picture& frame : frames) {
      for (int c = 0; c < 3; ++c) {
        std::vector<int>& codes = frame.components.at(c).values;
        for (std::size_t i = 0; i < codes.size(); ++i) {
          const int reach = static_cast<int>(i * i / codes.size() * 255 / codes.size()) * step;
          codes[i] = std::clamp(codes[i] + random.between(-reach, reach), step, 254 * step);
        }
      }
    }
    const auto deinterlaced = [&](const char* name) {
      Pictures in;
      for (const Picture& frame : frames)
        in.emplace_back(reference::format(name), 720, 576).components = frame.components;
      return StreamHarness{
          "ituconform system=576p50",
          support::caps(name, 720, 576,
                        std::string{"pixel-aspect-ratio=16/11,colorimetry=bt709,"} + kTopFirst),
          itu::formatted("video/x-raw,format={},colorimetry=bt709", name)}
          .run(in);
    };
    const Pictures first = deinterlaced(planar);
    const Pictures second = deinterlaced(packed);
    EXPECT_EQ(first.size(), 6);
    for (std::size_t i = 0; i < first.size(); ++i) EXPECT_PICTURE(first[i], second.at(i), 0);
  }
}

TEST(conform, combing_under_a_progressive_tag_is_reported) {
  const Pictures frames = panning_frames(16);
  std::vector<FieldSources> pairs;
  for (int i = 0; i < 16; i += 2) pairs.push_back({i, i + 1});
  StreamHarness combed{"ituconform system=576p50", caps("")};
  combed.feed(telecine(frames, pairs));
  EXPECT_SAYS(combed.messages(GST_MESSAGE_WARNING), "comb", "in-scan=tff");
  StreamHarness clean{"ituconform system=576p50", caps("")};
  clean.feed(frames);
  EXPECT(clean.messages(GST_MESSAGE_WARNING).empty());
}

LOOP_TEST(conform, running_time_changes_only_if_allowed, 2) {
  StreamHarness harness{itu::formatted("ituconform system=576i50 allow-retime={}", index),
                        caps("framerate=24/1")};
  harness.feed(panning_frames(24));
  EXPECT_EQ(harness.finish().size(), index == 0 ? 25 : 24);
  EXPECT_EQ(route_of(harness).find("play at 25/24") != std::string::npos, index == 1);
}

TEST(conform, uneven_frame_times_are_evened_out) {
  StreamHarness harness{"ituconform system=576p50", pal("framerate=0/1")};
  const Pictures frames = pal_shots(5);
  const std::array<GstClockTime, 6> times{0, 61, 78, 84, 102, 140};
  for (int i = 0; i < 5; ++i) {
    const Owned<GstBuffer> buffer = harness.next(frames[i]);
    buffer->pts = times.at(i) * GST_MSECOND;
    buffer->duration = times.at(i + 1) * GST_MSECOND - buffer->pts;
    harness.feed(buffer);
  }
  const Buffers out = harness.finish();
  EXPECT_EQ(frame_indices(harness.pictures_of(out), frames), std::vector{0, 0, 0, 1, 2, 4, 4});
  EXPECT(support::has_contiguous_timestamps(out, 50, 1));
}

TEST(conform, a_flat_colour_is_exact_and_bars_are_true_black) {
  struct Case {
    const char* mode;
    int first_column;
  };
  for (const Case& c : {Case{"letterbox", 160}, Case{"crop", 0}, Case{"stretch", 0}}) {
    support::set_context(c.mode);
    StreamHarness harness{itu::formatted("ituconform system=720p50 aspect-mode={}", c.mode),
                          support::caps("RGB", 64, 48, "framerate=50/1,pixel-aspect-ratio=1/1")};
    Picture wanted = support::flat("I422_10LE", 1280, 720, {250, 409, 960});
    for (int component = 0; component < 3; ++component) {
      auto& plane = wanted.components.at(component);
      for (int i = 0; i < 720 * (c.first_column >> (component > 0 ? 1 : 0)); ++i) {
        plane.at(i / 720, i % 720) = plane.at(plane.width - 1 - i / 720, i % 720) =
            component == 0 ? 64 : 512;
      }
    }
    EXPECT_PICTURE(harness.run({support::flat("RGB", 64, 48, {255, 0, 0})}).at(0), wanted, 0);
  }
}

LOOP_TEST(conform, a_flat_colour_of_any_format_is_rounded_once, reference::kFormatCount) {
  const reference::Format& format = reference::formats()[index];
  support::Random random(index);
  const auto code = [&] {
    return random.between(1 << (format.depth - 2), 3 << (format.depth - 2));
  };
  const Picture in = support::flat(format.name, 64, 36, {code(), code(), code()});
  reference::ConversionSpec job{
      support::random_colour_spec(format, random), {{reference::kLimited, 4, 16, 3}, {}}, {}, {}};
  StreamHarness harness{
      "ituconform system=576p50 aspect-mode=stretch",
      support::caps(format.name, 64, 36, "framerate=50/1," + support::colour_fields(job.in))};
  const std::array wanted = support::first_pixel(convert(in, reference::format("I422_10LE"), job));
  const Picture out = harness.run({in}).at(0);
  EXPECT_PICTURE(out, support::flat(out.format.name, 720, 576, wanted), 0);
}

TEST(conform, afd_and_bar_data_follow_the_framing) {
  const auto after = [](const char* properties, int width, int height, GstVideoAFDValue afd,
                        bool has_bars) {
    StreamHarness harness{
        itu::formatted("ituconform {}", properties),
        support::caps("I420", width, height, "framerate=50/1,pixel-aspect-ratio=1/1")};
    const Owned<GstBuffer> in = harness.next(panning_frame(0, "I420", width, height));
    gst_buffer_add_video_afd_meta(in.get(), 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1, afd);
    if (has_bars) gst_buffer_add_video_bar_meta(in.get(), 0, TRUE, 8, 63);
    harness.feed(in);
    const Buffers out = harness.finish();
    const GstVideoBarMeta* bars = gst_buffer_get_video_bar_meta(out.at(0).get());
    return std::array<unsigned, 3>{gst_buffer_get_video_afd_meta(out[0].get())->afd,
                                   bars ? bars->bar_data1 : 0, bars ? bars->bar_data2 : 0};
  };
  using AfdAndBars = std::array<unsigned, 3>;
  const auto full = static_cast<GstVideoAFDValue>(8);
  EXPECT_EQ(after("system=720p50", 96, 72, full, false), AfdAndBars{9, 0, 0});
  EXPECT_EQ(after("system=576p50 aspect=4:3", 128, 72, full, false), AfdAndBars{10, 0, 0});
  EXPECT_EQ(
      after("system=720p50 aspect-mode=crop", 96, 72, static_cast<GstVideoAFDValue>(10), false),
      AfdAndBars{8, 0, 0});
  EXPECT_EQ(after("system=720p50", 128, 72, GST_VIDEO_AFD_GREATER_THAN_16_9, true),
            AfdAndBars{4, 26 + 89, 26 + 630});
}

TEST(conform, in_range_and_legalize_take_effect) {
  StreamHarness full{"ituconform system=576p50 in-range=0-255", caps("framerate=50/1")};
  const Pictures white{support::flat("I422_10LE", kWidth, kHeight, {1023, 512, 512})};
  EXPECT_EQ(full.run(white).at(0).components[0].at(360, 288), 940);
  StreamHarness legal{"ituconform system=576p50 legalize=true", caps("framerate=50/1")};
  EXPECT_EQ(legal.run(white).at(0).components[0].at(360, 288), 984);
}

TEST(conform, the_output_goes_on_through_changes_of_input) {
  StreamHarness harness{"ituconform system=576i50", caps("framerate=50/1"),
                        "video/x-raw,format=UYVY"};
  harness.feed(panning_frames(6));
  harness.set_input(support::caps("I420", 64, 48, "framerate=50/1,colorimetry=bt709"));
  harness.feed(Pictures(6, support::flat("I420", 64, 48, {235, 128, 128})));
  harness.set_input(support::caps("I420", 64, 48, "framerate=50/1,colorimetry=1:3:5:1"));
  harness.feed(Pictures(6, support::flat("I420", 64, 48, {235, 128, 128})));
  const Buffers out = harness.finish();
  EXPECT(out.size() == 9 && support::has_contiguous_timestamps(out, 25, 1));
  const Pictures pictures = harness.pictures_of(out);
  for (int i = 3; i < 9; ++i) EXPECT_EQ(pictures[i].components[0].at(360, 288), i < 6 ? 235 : 218);
}

TEST(conform, a_change_of_system_and_a_seek_take_effect) {
  support::TestPipeline playback{"videotestsrc ! " + caps("framerate=25/1") +
                                 " ! ituconform name=conform system=576i50"};
  playback.pull();
  EXPECT(playback.seek(1, 2 * GST_SECOND));
  EXPECT_EQ(playback.pull()->pts, 2 * GST_SECOND);
  playback.set("conform", "system", "576p50");
  GstClockTime end = 2040 * GST_MSECOND;
  for (int i = 0; i < 12; ++i) {
    const Owned<GstBuffer> buffer = playback.pull();
    EXPECT_EQ(buffer->pts, end);
    end += buffer->duration;
  }
  EXPECT_EQ(playback.field("framerate"), "50/1");
}

TEST(conform, mixed_caps_follow_the_flags_and_alternate_fields_make_frames) {
  const Pictures frames = pal_shots(4);
  StreamHarness unflagged{"ituconform system=576p50", pal("interlace-mode=mixed")};
  EXPECT_EQ(frame_indices(unflagged.run({frames[0], frames[1]}), frames), std::vector{0, 0, 1, 1});

  StreamHarness flagged{"ituconform system=576i50", pal("interlace-mode=mixed")};
  const Pictures video = telecine(frames, {{0, 1}, {2, 3}});
  expect_same(flagged.run(video, GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF),
              video);

  StreamHarness fields{
      "itupsfenc ! video/x-raw(format:Interlaced),interlace-mode=alternate ! "
      "ituconform system=576i50",
      pal("framerate=25/1")};
  expect_same(fields.run(frames), frames);
}

TEST(conform, it_works_on_one_branch_of_a_tee) {
  support::TestPipeline playback{
      "videotestsrc num-buffers=24 ! " + caps("framerate=24/1") +
      " ! tee name=t ! queue ! fakesink t. ! queue ! ituconform system=576i50"};
  int frames = 0;
  while (playback.pull()) ++frames;
  EXPECT_EQ(frames, 25);
}

TEST(conform, auto_keeps_a_narrow_picture_as_it_is) {
  StreamHarness harness{
      "ituconform",
      support::caps("v210", 720, 576, itu::formatted("pixel-aspect-ratio=12/11,{}", kTopFirst))};
  EXPECT(harness.push_blank());
  EXPECT(route_of(harness).ends_with("to 576i50: pass untouched"));
}

TEST(conform, the_error_says_how_downstream_differs_from_the_system) {
  StreamHarness harness{"ituconform system=720p50", caps(""), "video/x-raw,height=1080"};
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "720p50", "height is 720, not 1080");
}

}  // namespace
