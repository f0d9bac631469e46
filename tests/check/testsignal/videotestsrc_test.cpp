// Tests the patterns that have the nicks of videotestsrc.
#include <cmath>
#include <numeric>

#include "check/testsignal/signals.hpp"

namespace {

using namespace reference;
using namespace support;

TEST(testsignal, smpte_has_the_published_codes_in_the_layout_of_videotestsrc) {
  using Patches = std::vector<std::array<int, 3>>;
  const Patches bars{{940, 512, 512}, {877, 64, 553},  {754, 615, 64}, {691, 167, 105},
                     {313, 857, 919}, {250, 409, 960}, {127, 960, 471}};
  const std::array black{64, 512, 512};
  const std::array minus_i{244, 612, 395};
  const std::array plus_q{141, 697, 606};
  const Picture picture = generate("pattern=smpte system=1080p25");
  const auto expect = [&](std::array<int, 2> rows, int columns, const Patches& patches) {
    for (const int y : rows) {
      for (int i = 0; i < std::ssize(patches); ++i)
        EXPECT_EQ(codes_at(picture, (2 * i + 1) * 960 / columns, y), patches[i]);
    }
  };
  expect({0, 719}, 7, bars);
  expect({720, 809}, 7, {bars[6], black, bars[4], black, bars[2], black, bars[0]});
  // 4% of 876 codes is 35.
  expect(
      {810, 1079}, 12,
      {minus_i, minus_i, bars[0], bars[0], plus_q, plus_q, {29, 512, 512}, black, {99, 512, 512}});
  EXPECT(row_of(picture, 0, 810) != row_of(picture, 0, 811));
}

LOOP_TEST(testsignal, foreground_color_is_exact_in_any_format_matrix_and_range, kFormatCount) {
  const Format& kind = formats()[index];
  Random random{static_cast<unsigned>(index)};
  for (int round = 0; round < 4; ++round) {
    const ColourSpec side = random_colour_spec(kind, random);
    std::array<int, 4> argb{};
    for (int& byte : argb) byte = random.between(0, 255);
    const Triple<Fraction> exact = rgb_to_codes<Fraction>(
        {{{argb[1], 255}, {argb[2], 255}, {argb[3], 255}}}, side.colour, kind.depth);
    Picture wanted{kind, 48, 4};
    for (int c = 0; c < 3; ++c) {
      const BigInt code = floor_quotient(2 * exact[c].top + exact[c].bottom, 2 * exact[c].bottom);
      std::ranges::fill(wanted.components[c].values,
                        clip_to_video_data(code, side.colour, kind.depth));
    }
    std::ranges::fill(wanted.components[3].values,
                      (2 * argb[0] * ((1 << kind.depth) - 1) + 255) / 510);
    EXPECT_PICTURE(
        generate(formatted("pattern=solid-color foreground-color=0x{:02x}{:02x}{:02x}{:02x}",
                           argb[0], argb[1], argb[2], argb[3]),
                 formatted("format={},width=48,height=4,{}", kind.name, colour_fields(side))),
        wanted, 0);
  }
}

TEST(testsignal, solid_color_is_white_by_default_and_text_on_it_is_opaque) {
  EXPECT_EQ(first_pixel(generate("pattern=solid-color")), {940, 512, 512});
  const Picture clear = generate("pattern=solid-color foreground-color=0 text=A", "format=AYUV");
  EXPECT_EQ(clear.components[3].at(0, 0), 0);
  EXPECT_EQ(std::ranges::max(clear.components[3].values), 255);
}

TEST(testsignal, snow_is_even_from_black_to_white_and_the_same_in_every_run) {
  TestPipeline pipeline{source("pattern=snow system=720p50", "format=I422_10LE")};
  const Picture first = pipeline.picture();
  EXPECT_PICTURE(generate("pattern=snow system=720p50"), first, 0);
  const std::vector<int>& luma = first.components[0].values;
  EXPECT(std::ranges::min(luma) == 64 && std::ranges::max(luma) == 940);
  for (const int c : {1, 2})
    EXPECT_EQ(std::ranges::count(first.components[c].values, 512), 640 * 720);

  // Two independent samples of even noise differ by a third of its range on average.
  const std::vector<int> next = pipeline.picture().components[0].values;
  const auto mean_difference = [&](const std::vector<int>& other, int shift) {
    return std::transform_reduce(other.begin() + shift, other.end(), luma.begin(), 0.0, std::plus{},
                                 [](int a, int b) { return std::abs(a - b); }) /
           static_cast<double>(std::ssize(luma) - shift);
  };
  EXPECT_NEAR(mean_difference(luma, 1), 876 / 3.0, 2);
  EXPECT_NEAR(mean_difference(luma, 1280), 876 / 3.0, 2);
  EXPECT_NEAR(mean_difference(next, 0), 876 / 3.0, 2);
}

TEST(testsignal, the_ball_is_round_on_the_screen_and_has_the_foreground_colour) {
  const Picture picture =
      generate("pattern=ball system=576p50 foreground-color=0xffff0000", "format=Y444_10LE");
  EXPECT_EQ(codes_at(picture, 360, 288), {326, 361, 960});
  EXPECT_EQ(codes_at(picture, 0, 0), {64, 512, 512});
  const std::vector<double> sides = crossings(row_of(picture, 0, 288), (64 + 326) / 2.0);
  EXPECT_NEAR((sides.at(1) - sides.at(0)) * 16 / 11, 576 / 6.0, 0.2);
  int height = 0;
  for (int y = 0; y < 576; ++y) height += picture.components[0].at(360, y) > 195 ? 1 : 0;
  EXPECT_EQ(height, 576 / 6);
}

TEST(testsignal, each_field_shows_the_ball_at_its_own_time) {
  const std::string size = "format=Y42B,width=320,height=180,";
  for (const int first_row : {0, 1}) {
    TestPipeline frames{source("pattern=ball", size + "framerate=50/1")};
    TestPipeline fields{
        source("pattern=ball",
               formatted("{}framerate=25/1,interlace-mode=interleaved,field-order={}-field-first",
                         size, first_row == 0 ? "top" : "bottom"))};
    for (int frame = 0; frame < 3; ++frame) {
      const Picture woven = fields.picture();
      const std::array moments{frames.picture(), frames.picture()};
      EXPECT(moments[0].components[0] != moments[1].components[0]);
      for (int y = 0; y < 180; ++y)
        EXPECT_EQ(row_of(woven, 0, y), row_of(moments.at((y + first_row) % 2), 0, y));
    }
  }
}

}  // namespace
