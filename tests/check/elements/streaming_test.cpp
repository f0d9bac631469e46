// ituconvert as things change: caps, properties, and the scan of each buffer.
#include "support/conversions.hpp"

namespace {

using namespace reference;
using support::caps;
using support::first_pixel;
using support::Rig;

TEST(elements, new_caps_apply_from_the_very_next_buffer) {
  Rig rig{"ituconvert", "", "video/x-raw,format=UYVY,colorimetry=bt709"};
  struct Part {
    int width, height;
    const char* fields;
    std::array<int, 3> wanted;
  };
  for (const Part& part : {Part{720, 576, "", {133, 63, 52}},
                           {1280, 720, "colorimetry=bt709", {112, 72, 58}},
                           {1280, 720, "colorimetry=1:3:5:1", {112, 79, 67}},
                           {720, 576, "", {133, 63, 52}}}) {
    rig.set_input(caps("UYVY", part.width, part.height, part.fields));
    for (int frame = 0; frame < 3; ++frame) {
      const Picture out =
          rig.convert(support::flat("UYVY", part.width, part.height, {112, 72, 58}));
      EXPECT_PICTURE(out, support::flat("UYVY", part.width, part.height, part.wanted), 0);
    }
  }
}

TEST(elements, properties_apply_from_the_very_next_buffer) {
  const Picture in = support::flat("UYVY", 8, 2, {112, 72, 58});
  Rig fixed{"ituconvert", caps("UYVY", 8, 2, "colorimetry=bt709"),
            "video/x-raw,format=UYVY,colorimetry=bt709"};
  Rig open{"ituconvert", caps("UYVY", 8, 2, "colorimetry=bt601")};
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(first_pixel(fixed.convert(in)), {112, 72, 58});
    fixed.set("in-matrix", "bt601");
    EXPECT_EQ(first_pixel(fixed.convert(in)), {133, 63, 52});
    fixed.set("in-matrix", "unknown");

    EXPECT_EQ(first_pixel(open.convert(in)), {112, 72, 58});
    EXPECT_EQ(open.output_field("colorimetry"), "bt601");
    open.set("out-matrix", "bt709");
    EXPECT_EQ(first_pixel(open.convert(in)), {133, 63, 52});
    EXPECT_EQ(open.output_field("colorimetry"), "2:3:16:4");
    open.set("out-matrix", "unknown");
  }
}

TEST(elements, a_bad_setting_stops_the_flow_until_it_is_mended) {
  Rig rig{"ituconvert", caps("RGB", 8, 2), "video/x-raw,format=UYVY"};
  EXPECT(rig.push_blank());
  rig.set("coefficient-bits", "3");
  EXPECT(!rig.push_blank() && !rig.push_blank());
  EXPECT_SAYS(rig.messages(GST_MESSAGE_ERROR), "coefficient-bits=3");
  rig.set("coefficient-bits", "8");
  EXPECT(rig.push_blank());
}

TEST(elements, downstream_can_ask_for_new_caps) {
  Rig rig{"ituconvert", caps("UYVY", 8, 2, "colorimetry=bt709"), "video/x-raw,format=UYVY"};
  const Picture white = support::flat("UYVY", 8, 2, {235, 128, 128});
  EXPECT_EQ(first_pixel(rig.convert(white)), {235, 128, 128});
  rig.set_output("video/x-raw,format=v210");
  EXPECT_EQ(first_pixel(rig.convert(white)), {940, 512, 512});
  rig.set_output("video/x-raw,format=RGB");
  EXPECT_EQ(first_pixel(rig.convert(white)), {255, 255, 255});
}

struct ScanCase {
  const char* fields;
  unsigned flags;
  Lines lines;
};

constexpr auto kScans = std::to_array<ScanCase>({
    {"interlace-mode=progressive,segmented-frame=true", GST_VIDEO_BUFFER_FLAG_INTERLACED,
     Lines::progressive},
    {"interlace-mode=interleaved", 0, Lines::interleaved},
    {"interlace-mode=interleaved,segmented-frame=true", 0, Lines::progressive},
    {"interlace-mode=mixed", 0, Lines::progressive},
    {"interlace-mode=mixed", GST_VIDEO_BUFFER_FLAG_INTERLACED, Lines::interleaved},
    {"interlace-mode=alternate", GST_VIDEO_BUFFER_FLAG_TOP_FIELD, Lines::top_field},
    {"interlace-mode=alternate", GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD, Lines::bottom_field},
    {"interlace-mode=alternate", 0, Lines::top_field},
});

LOOP_TEST(elements, chroma_rows_follow_the_scan_of_each_buffer, kScans.size()) {
  const ScanCase& scan = kScans.at(index);
  const bool is_field = scan.lines == Lines::top_field || scan.lines == Lines::bottom_field;
  support::Random random{static_cast<unsigned>(index)};
  for (const auto& [from, to] :
       {std::pair{"I420", "v210"}, {"BGRx", "NV12"}, {"I420_10LE", "I420"}}) {
    for (int round = 0; round < 4; ++round) {
      const Job job{support::random_side(format(from), random),
                    support::random_side(format(to), random),
                    scan.lines,
                    {}};
      const int height = random.between(1, 20);
      const std::string in =
          caps(from, 18, height, support::colour_fields(job.in) + "," + scan.fields);
      support::set_context(in);
      Rig rig{"ituconvert", in,
              itu::text("video/x-raw(ANY),format=", to, ",", support::colour_fields(job.out))};
      const Picture picture =
          support::noise(format(from), 18, is_field ? (height + 1) / 2 : height, random);
      EXPECT_PICTURE(rig.convert(picture, scan.flags), convert(picture, format(to), job), 0);
    }
  }
}

TEST(elements, two_alternate_fields_make_the_interleaved_frame) {
  support::Random random{14};
  const Picture frame = support::noise(format("I420"), 10, 16, random);
  const Picture woven = support::convert(frame, "interlace-mode=interleaved", "RGB", "");
  Rig rig{"ituconvert", caps("I420", 10, 16, "interlace-mode=alternate"),
          "video/x-raw(format:Interlaced),format=RGB"};
  const auto field_of = [](const Picture& whole, int parity) {
    Picture field{whole.format, whole.width(), whole.height() / 2};
    for (int c = 0; c < 3; ++c) {
      Array2<int>& part = field.components[c];
      for (int i = 0; i < part.width * part.height; ++i) {
        part.values[i] = whole.components[c].at(i % part.width, i / part.width * 2 + parity);
      }
    }
    return field;
  };
  EXPECT_PICTURE(rig.convert(field_of(frame, 0), GST_VIDEO_BUFFER_FLAG_TOP_FIELD),
                 field_of(woven, 0), 0);
  EXPECT_PICTURE(rig.convert(field_of(frame, 1), GST_VIDEO_BUFFER_FLAG_BOTTOM_FIELD),
                 field_of(woven, 1), 0);
}

TEST(elements, the_psf_field_goes_downstream_and_is_never_offered_upstream) {
  for (const char* element : {"ituconvert", "itusystem", "itusystem system=1080psf25"}) {
    const std::string in =
        caps("UYVY", 1920, 1080, "interlace-mode=interleaved,segmented-frame=true");
    Rig rig{element, in, "video/x-raw,segmented-frame=true"};
    const support::Owned<GstCaps> offered{gst_pad_peer_query_caps(rig.harness()->srcpad, nullptr)};
    EXPECT(!gst_caps_is_empty(offered.get()));
    EXPECT_EQ(itu::take_string(gst_caps_to_string(offered.get())).find("segmented"),
              std::string::npos);
    EXPECT(rig.push_blank());
    EXPECT_EQ(rig.output_field("segmented-frame"), "true");
  }
  Rig rig{"ituconvert", caps("UYVY", 8, 8, "interlace-mode=interleaved"),
          "video/x-raw,format=v210"};
  EXPECT(rig.push_blank());
  EXPECT_EQ(rig.output_field("segmented-frame"), "false");
}

}  // namespace
