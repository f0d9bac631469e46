// Tests the code values of bars, flat fields and ramps.
#include "check/testsignal/signals.hpp"

namespace {

using namespace reference;
using namespace support;
using Codes = std::array<int, 3>;
using Bars = std::array<Codes, 7>;

struct Published {
  const char* pattern;
  const char* system;
  const char* format;
  Bars bars;
};

// clang-format off
const std::array<Published, 8> kPublished{{
  {"bars100", "1080i50", "UYVY", {{{235, 128, 128}, {219, 16, 138}, {188, 154, 16}, {173, 42, 26}, {78, 214, 230}, {63, 102, 240}, {32, 240, 118}}}},
  {"bars100", "720p50", "v210", {{{940, 512, 512}, {877, 64, 553}, {754, 615, 64}, {691, 167, 105}, {313, 857, 919}, {250, 409, 960}, {127, 960, 471}}}},
  {"bars75", "1035i60", "I420", {{{180, 128, 128}, {168, 44, 136}, {145, 147, 44}, {133, 63, 52}, {63, 193, 204}, {51, 109, 212}, {28, 212, 120}}}},
  {"bars75", "1080p25", "v210", {{{721, 512, 512}, {674, 176, 543}, {581, 589, 176}, {534, 253, 207}, {251, 771, 817}, {204, 435, 848}, {111, 848, 481}}}},
  {"bars100", "483p59.94", "UYVY", {{{235, 128, 128}, {210, 16, 146}, {170, 166, 16}, {145, 54, 34}, {106, 202, 222}, {81, 90, 240}, {41, 240, 110}}}},
  {"bars100", "1152i50", "v210", {{{940, 512, 512}, {840, 64, 585}, {678, 663, 64}, {578, 215, 137}, {426, 809, 887}, {326, 361, 960}, {164, 960, 439}}}},
  {"bars75", "576p50", "NV12", {{{180, 128, 128}, {162, 44, 142}, {131, 156, 44}, {112, 72, 58}, {84, 184, 198}, {65, 100, 212}, {35, 212, 114}}}},
  {"ebu-bars", "576p50", "v210", {{{940, 512, 512}, {646, 176, 567}, {525, 625, 176}, {450, 289, 231}, {335, 735, 793}, {260, 399, 848}, {139, 848, 457}}}},
}};
// clang-format on

LOOP_TEST(testsignal, full_field_bars_have_their_published_values, kPublished.size()) {
  const auto& [pattern, system, kind, bars] = kPublished.at(index);
  for (const auto& [edges, margin] : {std::pair{"hard", 0}, {"shaped", 6}}) {
    const Picture picture =
        generate(itu::formatted("pattern={} system={} edges={}", pattern, system, edges),
                 itu::formatted("format={}", kind));
    const int width = picture.width() / 8;
    const int black = 16 << (picture.format.depth - 8);
    for (const int y : {0, picture.height() / 2, picture.height() - 1}) {
      for (int x = 0; x < picture.width(); ++x) {
        if (x % width < margin || x % width >= width - margin) continue;
        EXPECT_EQ(codes_at(picture, x, y),
                  x / width < 7 ? bars.at(x / width) : Codes{black, 8 * black, 8 * black});
      }
    }
  }
}

TEST(testsignal, twelve_bit_bars_are_rounded_at_twelve_bits) {
  EXPECT_EQ(codes_at(generate("pattern=bars75", "format=I422_12LE"), 360, 0), {2694, 704, 2171});
}

LOOP_TEST(testsignal, any_colour_is_exact_in_any_format_matrix_and_range, kFormatCount) {
  const Format& kind = formats()[index];
  Random random{static_cast<unsigned>(index)};
  for (int round = 0; round < 12; ++round) {
    const ColourSpec side = random_colour_spec(kind, random);
    // Multiples of 25% often give a code that ends in exactly a half, which tests the rounding.
    const auto level = [&] {
      return random.coin() ? 25 * random.between(0, 4) * 100 : random.between(-900, 10900);
    };
    const Codes hundredths{level(), level(), level()};
    const Triple<Fraction> exact = rgb_to_codes<Fraction>(
        {{{hundredths[0], 10000}, {hundredths[1], 10000}, {hundredths[2], 10000}}}, side.colour,
        kind.depth);
    const int width = usable_width(kind, kind, random.between(1, 70));
    Picture wanted{kind, width, random.between(1, 19)};
    for (int c = 0; c < 3; ++c) {
      const BigInt code = floor_quotient(2 * exact[c].top + exact[c].bottom, 2 * exact[c].bottom);
      std::ranges::fill(wanted.components[c].values,
                        clip_to_video_data(code, side.colour, kind.depth));
    }
    std::ranges::fill(wanted.components[3].values, (1 << kind.depth) - 1);
    EXPECT_PICTURE(
        generate(
            itu::formatted("pattern=solid solid-color={:g}%,{:g}%,{:g}%", hundredths[0] / 100.0,
                           hundredths[1] / 100.0, hundredths[2] / 100.0),
            itu::formatted("format={},width={},height={}{}{}", kind.name, width, wanted.height(),
                           random.coin() ? ",interlace-mode=interleaved," : ",",
                           colour_fields(side))),
        wanted, 0);
  }
}

TEST(testsignal, solid_takes_codes_and_rejects_invalid_colours) {
  EXPECT_PICTURE(generate("pattern=solid solid-color=5,1019,333", "format=v210,width=50,height=2"),
                 flat("v210", 50, 2, {5, 1019, 333}), 0);
  EXPECT_EQ(first_pixel(generate("pattern=black")), {64, 512, 512});
  EXPECT_EQ(first_pixel(generate("pattern=white", "format=Y444_16LE")), {60160, 32768, 32768});
  TestPipeline timing{source("pattern=solid solid-color=1023,0,512", "format=v210")};
  EXPECT_EQ(first_pixel(timing.picture()), {1023, 0, 512});
  EXPECT_SAYS(timing.messages(GST_MESSAGE_WARNING), "reserved for timing");
  for (const char* colour : {"red", "1,2", "1,2,3,4", "1%,2,3", "1.5,2,3", "256,0,0", "-1,0,0",
                             "300%,0%,0%", "1e9%,0%,0%", ",,"}) {
    TestPipeline playback{
        source(itu::formatted("pattern=solid solid-color={}", colour), "format=UYVY")};
    EXPECT(!playback.pull());
    EXPECT(playback.messages(GST_MESSAGE_ERROR).at(0).find("solid-color") != std::string::npos);
  }
}

// A run of samples with the same codes. A luma code of -1 means that the run is not checked.
struct Run {
  int width;
  Codes codes;
};

void expect_runs(const Picture& picture, int first_row, int last_row,
                 const std::vector<Run>& runs) {
  int x = 0;
  for (const auto& [width, codes] : runs) {
    for (const int end = x + width; x < end; ++x) {
      if (codes[0] < 0) continue;
      EXPECT_EQ(codes_at(picture, x, first_row), codes);
      EXPECT_EQ(codes_at(picture, x, last_row), codes);
    }
  }
  EXPECT_EQ(x, picture.width());
}

constexpr Codes grey(int luma) { return {luma, 512, 512}; }

LOOP_TEST(testsignal, rp219_has_its_published_widths_and_values, 2) {
  const Picture picture = generate(index == 0 ? "edges=hard" : "edges=hard system=720p50");
  using Widths = std::vector<int>;
  const Widths top = index == 0 ? Widths{240, 206, 206, 206, 204, 206, 206, 206, 240}
                                : Widths{160, 138, 136, 138, 136, 138, 136, 138, 160};
  const Widths low = index == 0 ? Widths{240, 308, 412, 170, 68, 70, 68, 70, 68, 206, 240}
                                : Widths{160, 206, 274, 116, 46, 44, 46, 46, 44, 138, 160};
  const int twelfth = picture.height() / 12;
  std::vector<Run> runs(top.size(), {top[0], grey(414)});
  for (int i = 0; i < 7; ++i) runs[i + 1] = {top[i + 1], kPublished[3].bars.at(i)};
  expect_runs(picture, 0, 7 * twelfth - 1, runs);
  expect_runs(picture, 7 * twelfth, 8 * twelfth - 1,
              {{top[0], {754, 615, 64}}, {6 * top[0], grey(721)}, {top[0], {127, 960, 471}}});
  const int ramp = 6 * top[0] - 2 * top[1];
  expect_runs(picture, 8 * twelfth, 9 * twelfth - 1,
              {{top[0], {877, 64, 553}},
               {top[1] + 1, grey(64)},
               {ramp - 2, {-1}},
               {top[1] + 1, grey(940)},
               {top[0], {250, 409, 960}}});
  for (int i = 0; i < ramp; ++i) {
    EXPECT_NEAR(codes_at(picture, top[0] + top[1] + i, 8 * twelfth)[0], 64 + 876.0 * i / (ramp - 1),
                0.5);
  }
  runs.clear();
  for (const int luma : {195, 64, 940, 64, 46, 64, 82, 64, 99, 64, 195})
    runs.push_back({low[runs.size()], grey(luma)});
  expect_runs(picture, 9 * twelfth, picture.height() - 1, runs);
}

TEST(testsignal, rp219_has_its_options) {
  const auto patches = [](const char* nick) {
    const Picture picture = generate(itu::formatted("rp219-patches={}", nick));
    return std::array{codes_at(picture, 340, 670), codes_at(picture, 340, 760)};
  };
  EXPECT_EQ(patches("white100"), {grey(940), grey(64)});
  EXPECT_EQ(patches("plus-i"), {Codes{245, 412, 629}, grey(64)});
  EXPECT_EQ(patches("iq"), {Codes{244, 612, 395}, Codes{141, 697, 606}});
  const Picture picture = generate("rp219-excursions=true");
  const auto extremes = [&](int y) {
    const auto [least, most] = std::ranges::minmax(row_of(picture, 0, y));
    return std::array{least, most};
  };
  for (const int y : {900, 989}) EXPECT_EQ(extremes(y), {4, 1019});
  for (const int y : {899, 990}) EXPECT_EQ(extremes(y), {46, 940});
}

TEST(testsignal, pluge_is_that_of_bt814) {
  for (const auto& [kind, black] : {std::pair{"Y42B", 16}, {"v210", 64}, {"I422_12LE", 256}}) {
    Picture wanted = flat(kind, 1920, 1080, {black, 8 * black, 8 * black});
    const auto box = [&, step = black / 16](int left, int right, int top, int bottom, int code) {
      for (int y = top; y <= bottom; ++y)
        std::fill_n(&wanted.components[0].at(left, y), right - left + 1, code * step);
    };
    box(888, 1031, 468, 611, 235);
    box(1320, 1607, 324, 467, 20);
    box(1320, 1607, 612, 755, 12);
    for (int i = 0; i < 20; ++i) box(312, 599, 345 + 20 * i, 354 + 20 * i, i < 10 ? 20 : 12);
    EXPECT_PICTURE(generate("pattern=pluge edges=hard", itu::formatted("format={}", kind)), wanted,
                   0);
  }
  TestPipeline full{source("pattern=pluge", "format=RGB")};
  EXPECT_EQ(first_pixel(full.picture()), {0, 0, 0});
  EXPECT_SAYS(full.messages(GST_MESSAGE_INFO), "clipped");
}

TEST(testsignal, the_check_field_has_its_exact_words) {
  for (const auto& [system, first_line] :
       {std::pair{"1080i50", 0}, {"720p60", 0}, {"1035i60", 1}}) {
    TestPipeline playback{
        source(itu::formatted("pattern=checkfield system={}", system), "format=v210")};
    for (int frame = 0; frame < 3; ++frame) {
      const Picture got = playback.picture();
      Picture wanted = flat("v210", got.width(), got.height(), {0x110, 0x200, 0x200});
      for (int c = 0; c < 3; ++c) {
        Array2<int>& plane = wanted.components.at(c);
        std::fill_n(plane.values.begin(), got.height() / 2 * plane.width, c == 0 ? 0x198 : 0x300);
      }
      if (frame % 2 == 0) wanted.components[0].at(0, first_line) = 0x190;
      EXPECT_PICTURE(got, wanted, 0);
    }
  }
  TestPipeline rgb{source("pattern=checkfield", "format=RGB")};
  EXPECT(rgb.pull());
  EXPECT_SAYS(rgb.messages(GST_MESSAGE_WARNING), "limited-range Y'CbCr");
}

TEST(testsignal, ramps_and_steps_follow_the_formula) {
  for (const int width : {1920, 877, 439}) {
    const Picture picture =
        generate("pattern=ramp", itu::formatted("format=Y444_10LE,height=2,width={}", width));
    for (int x = 0; x < width; ++x) {
      EXPECT_EQ(codes_at(picture, x, 1), grey(64 + (2 * 876 * x + width - 1) / (2 * (width - 1))));
    }
  }
  for (const int steps : {5, 10}) {
    const Picture picture = generate(itu::formatted("pattern=staircase steps={}", steps));
    for (int i = 0; i <= steps; ++i) {
      EXPECT_EQ(codes_at(picture, (2 * i + 1) * 960 / (steps + 1), 9),
                grey(64 + (2 * 876 * i + steps) / (2 * steps)));
    }
  }
  for (const char* kind : {"UYVY", "v210", "Y444_16LE"}) {
    const Picture picture = generate("pattern=shallow-ramp", itu::formatted("format={}", kind));
    const int middle = 1 << (picture.format.depth - 1);
    for (int x = 0; x < 1920; ++x)
      EXPECT_EQ(codes_at(picture, x, 0), {middle - 32 + x / 30, middle, middle});
  }
}

TEST(testsignal, the_limit_ramp_has_every_video_code_and_no_other) {
  for (const char* system : {"1080i50", "576p50"}) {
    for (const char* kind : {"UYVY", "v210", "I420_12LE", "Y444_16LE", "r210"}) {
      const Picture picture = generate(itu::formatted("pattern=limit-ramp system={}", system),
                                       itu::formatted("format={}", kind));
      const int step = 1 << (picture.format.depth - 8);
      for (int c = 0; c < 3; ++c) {
        std::vector<bool> seen(256 * step);
        for (const int code : picture.components[c].values) seen.at(code) = true;
        for (int code = 0; code < 256 * step; ++code)
          EXPECT(seen[code] == (code >= step && code < 255 * step));
      }
    }
  }
}

TEST(testsignal, the_valid_ramp_takes_each_component_from_end_to_end_inside_the_gamut) {
  const Picture picture = generate("pattern=valid-ramp");
  for (int c = 0; c < 3; ++c) {
    const int y = 180 + 360 * c;
    const std::vector<int> line = row_of(picture, c, y);
    EXPECT(std::ranges::is_sorted(line));
    EXPECT_EQ((std::array{line.front(), line.back()}), {64, c == 0 ? 940 : 960});
    for (int x = 0; x < 1920; x += 2) {
      const Codes codes = codes_at(picture, x, y);
      for (const double level :
           codes_to_rgb<double>({1.0 * codes[0], 1.0 * codes[1], 1.0 * codes[2]}, {}, 10)) {
        EXPECT_NEAR(level, 0.5, 0.502);
      }
    }
  }
}

}  // namespace
