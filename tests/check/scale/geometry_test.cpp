// The sizes that ituscale chooses, its borders, and the metas that it obeys and moves.
#include "check/scale/scaling.hpp"
#include "support/stream_harness.hpp"

namespace {

using namespace reference;
using namespace scaling;
using support::Harness;
using support::Owned;

// videoscale is the definition of this behaviour, so here it is the witness.
TEST(scale, size_and_pixel_aspect_are_chosen_as_in_videoscale) {
  const auto geometry = [](const char* element, const std::string& in, const std::string& out) {
    Harness harness{element, in, out};
    EXPECT(harness.push_blank());
    const GstVideoInfo info = harness.output_info();
    return std::array{info.width, info.height, info.par_n, info.par_d};
  };
  for (const char* in : {"pixel-aspect-ratio=1/1", "pixel-aspect-ratio=16/11"}) {
    for (const char* out :
         {"width=40", "height=20", "width=40,height=20", "width=40,pixel-aspect-ratio=1/1",
          "height=21,pixel-aspect-ratio=1/1", "width=[10,30],pixel-aspect-ratio=1/1",
          "height=[100,200],pixel-aspect-ratio=1/1", "width=[10,30],height=[10,30]",
          "width=40,pixel-aspect-ratio=[1/2,1/1]", "width=40,height=20,pixel-aspect-ratio=2/1"}) {
      support::set_context(itu::formatted("{} to {}", in, out));
      const std::string from = support::caps("I420", 72, 48, in);
      const std::string to = itu::formatted("video/x-raw,{}", out);
      EXPECT_EQ(geometry("ituscale", from, to), geometry("videoscale", from, to));
    }
  }
  EXPECT_EQ(geometry("ituscale", support::caps("I420", 192, 105, "pixel-aspect-ratio=1/1"),
                     "video/x-raw,pixel-aspect-ratio=1/1,width=[8,128,8],height=[8,128,8]"),
            {128, 72, 1, 1});
  // Here videoscale 1.22 makes 96 samples, which changes the display aspect ratio from 3:2 to 8:3.
  EXPECT_EQ(geometry("ituscale", support::caps("I420", 72, 48, "pixel-aspect-ratio=1/1"),
                     "video/x-raw,pixel-aspect-ratio=4/3"),
            {54, 48, 4, 3});
}

LOOP_TEST(scale, borders_are_true_black, 3) {
  const char* name = std::array{"v210", "I420", "AYUV"}.at(index);
  const int unit = 1 << (format(name).depth - 8);
  const Picture got = Harness{"ituscale", support::caps("I420", 40, 30, "pixel-aspect-ratio=1/1"),
                              output_caps(name, 128, 72, "pixel-aspect-ratio=1/1")}
                          .convert(support::flat("I420", 40, 30, {100, 50, 200}));
  for (int c = 0; c < 4 && got.format.has(c); ++c) {
    const Array2<int>& plane = got.components.at(c);
    for (int x = 0; x < plane.width; ++x) {
      const bool is_border = x < plane.width / 8 || x >= plane.width * 7 / 8;
      EXPECT_EQ(
          plane.at(x, plane.height - 1),
          unit * (is_border ? std::array{16, 128, 128, 255} : std::array{100, 50, 200, 255}).at(c));
    }
  }
}

LOOP_TEST(scale, a_crop_meta_is_obeyed_and_regions_follow_the_picture, 2) {
  const int side = index == 0 ? 64 : 128;
  Picture in = support::flat("Y444", 64, 64, {235, 128, 128});
  for (int i = 0; i < 32 * 32; ++i) in.components[0].at(5 + i % 32, 9 + i / 32) = 60;
  const std::string fields = "pixel-aspect-ratio=1/1,colorimetry=bt709,chroma-site=mpeg2";
  Harness harness{"ituscale", support::caps("Y444", 64, 64, fields),
                  output_caps("Y444", side, side, fields)};
  const Owned<GstBuffer> buffer = support::to_buffer(in, harness.input_info());
  GstVideoCropMeta* crop = gst_buffer_add_video_crop_meta(buffer.get());
  crop->x = 5;
  crop->y = 9;
  crop->width = crop->height = 32;
  gst_buffer_add_video_region_of_interest_meta(buffer.get(), "outside", 40, 0, 8, 8);
  gst_buffer_add_video_region_of_interest_meta(buffer.get(), "face", 13, 5, 8, 8);
  const Owned<GstBuffer> out = harness.push(buffer.get());
  EXPECT_PICTURE(support::load(out.get(), harness.output_info()),
                 support::flat("Y444", side, side, {60, 128, 128}), 0);
  EXPECT(gst_buffer_get_video_crop_meta(out.get()) == nullptr);
  EXPECT_EQ(gst_buffer_get_n_meta(out.get(), GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE), 1);
  const auto* face = gst_buffer_get_video_region_of_interest_meta(out.get());
  const unsigned zoom = side / 32;
  EXPECT_EQ((std::array{face->x, face->y, face->w, face->h}),
            std::array{8 * zoom, 0U, 8 * zoom, 4 * zoom});
  EXPECT_PICTURE(Harness("ituscale", support::caps("Y444", 64, 64, fields),
                         output_caps("Y444", side, side, fields))
                     .convert(in),
                 harness.convert(in), 0);
}

// The line numbers are those of ST 2016-1. Rows 139 and 940 of 1080i are lines 653 and 491.
TEST(scale, afd_survives_and_bar_data_counts_raster_lines) {
  for (const int afd : {4, 10}) {
    Harness harness{
        "ituscale",
        support::caps("GRAY8", 1920, 1080, "pixel-aspect-ratio=1/1,interlace-mode=interleaved"),
        output_caps("GRAY8", 1024, 576, "pixel-aspect-ratio=1/1")};
    const Owned<GstBuffer> buffer = support::blank_buffer(harness.input_info().size);
    gst_buffer_add_video_afd_meta(buffer.get(), 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1,
                                  static_cast<GstVideoAFDValue>(afd));
    if (afd == 4) gst_buffer_add_video_bar_meta(buffer.get(), 0, TRUE, 653, 491);
    const Owned<GstBuffer> out = harness.push(buffer.get());
    EXPECT_EQ(static_cast<int>(gst_buffer_get_video_afd_meta(out.get())->afd), afd);
    const GstVideoBarMeta* bars = gst_buffer_get_video_bar_meta(out.get());
    EXPECT_EQ(bars != nullptr, afd == 4);
    // The picture now has rows 75 to 500. Row 74 is line 23 + 37, and row 501 is line 336 + 250.
    if (bars != nullptr)
      EXPECT_EQ((std::array{bars->bar_data1, bars->bar_data2}), std::array{60U, 586U});
  }
}

TEST(scale, equal_caps_pass_untouched) {
  Harness harness{"ituscale", support::caps("I420", 64, 48, "colorimetry=bt709,chroma-site=mpeg2")};
  const Owned<GstBuffer> in = support::blank_buffer(harness.input_info().size);
  EXPECT(support::shares_memory(in.get(), harness.push(in.get()).get()));
}

}  // namespace
