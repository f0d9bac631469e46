// MaxCLL and MaxFALL, against the light of each pixel in double precision.
#include "reference/hdr.hpp"
#include "support/conversions.hpp"

namespace {

using namespace reference;

LOOP_TEST(levels, maxcll_and_maxfall_are_those_of_the_formulas, kFormatCount) {
  support::Random random{static_cast<unsigned>(index)};
  const Format& kind = formats()[index];
  ColourSpec spec = support::random_colour_spec(kind, random);
  spec.colour.transfer = random.coin() ? kHlg : kPq;
  spec.colour.primaries = kPrimaries2020;
  const Picture picture = support::scene(
      kind, support::usable_width(kind, kind, random.between(100, 400)), 20, spec.colour);
  const Triple<Array2<double>> codes = at_every_pixel(picture, spec, RowStructure::progressive);
  double peak = 0;
  double sum = 0;
  for (std::size_t i = 0; i < codes[0].values.size(); ++i) {
    const Triple<double> rgb = codes_to_rgb<double>(
        {codes[0].values[i], codes[1].values[i], codes[2].values[i]}, spec.colour, kind.depth);
    const double light = spec.colour.transfer == kPq ? pq_light(std::ranges::max(rgb))
                                                     : std::ranges::max(hlg_light(rgb));
    peak = std::max(peak, light);
    sum += light;
  }
  support::Harness h{"itumeter n-threads=2",
                     support::caps(kind.name, picture.width(), 20, support::colour_fields(spec))};
  static_cast<void>(h.convert(picture));
  const support::MessageFields frame = h.bus().named("itumeter").at(0);
  EXPECT_NEAR(frame.number("max-cll"), peak, 0.06 + peak * 5e-5);
  EXPECT_NEAR(frame.number("max-fall"), sum / static_cast<double>(codes[0].values.size()),
              0.06 + peak * 5e-5);
}

// The code 573 is 203.7 cd/m2.
support::MessageFields summary_of(const char* stated, int black_rows, int black_columns,
                                  std::size_t warnings) {
  Picture picture = support::flat("Y444_10LE", 160, 100, {64, 512, 512});
  for (int y = black_rows; y < 100 - black_rows; ++y) {
    for (int x = black_columns; x < 160 - black_columns; ++x) picture.components[0].at(x, y) = 573;
  }
  support::Harness h{
      "itumeter",
      support::caps(
          "Y444_10LE", 160, 100,
          itu::formatted("colorimetry=bt2100-pq,content-light-level=(string){}", stated))};
  for (int frame = 0; frame < 2; ++frame) static_cast<void>(h.convert(picture));
  h.end();
  EXPECT_EQ(
      static_cast<std::size_t>(std::ranges::count_if(
          h.messages(GST_MESSAGE_WARNING),
          [](const std::string& text) { return text.find("understates") != std::string::npos; })),
      warnings);
  return h.bus().named("itumeter-summary").at(0);
}

TEST(levels, maxfall_leaves_out_bars_but_not_a_black_background) {
  EXPECT_NEAR(summary_of("0:0", 12, 0, 0).number("max-fall"), pq_light(509 / 876.0), 0.1);
  EXPECT_NEAR(summary_of("0:0", 0, 20, 0).number("max-fall"), pq_light(509 / 876.0), 0.1);
  EXPECT_NEAR(summary_of("0:0", 25, 40, 0).number("max-fall"), pq_light(509 / 876.0) / 4, 0.1);
}

TEST(levels, metadata_that_understates_the_light_is_reported_once) {
  EXPECT_EQ(summary_of("203:203", 0, 0, 0).number("light-understated"), 0);
  EXPECT_EQ(summary_of("1000:400", 0, 0, 0).number("light-understated"), 0);
  EXPECT_EQ(summary_of("190:0", 0, 0, 1).number("light-understated"), 1);
  EXPECT_EQ(summary_of("1000:100", 0, 0, 1).number("stated-max-fall"), 100);
}

}  // namespace
