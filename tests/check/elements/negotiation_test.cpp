// Tests which caps ituconvert negotiates, and what it reports about them.
#include "support/conversions.hpp"

namespace {

using namespace support;

TEST(elements, untagged_hd_is_709_and_the_guess_is_reported_once) {
  Harness harness{"ituconvert", caps("UYVY", 1920, 1080), "video/x-raw,format=RGB"};
  const reference::Picture green = flat("UYVY", 1920, 1080, {133, 63, 52});
  EXPECT_EQ(first_pixel(harness.convert(green)), {0, 191, 0});
  harness.set("dither", "bayer");
  harness.set_input(caps("UYVY", 1920, 1080, "framerate=50/1"));
  EXPECT(harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_INFO), "1920x1080", "matrix bt709", "range 16-235");
}

TEST(elements, known_parts_are_kept_and_the_output_is_fully_tagged) {
  struct Row {
    int width, height;
    const char* in;
    const char* out;
    const char* guess;
  };
  for (const Row& row :
       {Row{320, 200, "colorimetry=0:3:0:1", "2:3:16:1", "is range 16-235, transfer bt601."},
        {1280, 720, "colorimetry=0:3:0:1", "bt709", "is range 16-235, transfer bt709."},
        {1280, 720, "colorimetry=1:4:0:0", "1:4:5:1",
         "is transfer bt709, primaries bt709, chroma-site mpeg2."},
        {320, 200, "colorimetry=2:4:5:1", "2:4:5:1", nullptr},
        {320, 200, "colorimetry=2:4:7:1", "2:4:7:1", nullptr},
        {320, 200, "colorimetry=(string)2:3:5:1", "2:3:5:1", nullptr},
        {720, 576, "", "2:4:16:3", "primaries bt470bg"},
        {720, 576, "colorimetry=bt601", "2:4:16:3", "is primaries bt470bg."},
        {720, 576, "colorimetry=2:4:16:4", "2:4:16:4", nullptr},
        {720, 486, "colorimetry=bt601", "bt601", nullptr},
        {720, 486, "", "bt601", "primaries smpte170m"}}) {
    for (const char* out : {"", "video/x-raw,format=I422_10LE"}) {
      set_context(formatted("{} at {} to {}", row.in, row.height, out));
      Harness harness{"ituconvert", caps("UYVY", row.width, row.height, row.in), out};
      EXPECT(harness.push_blank());
      EXPECT_EQ(harness.output_field("colorimetry"), row.out);
      EXPECT_EQ(harness.output_field("chroma-site"), "mpeg2");
      const auto notes = harness.messages(GST_MESSAGE_INFO);
      if (row.guess != nullptr) EXPECT_SAYS(notes, row.guess);
      EXPECT_EQ(notes.empty(), row.guess == nullptr);
    }
  }
}

TEST(elements, unsupported_caps_and_settings_are_errors_that_name_the_cause) {
  struct Row {
    const char* properties;
    std::string in;
    const char* out;
    const char* cause;
  };
  const auto tagged = [](const char* fields) { return caps("I420", 16, 16, fields); };
  for (const Row& row : {Row{"", tagged("colorimetry=2:99:99:99"), "", "'2:99:99:99'"},
                         {"", tagged("colorimetry=bt790"), "", "'bt790'"},
                         {"", tagged("colorimetry=2:3:5"), "", "'2:3:5'"},
                         {"", tagged("colorimetry=2:3:5:1x"), "", "'2:3:5:1x'"},
                         {"", tagged("colorimetry=709"), "", "'709'"},
                         {"", tagged("chroma-site=left"), "", "'left'"},
                         {"", tagged("interlace-mode=fields"), "", "'fields'"},
                         {"", tagged("segmented-frame=(int)1"), "", "segmented-frame"},
                         {"", tagged(""), "video/x-raw,colorimetry=bt790", "'bt790'"},
                         {"", tagged(""), "video/x-raw,width=32", "ituscale"},
                         {"", "video/x-raw,format=I420,width=16,height=16,interlace-mode=alternate",
                          "", "format:Interlaced"},
                         {"", caps("I420", 16385, 2), "", "16384x16384"},
                         {"out-matrix=bt601", tagged(""),
                          "video/x-raw,format=I420,colorimetry=bt709", "colorimetry=bt709"},
                         {"coefficient-bits=7", tagged(""), "", "coefficient-bits=7"}}) {
    set_context(row.in + " " + row.properties);
    Harness harness{formatted("ituconvert {}", row.properties), row.in, row.out};
    EXPECT(!harness.push(blank_buffer(1000).get()));
    EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), row.cause);
  }
}

TEST(elements, an_unknown_back_end_is_an_error) {
  g_setenv("GST_ITU_BACKEND", "quantum", TRUE);
  Harness harness{"ituconvert", caps("I420", 16, 16), "video/x-raw,format=RGB"};
  EXPECT(!harness.push_blank());
  EXPECT_SAYS(harness.messages(GST_MESSAGE_ERROR), "'quantum'", "scalar, orc");
}

TEST(elements, equal_caps_pass_through_untouched) {
  for (const std::string& in : {caps("v210", 48, 4, "colorimetry=bt709,chroma-site=mpeg2"),
                                caps("RGB", 8, 4, "colorimetry=sRGB"),
                                caps("I420", 8, 4, "colorimetry=bt2100-pq,chroma-site=dv"),
                                caps("UYVY", 8, 576, "colorimetry=bt601,chroma-site=jpeg"),
                                caps("NV12", 8, 4, "colorimetry=0:3:0:0"), caps("GRAY8", 8, 4)}) {
    for (const std::string& out : {in, std::string{}}) {
      set_context(in);
      Harness harness{"ituconvert dither=bayer", in, out};
      const Owned<GstBuffer> buffer = blank_buffer(harness.input_info().size);
      EXPECT(harness.push(buffer.get()).get() == buffer.get());
    }
  }
}

TEST(elements, other_memory_passes_through) {
  Harness harness{"ituconvert",
                  "video/x-raw(memory:GLMemory),format=RGBA,width=8,height=4,colorimetry=sRGB"};
  EXPECT(harness.push(blank_buffer(1).get()));
  harness.set("out-range", "16-235");
  EXPECT(!harness.push(blank_buffer(1).get()));
  EXPECT_EQ(harness.messages(GST_MESSAGE_ERROR).size(), 1);
}

TEST(elements, the_output_that_loses_least_is_chosen) {
  const std::array<std::array<const char*, 3>, 10> rows{
      {{"v210", "{UYVY,I420_10LE,I422_10LE,Y444_16LE}", "I422_10LE"},
       {"v210", "{I420,UYVY,AYUV64,Y444_12LE}", "Y444_12LE"},
       {"v210", "{GRAY16_LE,I420,UYVY}", "UYVY"},
       {"I420", "{BGRx,Y444,UYVY,NV12}", "NV12"},
       {"I420", "{BGRx,Y444}", "Y444"},
       {"RGBA", "{RGB,AYUV}", "AYUV"},
       {"RGBA", "{AYUV,RGB8P,ARGB64,BGRA}", "BGRA"},
       {"RGB", "{I420,RGB16,RGBA,BGRx}", "BGRx"},
       {"Y444_12LE", "{Y444,Y444_10LE}", "Y444_10LE"},
       {"GRAY8", "{RGB,GRAY16_LE}", "GRAY16_LE"}}};
  for (const auto& [in, offered, wanted] : rows) {
    Harness harness{"ituconvert", caps(in, 12, 4), formatted("video/x-raw,format={}", offered)};
    EXPECT(harness.push_blank());
    EXPECT_EQ(harness.output_field("format"), wanted);
  }
  Harness harness{
      "ituconvert", caps("I420", 12, 4, "colorimetry=bt709,chroma-site=jpeg"),
      "video/x-raw,format=NV12,colorimetry={bt2020,bt601,bt709},chroma-site={mpeg2,jpeg}"};
  EXPECT(harness.push_blank());
  EXPECT_EQ(harness.output_field("colorimetry") + " " + harness.output_field("chroma-site"),
            "bt709 jpeg");
}

TEST(elements, an_open_output_follows_the_input_and_the_out_properties) {
  const std::array<std::array<const char*, 5>, 11> rows{
      {{"", "I420", "bt709", "BGRx", "1:1:5:1"},
       {"", "BGRx", "sRGB", "I420", "2:3:7:1"},
       {"", "BGRx", "1:1:13:7", "I420", "bt2020-10"},
       {"", "I420", "bt709", "GRAY8", "1:3:5:1"},
       {"", "P010_10LE", "bt2100-pq", "v210", "bt2100-pq"},
       {"", "P010_10LE", "2:0:14:0", "v210", "bt2100-pq"},
       {"out-transfer=arib-std-b67", "I420", "bt709", "v210", "bt2100-hlg"},
       {"out-transfer=bt709", "P010_10LE", "bt2100-pq", "v210", "bt709"},
       {"out-range=0-255 out-matrix=bt601", "I420", "bt709", "I420", "1:4:5:1"},
       {"out-matrix=bt709 out-transfer=bt709", "BGRx", "sRGB", "{BGRx,I420}", "bt709"},
       {"in-range=0-255 in-primaries=bt2020", "I420", "bt709", "I420", "1:3:5:7"}}};
  for (const auto& [properties, in, tag, out, wanted] : rows) {
    Harness harness{formatted("ituconvert {}", properties),
                    caps(in, 1280, 2, formatted("colorimetry={}", tag)),
                    formatted("video/x-raw,format={}", out)};
    EXPECT(harness.push_blank());
    EXPECT_EQ(harness.output_field("colorimetry"), wanted);
  }
}

TEST(elements, in_properties_override_wrong_tags) {
  using namespace support;
  EXPECT_EQ(convert_colour({65, 100, 212}, "UYVY", "bt709", "UYVY", "bt709", "in-matrix=bt601"),
            {51, 109, 212});
  EXPECT_EQ(convert_colour({255, 128, 128}, "UYVY", "bt709", "UYVY", "bt709", "in-range=0-255"),
            {235, 128, 128});
  EXPECT_EQ(convert_colour({914, 64, 64}, "r210", "2:1:14:7", "r210", "2:1:13:7",
                           "in-primaries=bt709 in-transfer=bt709"),
            {764, 343, 217});
}

TEST(elements, whatever_is_ignored_or_relabelled_is_reported) {
  const auto posted = [](GstMessageType type, const char* properties, const char* format,
                         const char* in, const char* out) {
    Harness harness{formatted("ituconvert {}", properties), caps(format, 12, 4, in), out};
    EXPECT(harness.push_blank() && harness.push_blank());
    return harness.messages(type);
  };
  EXPECT_SAYS(posted(GST_MESSAGE_INFO, "", "v210", "colorimetry=bt709,chroma-site=jpeg", ""),
              "chroma-site=jpeg", "in-chroma-site");
  EXPECT_SAYS(posted(GST_MESSAGE_INFO, "", "Y42B", "colorimetry=bt709,chroma-site=dv", ""),
              "chroma-site=dv");
  EXPECT_SAYS(posted(GST_MESSAGE_INFO, "", "I420", "colorimetry=bt709", "video/x-raw,format=RGB"),
              "chroma-site mpeg2");
  EXPECT_SAYS(
      posted(GST_MESSAGE_INFO, "", "v210", "colorimetry=bt601", "video/x-raw,colorimetry=bt709"),
      "smpte170m to bt709", "primaries-mode=display");
  EXPECT(posted(GST_MESSAGE_INFO, "primaries-mode=none", "v210", "colorimetry=bt601",
                "video/x-raw,colorimetry=bt709")
             .empty());
  EXPECT_SAYS(
      posted(GST_MESSAGE_INFO, "", "v210", "colorimetry=bt709", "video/x-raw,colorimetry=2:0:5:1"),
      "downstream", "matrix bt601");
  EXPECT_SAYS(posted(GST_MESSAGE_WARNING, "", "Y444", "colorimetry=sRGB", ""), "matrix", "Y444");
  EXPECT_SAYS(posted(GST_MESSAGE_WARNING, "in-matrix=bt709", "RGB", "", ""), "in-matrix");
  EXPECT_SAYS(posted(GST_MESSAGE_WARNING, "out-chroma-site=jpeg", "Y444", "",
                     "video/x-raw,format=I420,chroma-site=mpeg2"),
              "out-chroma-site");
}

}  // namespace
