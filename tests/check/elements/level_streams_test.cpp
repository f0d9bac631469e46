// Tests iturange, itumeter and itulegalize as elements: caps, buffers, messages and live changes.
#include "check/levels/trials.hpp"

namespace {

using namespace level_test;

TEST(elements, a_range_is_converted_and_not_just_relabelled) {
  Picture in = flat("Y444", 5, 1, {0, 128, 128});
  in.components[0].values = {0, 8, 128, 245, 255};
  Harness harness{"iturange", caps("Y444", 5, 1, "colorimetry=1:3:5:1"),
                  "video/x-raw,colorimetry=bt709"};
  EXPECT_EQ(harness.convert(in).components[0].values, {16, 23, 126, 226, 235});
}

LOOP_TEST(elements, ranges_are_exact_and_clips_hold, kFormatCount) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    Trial t{formats()[index], 4 * (100 * index + seed)};
    ConversionSpec spec{t.side, t.side, t.lines, {}};
    spec.out.colour.range = t.random.between(kFull, kLimited);
    const int clip = t.random.between(0, 3);
    const bool full = spec.out.colour.is_full();
    Picture wanted = reference::convert(t.picture, t.picture.format, spec);
    const int step = 1 << (wanted.format.depth - 8);
    for (int c = 0; c < 3 && clip > 0; ++c) {
      const int peak = c > 0 && wanted.format.model() == Model::ycbcr ? 240 : 235;
      const auto [low, high] =
          std::array{std::pair{step, 255 * step - 1}, std::pair{5 * step, 246 * step},
                     std::pair{16 * step, peak * step}}[full ? 0 : clip - 1];
      for (int& code : wanted.components[c].values) code = std::clamp(code, low, high);
    }
    Harness harness{
        formatted("iturange n-threads=2 out-range={} clip={}", full ? "0-255" : "16-235",
                  std::array{"none", "video", "preferred", "nominal"}[clip]),
        t.input};
    EXPECT_PICTURE(harness.convert(t.picture, t.flags), wanted, 0);
  }
}

TEST(elements, a_wrong_range_tag_is_corrected_without_touching_a_pixel) {
  Harness harness{"iturange in-range=0-255", caps("I420", 16, 8, "colorimetry=bt709")};
  const Owned<GstBuffer> in = blank_buffer(harness.input_info().size, 255);
  EXPECT(harness.push(in.get()) == in);
  EXPECT_EQ(harness.output_field("colorimetry"), "1:3:5:1");
  harness.set("out-range", "16-235");
  EXPECT_EQ(bytes_of(harness.push(in.get()).get())[0], 235);
  EXPECT_EQ(harness.output_field("colorimetry"), "bt709");
}

TEST(elements, iturange_leaves_the_matrix_to_ituconvert) {
  Harness harness{"iturange", caps("I420", 16, 8, "colorimetry=bt601"),
                  "video/x-raw,colorimetry=bt709"};
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "ituconvert");
}

TEST(elements, level_elements_copy_only_what_is_shared_and_changed) {
  for (const std::string element :
       {"itumeter", "itumeter highlight=true", "itulegalize", "iturange clip=nominal"}) {
    set_context(element);
    Harness harness{element, caps("UYVY", 16, 8, "colorimetry=bt709")};
    const Owned<GstBuffer> legal = blank_buffer(harness.input_info().size, 128);
    if (!element.starts_with("iturange")) EXPECT(harness.push(legal.get()) == legal);

    Owned<GstBuffer> illegal = blank_buffer(harness.input_info().size, 250);
    gst_buffer_add_video_afd_meta(illegal.get(), 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1,
                                  GST_VIDEO_AFD_16_9_LETTER_16_9_FULL);
    const Owned<GstBuffer> out = harness.push(illegal.get());
    EXPECT_EQ(bytes_of(illegal.get())[1], 250);
    EXPECT_EQ(bytes_of(out.get())[1] == 250, element == "itumeter");
    EXPECT(gst_buffer_get_video_afd_meta(out.get()) != nullptr);

    Owned<GstBuffer> own{gst_buffer_copy_deep(illegal.get())};
    const GstMemory* memory = gst_buffer_peek_memory(own.get(), 0);
    const Owned<GstBuffer> same{gst_harness_push_and_pull(harness.gst_harness(), own.release())};
    EXPECT(gst_buffer_peek_memory(same.get(), 0) == memory);

    EXPECT(!harness.push(blank_buffer(100).get()));
    EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "100", "256");
  }
}

// Pushes flat grey frames at 25 frames a second.
class GreyStream {
 public:
  explicit GreyStream(const std::string& element, const std::string& fields = "")
      : harness{element, caps("Y444", 8, 8, "colorimetry=bt709" + fields)} {}
  void push(int grey, unsigned flags = 0) {
    const int rows = GST_VIDEO_INFO_FIELD_HEIGHT(&harness.input_info());
    const Owned<GstBuffer> buffer =
        to_buffer(flat("Y444", 8, rows, {grey, 128, 128}), harness.input_info());
    GST_BUFFER_PTS(buffer.get()) = 40 * GST_MSECOND * pushed_++;
    GST_BUFFER_FLAG_SET(buffer.get(), flags);
    EXPECT(harness.push(buffer.get()));
  }
  Harness harness;

 private:
  int pushed_ = 0;
};

TEST(elements, an_interval_gives_fewer_messages_and_loses_no_alarm) {
  GreyStream stream{"itumeter interval=200000000"};
  for (int i = 0; i < 13; ++i) stream.push(i == 7 || i == 12 ? 250 : 100);
  stream.harness.end();
  const std::vector<MessageFields> posted = stream.harness.bus().named("itumeter");
  EXPECT_EQ(posted.size(), 3);
  for (int i = 0; i < 3; ++i) {
    EXPECT_EQ(posted[i].number("alarm"), i > 0);
    EXPECT_EQ(posted[i].number("frames"), i < 2 ? 5 : 3);
  }
  EXPECT_EQ(posted[1].number("running-time"), 280e6);
  EXPECT_EQ(posted[1].text("timecode"), "00:00:00:07");
  EXPECT_EQ(posted[1].number("y-min"), 100);
}

TEST(elements, two_fields_are_measured_as_one_frame) {
  GreyStream stream{"itumeter", ",interlace-mode=alternate"};
  stream.push(100, GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
  for (int i = 0; i < 2; ++i) {
    stream.push(250, GST_VIDEO_BUFFER_FLAG_TOP_FIELD);
    stream.push(100, GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD);
  }
  std::vector<double> percentages;
  for (const MessageFields& posted : stream.harness.bus().named("itumeter"))
    percentages.push_back(posted.number("out-of-gamut"));
  EXPECT_EQ(percentages, {0, 50, 50});
}

TEST(elements, limits_change_while_playing_and_bad_ones_do_not_stop_the_stream) {
  GreyStream stream{"itumeter"};
  const auto alarm = [&] {
    stream.push(240);
    return stream.harness.bus().named("itumeter").at(0).number("alarm") != 0;
  };
  EXPECT(!alarm());
  stream.harness.set("limits", "nominal");
  EXPECT(alarm());
  stream.harness.set("limits", "custom");
  stream.harness.set("luma-min", "150");
  EXPECT(alarm());
  EXPECT_SAYS(stream.harness.messages(GST_MESSAGE_WARNING), "luma-min");
  stream.harness.set("luma-min", "0");
  EXPECT(!alarm());

  Harness never{"itulegalize limits=custom rgb-max=-10", caps("Y444", 8, 8)};
  EXPECT(!never.push_blank());
  EXPECT_SAYS(never.messages(GST_MESSAGE_ERROR), "rgb-max");
}

TEST(elements, custom_limits_that_are_not_in_use_get_a_warning) {
  Harness harness{"itumeter rgb-max=90", caps("I420", 16, 8, "colorimetry=bt709")};
  EXPECT(harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_WARNING), "limits=custom");
}

}  // namespace
