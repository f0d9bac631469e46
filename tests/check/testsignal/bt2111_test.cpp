// BT.2111's bars, against the codes and the widths that the Recommendation prints.
#include "support/pictures.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace {

using RgbCodes = std::array<int, 3>;
using Stretch = std::pair<int, RgbCodes>;  // This is a width at 1920 samples, and a colour.

struct Variant {
  const char* colorimetry;
  int peak, main, grey, black;
  std::array<int, 3> pluge;
  std::array<RgbCodes, 6> bt709;
  std::array<int, 13> steps;
  int ramp_lead, ramp_first, ramp_last;
};

constexpr std::array kNarrowSteps{4, 64, 152, 239, 327, 414, 502, 590, 677, 765, 852, 940, 1019};
// clang-format off
constexpr std::array<Variant, 3> kVariants{{
    {"2:1:15:7", 940, 721, 414, 64, {48, 80, 99},
     {{{713, 719, 316}, {538, 709, 718}, {512, 706, 296}, {651, 286, 705}, {639, 269, 164}, {227, 147, 702}}}, kNarrowSteps, 559, 5, 1018},
    {"2:1:14:7", 940, 573, 414, 64, {48, 80, 99},
     {{{569, 572, 381}, {485, 566, 571}, {474, 565, 368}, {537, 362, 564}, {531, 351, 257}, {318, 236, 563}}}, kNarrowSteps, 559, 5, 1018},
    {"1:1:14:7", 1023, 594, 409, 0, {0, 19, 41},
     {{{589, 593, 370}, {491, 586, 592}, {479, 585, 355}, {552, 348, 584}, {545, 335, 225}, {296, 201, 582}}},
     {0, 0, 102, 205, 307, 409, 512, 614, 716, 818, 921, 1023, 1023}, 618, 1, 1022}}};
// clang-format on

RgbCodes neutral(int code) { return {code, code, code}; }

std::vector<std::pair<int, std::vector<Stretch>>> bands_of(const Variant& v) {
  const auto bars = [&](int on) {
    const int off = v.black;
    return std::vector<Stretch>{
        {240, neutral(v.grey)}, {206, {on, on, on}},   {206, {on, on, off}},
        {206, {off, on, on}},   {204, {off, on, off}}, {206, {on, off, on}},
        {206, {on, off, off}},  {206, {off, off, on}}, {240, neutral(v.grey)}};
  };
  std::vector<Stretch> steps{{240, neutral(v.main)}};
  for (int i = 0; i < 13; ++i)
    steps.emplace_back(i == 0 ? 206 : i == 5 || i == 6 ? 102 : 103, neutral(v.steps.at(i)));
  steps.emplace_back(240, neutral(v.main));
  std::vector<Stretch> ramp{{240, neutral(v.black)}, {v.ramp_lead, neutral(v.ramp_first - 1)}};
  for (int code = v.ramp_first; code <= v.ramp_last; ++code) ramp.emplace_back(1, neutral(code));
  ramp.emplace_back(v.black == 0 ? 40 : 107, neutral(v.ramp_last + 1));
  const RgbCodes black = neutral(v.black);
  return {{90, bars(v.peak)},
          {540, bars(v.main)},
          {90, steps},
          {90, ramp},
          {270,
           {{80, v.bt709[0]},
            {80, v.bt709[1]},
            {80, v.bt709[2]},
            {136, black},
            {70, neutral(v.pluge[0])},
            {68, black},
            {70, neutral(v.pluge[1])},
            {68, black},
            {70, neutral(v.pluge[2])},
            {238, black},
            {438, neutral(v.main)},
            {282, black},
            {80, v.bt709[3]},
            {80, v.bt709[4]},
            {80, v.bt709[5]}}}};
}

LOOP_TEST(testsignal, bt2111_has_the_printed_codes_in_every_sample, 7) {
  struct Case {
    int variant, depth, scale;
  };
  const auto [variant, depth, scale] =
      std::to_array<Case>(
          {{0, 10, 1}, {1, 10, 1}, {2, 10, 1}, {0, 12, 1}, {1, 12, 1}, {0, 10, 2}, {2, 10, 2}})
          .at(index);
  const Variant& v = kVariants.at(variant);
  support::TestPipeline playback{
      itu::formatted("itutestsrc pattern=bt2111 edges=hard system={}p25 ! "
                     "video/x-raw,format=GBR_{}LE,colorimetry={}",
                     1080 * scale, depth, v.colorimetry)};
  const reference::Picture picture = playback.picture();
  int top = 0;
  for (const auto& [rows, runs] : bands_of(v)) {
    for (const int y : {top, top + rows * scale - 1}) {
      int x = 0;
      for (const auto& [width, colour] : runs) {
        for (const int end = x + width * scale; x < end; ++x) {
          support::set_context(itu::formatted("{}, {}", x, y));
          for (int c = 0; c < 3; ++c)
            EXPECT_EQ(picture.components[c].at(x, y), colour[c] << (depth - 10));
        }
      }
      EXPECT_EQ(x, picture.width());
    }
    top += rows * scale;
  }
  EXPECT(playback.messages(GST_MESSAGE_WARNING).empty());
}

TEST(testsignal, text_in_hdr_is_at_reference_white) {
  for (const auto& [range, white] : {std::pair{"hlg", 721}, {"pq", 573}}) {
    support::TestPipeline playback{
        itu::formatted("itutestsrc pattern=black text=ITU dynamic-range={}", range)};
    EXPECT_EQ(std::ranges::max(playback.picture().components[0].values), white);
    EXPECT_EQ(playback.field("colorimetry"), std::string{"bt2100-"} + range);
  }
}

}  // namespace
