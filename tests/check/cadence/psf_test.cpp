// Tests itupsfenc and itupsfdec: caps, flags, the round trip, and the detection of PsF.
#include "check/cadence/expect.hpp"

namespace {

using namespace film;

constexpr const char* kInterlaced = "interlace-mode=interleaved,field-order=top-field-first";
constexpr const char* kAlternate = "video/x-raw(format:Interlaced),interlace-mode=alternate";

TEST(cadence, psf_gets_its_caps_and_flags_without_a_copy) {
  StreamHarness harness{"itupsfenc", caps(kFilmCaps)};
  const Owned<GstBuffer> in = harness.next(panning_frame(0));
  support::add_timecode(in.get(), "10:00:00:07", 24000, 1001);
  const Owned<GstBuffer> out = harness.push(in.get());
  EXPECT_EQ(harness.output_field("interlace-mode"), "interleaved");
  EXPECT_EQ(harness.output_field("field-order"), "top-field-first");
  EXPECT_EQ(harness.output_field("segmented-frame"), "true");
  EXPECT(GST_BUFFER_FLAG_IS_SET(out.get(), GST_VIDEO_BUFFER_FLAG_TFF));
  EXPECT(gst_buffer_get_custom_meta(out.get(), "GstItuSegmentedFrameMeta") != nullptr);
  EXPECT(support::shares_memory(in.get(), out.get()) && out->pts == in->pts);
  EXPECT_EQ(support::timecode_of(out.get()), "10:00:00:07");
}

LOOP_TEST(cadence, psf_makes_the_round_trip_in_every_format, reference::kFormatCount) {
  const reference::Format& format = reference::formats()[index];
  support::Random random(index);
  for (const char* between : {"video/x-raw", kAlternate}) {
    for (int trial = 0; trial < 3; ++trial) {
      const int width = support::usable_width(format, format, random.between(1, 70));
      const int height = random.between(2, 30);
      const std::string in = support::caps(format.name, width, height);
      support::set_context(in + " through " + between);
      const Pictures frames{support::noise(format, width, height, random),
                            support::noise(format, width, height, random)};
      StreamHarness harness{itu::formatted("itupsfenc ! {} ! itupsfdec", between), in};
      harness.feed(frames);
      const Buffers out = harness.finish();
      expect_same(harness.pictures_of(out), frames);
      EXPECT(support::has_contiguous_timestamps(out, 25, 1));
      EXPECT_EQ(harness.output_field("interlace-mode"), "progressive");
    }
  }
}

TEST(cadence, alternate_psf_has_one_segment_in_a_buffer) {
  StreamHarness harness{"itupsfenc", caps(""), kAlternate};
  harness.feed({panning_frame(0)});
  const Buffers out = harness.finish();
  EXPECT(out.size() == 2 && support::has_contiguous_timestamps(out, 50, 1));
  EXPECT(GST_VIDEO_BUFFER_IS_TOP_FIELD(out[0].get()) &&
         GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(out[1].get()));
  for (const int segment : {0, 1}) {
    EXPECT_EQ(harness.pictures_of(out)[segment].components[0].at(5, 3),
              panning_frame(0).components[0].at(5, 6 + segment));
  }
}

TEST(cadence, psf_keeps_chroma_progressively_sampled) {
  support::Random random{1};
  const Pictures frames{support::noise(reference::format("I420"), kWidth, kHeight, random)};
  const std::string in = caps("colorimetry=bt709,chroma-site=mpeg2", "I420");
  StreamHarness harness{"itupsfenc ! ituconvert", in, "video/x-raw,format=Y444"};
  const Picture wanted = reference::convert(frames[0], reference::format("Y444"), {});
  EXPECT_PICTURE(harness.run(frames).at(0), wanted, 0);
}

TEST(cadence, mislabelled_psf_is_forced_back_untouched) {
  Picture stripes{reference::format("GRAY8"), 1920, 1080};
  for (int i = 0; i < 1920 * 1080; ++i) stripes.components[0].values[i] = i / 1920 % 2 ? 235 : 16;
  StreamHarness harness{"itupsfdec mode=force", support::caps("GRAY8", 1920, 1080, kInterlaced)};
  const Owned<GstBuffer> in = harness.next(stripes, GST_VIDEO_BUFFER_FLAG_INTERLACED);
  support::add_timecode(in.get(), "01:02:03:04", 25, 1);
  const Owned<GstBuffer> out = harness.push(in.get());
  EXPECT(support::shares_memory(in.get(), out.get()));
  EXPECT(out->pts == in->pts && out->duration == in->duration);
  EXPECT(!GST_BUFFER_FLAG_IS_SET(out.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED));
  EXPECT_EQ(support::timecode_of(out.get()), "01:02:03:04");
  EXPECT_EQ(harness.output_field("interlace-mode"), "progressive");
  EXPECT_EQ(harness.output_field("framerate"), "25/1");
}

TEST(cadence, untagged_interlace_passes_with_a_warning) {
  StreamHarness harness{"itupsfdec", caps(kInterlaced)};
  expect_same(harness.run(panning_frames(2)), panning_frames(2));
  EXPECT_EQ(harness.output_field("interlace-mode"), "interleaved");
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "mode=force", "mode=auto");
}

Pictures true_interlace(int count) {
  Pictures video;
  for (int i = 0; i < count; ++i)
    video.push_back(weave_fields(panning_frame(i), panning_frame(i + 0.5)));
  return video;
}

TEST(cadence, auto_tells_psf_from_interlace_and_from_stills) {
  const std::array<std::tuple<Pictures, const char*, const char*>, 4> cases{
      {{panning_frames(20), "psf", "progressive"},
       {panning_frames(3), "psf", "progressive"},
       {true_interlace(20), "interlaced", "interleaved"},
       {Pictures(20, panning_frame(0)), "no-motion", "interleaved"}}};
  for (const auto& [video, verdict, mode] : cases) {
    support::set_context(verdict);
    StreamHarness harness{"itupsfdec mode=auto", caps(kInterlaced)};
    expect_same(harness.run(video), video);
    const auto posted = harness.bus().named("itupsfdec");
    EXPECT(posted.size() == 1 && posted[0].text("verdict") == verdict);
    EXPECT_EQ(harness.output_field("interlace-mode"), mode);
  }
}

LOOP_TEST(cadence, auto_repairs_segments_that_are_paired_one_field_off, 2) {
  const Pictures frames = panning_frames(21);
  std::vector<FieldSources> pairs(20);
  for (int i = 0; i < 20; ++i) pairs[i] = {i, i + 1};
  StreamHarness harness{"itupsfdec mode=auto", caps(kInterlaced)};
  const std::vector<int> found =
      frame_indices(harness.run(telecine(frames, pairs, index == 0)), frames);
  EXPECT_EQ(found.size(), 20);
  for (int i = 1; i < 20; ++i) EXPECT_EQ(found[i], i);
  EXPECT_EQ(harness.bus().named("itupsfdec").at(0).text("verdict"), "psf-shifted");
}

LOOP_TEST(cadence, a_later_change_of_scan_warns_or_renegotiates, 2) {
  StreamHarness harness{itu::formatted("itupsfdec mode=auto renegotiate={}", index),
                        caps(kInterlaced)};
  harness.feed(panning_frames(20));
  harness.feed(true_interlace(30));
  EXPECT_EQ(harness.finish().size(), 50);
  EXPECT_EQ(harness.output_field("interlace-mode"), index == 0 ? "progressive" : "interleaved");
  if (index == 0) EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "renegotiate=true");
}

TEST(cadence, parity_holds_after_a_flush_in_mid_frame) {
  StreamHarness harness{"itupsfdec mode=force", caps("interlace-mode=alternate")};
  const auto feed = [&](int level, unsigned flags) {
    harness.feed({support::flat("I422_10LE", kWidth, kHeight / 2, {level, 512, 512})}, flags);
  };
  feed(100, GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  harness.flush();
  feed(200, GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  feed(300, GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
  feed(400, GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
  const Pictures out = harness.pictures_of(harness.finish());
  EXPECT_EQ(out.size(), 2);
  EXPECT(out[0].components[0].at(0, 0) == 200 && out[0].components[0].at(0, 1) == 300);
  EXPECT(out[1].components[0].at(0, 0) == 400 && out[1].components[0].at(0, 1) == 400);
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "without its partner");
}

LOOP_TEST(cadence, true_interlace_is_not_taken_for_film, 2) {
  StreamHarness harness{index == 0 ? "itupsfenc" : "itupulldown", caps(kVideoCaps)};
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "itupsfdec mode=force", "ituconform");
}

}  // namespace
