// Tests what itumeter measures in one picture.
#include "check/levels/trials.hpp"

namespace {

using namespace level_test;

LOOP_TEST(levels, the_meter_equals_the_reference, kFormatCount) {
  for (unsigned seed = 0; seed < 24; ++seed) {
    const Trial t{formats()[index], 100 * index + seed};
    Harness harness{"itumeter" + t.properties, t.input};
    EXPECT_PICTURE(harness.convert(t.picture, t.flags), t.picture, 0);
    harness.end();
    const MessageFields message = harness.bus().named("itumeter").at(0);
    const auto share = [&](auto count) {
      return 100.0 * count / (t.picture.width() * t.picture.height());
    };
    const Levels filtered = levels(t.picture, t.side, t.lines, Smoothing::r103);
    EXPECT_EQ(message.number("out-of-gamut"), share(total(outside(filtered, t.limits))));
    EXPECT_EQ(message.number("out-of-gamut-unfiltered"), share(total(t.illegal(t.picture))));
    for (int c = 0; c < 4; ++c) {
      const std::string name{"yrgb"[c]};
      const std::vector<int>& values = filtered[c].values;
      EXPECT_EQ(message.number(name + "-min"), std::ranges::min(values));
      EXPECT_EQ(message.number(name + "-max"), std::ranges::max(values));
      EXPECT_EQ(message.number(name + "-below"),
                share(std::ranges::count_if(values, [&](int v) { return v < t.limits.low(c); })));
      EXPECT_EQ(message.number(name + "-above"),
                share(std::ranges::count_if(values, [&](int v) { return v > t.limits.high(c); })));
    }
    long reserved = 0;
    for (int c = 0; c < 3; ++c) {
      reserved += std::ranges::count_if(t.picture.components[c].values, [&](int code) {
        return clip_to_video_data(code, t.side.colour, t.picture.format.depth) != code;
      });
    }
    EXPECT_EQ(message.number("timing-codes"), reserved);
  }
}

TEST(levels, legal_components_can_make_an_illegal_colour) {
  const MessageFields message = metered(flat("I422_10LE", 12, 4, {940, 512, 960}));
  EXPECT_EQ(message.number("out-of-gamut"), 100);
  EXPECT_EQ(message.number("r-max"), 1630);  // 940 + 876 * 1.5748 / 2
  EXPECT_EQ(message.number("y-above"), 0);
}

TEST(levels, limits_and_area_are_exact_at_their_boundaries) {
  for (const auto& [grey, share] : {std::pair{20, 0}, {984, 0}, {19, 100}, {985, 100}}) {
    EXPECT_EQ(metered(flat("v210", 1280, 2, {grey, 512, 512})).number("out-of-gamut"), share);
  }
  // Next to rows of 984, a row rounds to 985 only if rows of 985 have half the filter's weight.
  for (const int rows : {9, 10, 11}) {
    Picture picture = flat("I422_10LE", 4, 1000, {984, 512, 512});
    std::fill_n(picture.components[0].values.begin(), 4 * rows, 985);
    const MessageFields message = metered(picture);
    EXPECT_NEAR(message.number("out-of-gamut"), rows / 10.0, 1e-9);
    EXPECT_EQ(message.number("alarm"), rows == 11);
    EXPECT_EQ(metered(picture, "area-threshold=0.95").number("alarm"), rows > 9);
  }
}

TEST(levels, padding_is_never_measured_and_the_last_columns_are) {
  Picture picture = flat("v210", 1280, 2, {500, 512, 512});
  EXPECT_EQ(metered(picture).number("timing-codes"), 0);
  picture.components[0].at(1279, 1) = 1023;
  EXPECT_EQ(metered(picture).number("timing-codes"), 1);
  EXPECT_EQ(metered(picture).number("out-of-gamut-unfiltered"), 100.0 / 2560);
}

TEST(levels, the_bits_in_use_are_found) {
  Random random{4};
  const auto bits = [&](const char* kind, auto widen) {
    Picture picture = noise(format(kind), 40, 8, random);
    for (Array2<int>& plane : picture.components)
      std::ranges::transform(plane.values, plane.values.begin(), widen);
    return metered(picture).number("bits-in-use");
  };
  EXPECT_EQ(bits("v210", [](int code) { return code; }), 10);
  EXPECT_EQ(bits("v210", [](int code) { return code & ~3; }), 8);
  EXPECT_EQ(bits("v210", [](int code) { return (code & ~3) | code >> 8; }), 8);
  EXPECT_EQ(bits("I422_12LE", [](int code) { return code & ~3; }), 10);
  EXPECT_EQ(bits("Y444_16LE", [](int code) { return code & ~15; }), 12);
}

TEST(levels, the_scan_decides_which_rows_are_filtered_together) {
  Picture picture = flat("I422_10LE", 8, 8, {500, 512, 512});
  for (int y = 0; y < 8; y += 2) std::fill_n(&picture.components[0].at(0, y), 8, 1000);
  const auto share = [&](const std::string& scan, unsigned flags) {
    Harness harness{"itumeter", caps("I422_10LE", 8, 8, "interlace-mode=" + scan)};
    EXPECT_PICTURE(harness.convert(picture, flags), picture, 0);
    return harness.bus().named("itumeter").at(0).number("out-of-gamut");
  };
  EXPECT_EQ(share("interleaved", 0), 50);
  EXPECT_EQ(share("interleaved,segmented-frame=true", 0), 0);
  EXPECT_EQ(share("mixed", GST_VIDEO_BUFFER_FLAG_INTERLACED), 50);
  EXPECT_EQ(share("mixed", 0), 0);
}

LOOP_TEST(levels, highlight_paints_only_illegal_pixels, kFormatCount) {
  const Trial t{formats()[index], 4U * index + 3};
  const Picture painted =
      Harness{"itumeter highlight=true" + t.properties, t.input}.convert(t.picture, t.flags);
  const Array2<int> marks = outside(levels(t.picture, t.side, t.lines, Smoothing::r103), t.limits);
  const double paint =
      rgb_to_codes<double>({0.9, 0.1, 0.9}, t.side.colour, t.picture.format.depth)[0];
  for (std::size_t i = 0; i < marks.values.size(); ++i) {
    if (marks.values[i] == 0) {
      EXPECT_EQ(painted.components[0].values[i], t.picture.components[0].values[i]);
    } else {
      EXPECT_NEAR(painted.components[0].values[i], paint, 0.51);
    }
  }
  EXPECT(painted.components[3] == t.picture.components[3]);
}

}  // namespace
