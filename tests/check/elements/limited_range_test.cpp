// Tests when full-range input becomes limited range although no property asks for it.
#include "support/conversions.hpp"

namespace {

using namespace support;

std::string tagged(const char* format, const char* colorimetry) {
  return caps(format, 48, 2, formatted("chroma-site=mpeg2,colorimetry=(string){}", colorimetry));
}

auto range_notes(Harness& harness) {
  return std::ranges::count_if(harness.messages(GST_MESSAGE_INFO), [](const std::string& note) {
    return note.find("Set out-range=0-255 to keep full range") != std::string::npos;
  });
}

// BT.709 Part 2, item 4.6: black is 64, white is 940, and achromatic is 512.
TEST(elements, full_range_black_and_white_get_their_limited_codes_in_v210_and_uyvp) {
  struct Row {
    const char* format;
    const char* colorimetry;
    std::array<int, 3> black, white;
  };
  for (const Row& row : {Row{"I420", "1:3:5:1", {0, 128, 128}, {255, 128, 128}},
                         {"v210", "1:3:5:1", {0, 512, 512}, {1023, 512, 512}},
                         {"UYVP", "1:3:5:1", {0, 512, 512}, {1023, 512, 512}},
                         {"GRAY8", "1:3:5:1", {0, 0, 0}, {255, 0, 0}},
                         {"RGB", "1:1:5:1", {0, 0, 0}, {255, 255, 255}}}) {
    for (const char* out : {"format=v210", "format=UYVP", "format=v210,colorimetry=0:3:5:1",
                            "format=v210,colorimetry={(string)1:3:5:1,bt709}"}) {
      set_context(formatted("{} to {}", row.format, out));
      Harness harness{"ituconvert", tagged(row.format, row.colorimetry),
                      formatted("video/x-raw,{}", out)};
      const auto convert = [&](const std::array<int, 3>& codes) {
        return first_pixel(harness.convert(flat(row.format, 48, 2, codes)));
      };
      EXPECT_EQ(convert(row.black), {64, 512, 512});
      EXPECT_EQ(convert(row.white), {940, 512, 512});
    }
  }
}

TEST(elements, v210_and_uyvp_default_to_limited_range_and_report_it_once) {
  struct Row {
    const char* element;
    const char* in;
    const char* out;
    const char* made;
    int notes;
  };
  for (const Row& row : {
           Row{"ituconvert", "I420", ",format=v210", "v210 bt709", 1},
           {"ituconvert", "I420", ",format=UYVP", "UYVP bt709", 1},
           {"ituconvert", "v210", "", "v210 bt709", 1},
           {"ituconvert", "I422_10LE", ",format={Y444_16LE,v210}", "v210 bt709", 1},
           {"ituconvert", "I420", ",format=v210,colorimetry={(string)1:3:5:1,bt601}", "v210 bt601",
            1},
           {"ituconvert", "I420", ",format=v210,colorimetry=bt709", "v210 bt709", 0},
           {"ituconvert out-range=16-235", "I420", ",format=v210", "v210 bt709", 0},
           {"ituconvert out-range=0-255", "I420", ",format=v210", "v210 1:3:5:1", 0},
           {"ituconvert out-range=0-255", "v210", ",colorimetry={bt709,(string)1:3:5:1}",
            "v210 1:3:5:1", 0},
           {"ituconvert", "I420", ",format=v210,colorimetry=1:3:5:1", "v210 1:3:5:1", 0},
           {"ituconvert", "I420", ",format=v210,colorimetry=1:0:0:0", "v210 1:0:0:0", 0},
           {"ituconvert", "I420", ",format=v210,colorimetry={bt2100-pq,(string)1:3:5:1}",
            "v210 1:3:5:1", 0},
           {"ituconvert", "I420", ",format={v210,UYVY}", "UYVY 1:3:5:1", 0},
           {"ituconvert", "v210", ",format=I422_10LE", "I422_10LE 1:3:5:1", 0},
           {"iturange", "v210", "", "v210 1:3:5:1", 0},
       }) {
    set_context(formatted("{} from {} to {}", row.element, row.in, row.out));
    const std::string in = tagged(row.in, "1:3:5:1");
    Harness harness{row.element, in, formatted("video/x-raw{}", row.out)};
    EXPECT(harness.push_blank());
    harness.set_input(in + ",framerate=50/1");
    EXPECT(harness.push_blank());
    EXPECT_EQ(harness.output_field("format") + " " + harness.output_field("colorimetry"), row.made);
    EXPECT_EQ(range_notes(harness), row.notes);
  }
}

TEST(elements, v210_that_is_full_range_by_in_range_is_limited_until_out_range_is_set) {
  Harness harness{"ituconvert in-range=0-255", tagged("v210", "bt709")};
  const reference::Picture white = flat("v210", 48, 2, {1023, 512, 512});
  EXPECT_EQ(first_pixel(harness.convert(white)), {940, 512, 512});
  harness.set("out-range", "0-255");
  EXPECT_EQ(first_pixel(harness.convert(white)), {1023, 512, 512});
}

TEST(elements, full_range_v210_in_other_memory_still_passes_through) {
  Harness harness{"ituconvert in-range=0-255",
                  "video/x-raw(memory:GLMemory),format=v210,width=48,height=2"};
  EXPECT(harness.push(blank_buffer(1).get()));
  EXPECT(harness.output_field("colorimetry").starts_with("1:"));
}

TEST(elements, a_system_is_made_in_limited_range_in_any_format) {
  struct Row {
    const char* chain;
    const char* mode;
    const char* out;
    int white;
  };
  for (const Row& row : {
           Row{"ituconvert ! itusystem", "progressive", "", 235},
           {"ituconvert ! itusystem", "mixed", "", 235},
           {"ituconvert ! itusystem system=720p50", "progressive", "", 235},
           {"ituconform", "progressive", "", 235},
           {"ituconform", "progressive", ",colorimetry={(string)1:3:5:1,bt601}", 235},
           {"ituconform", "progressive", ",colorimetry=1:3:5:1", 255},
       }) {
    set_context(formatted("{}, {} to {}", row.chain, row.mode, row.out));
    Harness harness{
        row.chain,
        caps("Y42B", 1280, 720,
             formatted("framerate=50/1,colorimetry=1:3:5:1,interlace-mode={}", row.mode)),
        formatted("video/x-raw,format=Y42B{}", row.out)};
    EXPECT_EQ(first_pixel(harness.convert(flat("Y42B", 1280, 720, {255, 128, 128}))),
              {row.white, 128, 128});
  }
}

TEST(elements, alternate_fields_in_full_range_are_converted_for_itusystem) {
  Harness harness{"ituconvert ! itusystem",
                  caps("UYVY", 1920, 1080, "colorimetry=1:3:5:1,interlace-mode=alternate")};
  EXPECT(harness.push_blank(GST_VIDEO_BUFFER_FLAG_TOP_FIELD));
  EXPECT_EQ(harness.output_field("colorimetry"), "bt709");
}

}  // namespace
