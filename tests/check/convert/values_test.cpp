// Values that can be looked up or worked out by hand.
#include "support/conversions.hpp"

namespace {

using namespace reference;
using support::convert_colour;
using Codes = std::array<int, 3>;

Picture row_of(std::string_view name, int component, const std::vector<int>& codes) {
  const Format& kind = format(name);
  const int middle = 1 << (kind.depth - 1);
  Picture picture =
      support::flat(name, static_cast<int>(codes.size()) * (component > 0 ? kind.across : 1), 1,
                    {middle, middle, middle});
  picture.components.at(component).values = codes;
  return picture;
}

// White, yellow, cyan, green, magenta, red and blue, as published for colour bars.
TEST(convert, bars_have_their_published_values) {
  const std::array<Codes, 7> on{
      {{1, 1, 1}, {1, 1, 0}, {0, 1, 1}, {0, 1, 0}, {1, 0, 1}, {1, 0, 0}, {0, 0, 1}}};
  const std::array<Codes, 7> full_709{{{940, 512, 512},
                                       {877, 64, 553},
                                       {754, 615, 64},
                                       {691, 167, 105},
                                       {313, 857, 919},
                                       {250, 409, 960},
                                       {127, 960, 471}}};
  const std::array<Codes, 7> full_601{{{940, 512, 512},
                                       {840, 64, 585},
                                       {678, 663, 64},
                                       {578, 215, 137},
                                       {426, 809, 887},
                                       {326, 361, 960},
                                       {164, 960, 439}}};
  const std::array<Codes, 7> reduced_709{{{721, 512, 512},
                                          {674, 176, 543},
                                          {581, 589, 176},
                                          {534, 253, 207},
                                          {251, 771, 817},
                                          {204, 435, 848},
                                          {111, 848, 481}}};
  for (std::size_t bar = 0; bar < on.size(); ++bar) {
    const auto level = [&](int low, int high) {
      return Codes{on[bar][0] != 0 ? high : low, on[bar][1] != 0 ? high : low,
                   on[bar][2] != 0 ? high : low};
    };
    EXPECT_EQ(convert_colour(level(0, 255), "BGRx", "sRGB", "v210", "bt709"), full_709.at(bar));
    EXPECT_EQ(convert_colour(level(0, 255), "RGB", "sRGB", "I422_10LE", "bt601"), full_601.at(bar));
    EXPECT_EQ(convert_colour(level(64, 721), "r210", "bt709", "UYVP", "bt709"),
              reduced_709.at(bar));
  }
  EXPECT_EQ(convert_colour({255, 0, 0}, "RGB", "sRGB", "UYVY", "bt709"), {63, 102, 240});
  EXPECT_EQ(convert_colour({2884, 2884, 256}, "GBR_12LE", "bt709", "Y444_12LE", "bt709"),
            {2694, 704, 2171});
}

TEST(convert, the_matrix_alone_changes_from_601_to_709) {
  for (const char* name : {"AYUV", "UYVY", "I420", "NV12"}) {
    EXPECT_EQ(convert_colour({65, 100, 212}, name, "bt601", name, "bt709"), {51, 109, 212});
    EXPECT_EQ(convert_colour({112, 72, 58}, name, "bt601", name, "bt709"), {133, 63, 52});
    EXPECT_EQ(convert_colour({162, 44, 142}, name, "bt601", name, "bt709"), {169, 44, 136});
  }
}

TEST(convert, a_change_of_range_alone_changes_the_values) {
  for (const Format& kind : formats()) {
    if (kind.depth != 8) continue;
    const std::string full = kind.model() == Model::rgb ? "1:1:5:1" : "1:3:5:1";
    const Picture out = support::convert(row_of(kind.name, 0, {0, 8, 128, 245, 255}),
                                         "colorimetry=" + full, kind.name, "colorimetry=bt709");
    EXPECT_EQ(out.components[0].values, {16, 23, 126, 226, 235});
  }
}

TEST(convert, depth_follows_the_formula_and_not_repeated_bits) {
  const auto luma = [](const std::vector<int>& codes, const char* from, const char* to,
                       const std::string& tag) {
    return support::convert(row_of(from, 0, codes), "colorimetry=" + tag, to, "colorimetry=" + tag)
        .components[0]
        .values;
  };
  for (const char* deep : {"v210", "I422_10LE", "Y210", "P010_10LE", "Y444_10LE"}) {
    EXPECT_EQ(luma({16, 128, 235, 240, 0, 255}, "UYVY", deep, "bt709"),
              {64, 512, 940, 960, 4, 1019});
    EXPECT_EQ(luma({0, 128, 255}, "UYVY", deep, "1:3:5:1"), {0, 514, 1023});
    EXPECT_EQ(luma({65, 66, 67, 1023}, deep, "UYVY", "bt709"), {16, 17, 17, 254});
  }
  EXPECT_EQ(luma({235}, "Y444", "Y444_16LE", "bt709"), {60160});
}

TEST(convert, repacking_keeps_even_timing_codes) {
  const std::vector<int> codes{0, 3, 64, 940, 1020, 1023};
  for (const char* to : {"I422_10LE", "UYVP", "Y210"}) {
    EXPECT_EQ(support::convert(row_of("v210", 0, codes), "colorimetry=bt709", to, "")
                  .components[0]
                  .values,
              codes);
  }
}

TEST(convert, values_past_the_ends_clip_and_never_wrap) {
  EXPECT_EQ(convert_colour({255, 128, 128}, "I420", "bt709", "BGRx", "sRGB"), {255, 255, 255});
  EXPECT_EQ(convert_colour({0, 128, 128}, "I420", "bt709", "BGRx", "sRGB"), {0, 0, 0});
  // Sub-black and super-white survive a change of matrix.
  EXPECT_EQ(convert_colour({8, 512, 512}, "v210", "bt601", "v210", "bt709"), {8, 512, 512});
  EXPECT_EQ(convert_colour({1010, 512, 512}, "v210", "bt601", "v210", "bt709"), {1010, 512, 512});
}

TEST(convert, stray_bits_saturate_above_the_code_and_vanish_below_it) {
  support::Random random{8};
  for (const char* name :
       {"I422_10LE", "I420_10LE", "Y444_12LE", "GBR_10LE", "P010_10LE", "Y210"}) {
    for (const char* target :
         {"BGRx,colorimetry=sRGB", "I422_10LE,colorimetry=bt709", "v210,colorimetry=bt2020"}) {
      const Format& kind = format(name);
      Format whole_words = kind;
      whole_words.depth = 16;
      whole_words.shift = 0;
      const Picture stray = support::noise(whole_words, 70, 4, random);
      Picture clean = stray;
      clean.format = kind;
      for (Array2<int>& component : clean.components) {
        for (int& code : component.values)
          code = std::min(code >> kind.shift, (1 << kind.depth) - 1);
      }
      support::Harness harness{"ituconvert", support::caps(name, 70, 4, "colorimetry=bt601"),
                               itu::formatted("video/x-raw,format={}", target)};
      EXPECT_PICTURE(harness.convert(stray), harness.convert(clean), 0);
    }
  }
}

TEST(convert, limited_range_422_is_cosited_whatever_its_tag) {
  const Picture in = row_of("I422_10LE", 1, {512, 512, 800, 800});
  const auto blue = [&](const std::string& fields, const std::string& properties) {
    return support::convert(in, fields, "Y444_10LE", "", properties).components[1].values;
  };
  const std::vector<int> cosited{512, 512, 512, 656, 800, 800, 800, 800};
  const std::vector<int> centred{512, 512, 512, 584, 728, 800, 800, 800};
  for (const char* site : {"", ",chroma-site=mpeg2", ",chroma-site=jpeg", ",chroma-site=dv"}) {
    EXPECT_EQ(blue(itu::formatted("colorimetry=bt709{}", site), ""), cosited);
    EXPECT_EQ(blue(itu::formatted("colorimetry=bt709{}", site), "in-chroma-site=jpeg"), centred);
  }
  EXPECT_EQ(blue("colorimetry=1:3:5:1,chroma-site=jpeg", ""), centred);
  EXPECT_EQ(blue("colorimetry=1:3:5:1,chroma-site=jpeg", "in-chroma-site=mpeg2"), cosited);
}

TEST(convert, chroma_goes_down_by_1_2_1) {
  const Picture in = row_of("Y444_10LE", 2, {512, 512, 912, 512, 512, 912, 512, 512});
  EXPECT_EQ(support::convert(in, "colorimetry=bt709", "v210", "").components[2].values,
            {512, 712, 612, 612});
  EXPECT_EQ(support::convert(in, "colorimetry=bt709", "v210", "", "out-chroma-site=jpeg")
                .components[2]
                .values,
            {562, 662, 662, 562});
}

// MPEG-2 puts a field's chroma a quarter and three quarters of the way between its lines.
TEST(convert, interlaced_420_is_filtered_within_each_field) {
  Picture in = support::flat("I420", 2, 8, {100, 0, 128});
  in.components[1].values = {40, 200, 120, 120};
  const Picture out =
      support::convert(in, "colorimetry=bt709,interlace-mode=interleaved", "Y42B", "");
  EXPECT_EQ(out.components[1].values, {40, 200, 70, 190, 110, 150, 120, 120});
}

// BT.1358 item 4.10, times 4.
TEST(convert, coefficient_bits_apply_the_printed_integer_matrix) {
  const Triple<Codes> printed{{{306, 601, 117}, {-177, -347, 524}, {524, -439, -85}}};
  support::Random random{10};
  const Picture in = support::noise(format("GBR_10LE"), 512, 64, random);
  Picture wanted{format("Y444_10LE"), 512, 64};
  for (std::size_t i = 0; i < in.components[0].values.size(); ++i) {
    for (int c = 0; c < 3; ++c) {
      int sum = (c > 0 ? 512 * 1024 : 0) + 512;
      for (int k = 0; k < 3; ++k) sum += printed[c][k] * in.components[k].values[i];
      wanted.components[c].values[i] = std::clamp(sum >> 10, 4, 1019);
    }
  }
  const auto with = [&](const char* property) {
    return support::convert(in, "colorimetry=bt601", "Y444_10LE", "colorimetry=bt601", property);
  };
  EXPECT_PICTURE(with("coefficient-bits=10"), wanted, 0);
  EXPECT(support::difference(with("coefficient-bits=0"), wanted).differing > 0);
}

}  // namespace
