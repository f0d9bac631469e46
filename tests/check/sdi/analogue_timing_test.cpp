// Measures every time in the Recommendations' timing tables. A letter in a comment is its symbol.
#include "check/sdi/oscilloscope.hpp"

namespace {

using namespace raster_test;

constexpr std::array<int, 3> kWhite{940, 512, 512};
constexpr int kActive = 100;  // This line is active in every system.

void expect_tri_level(const Oscilloscope& scope, double width, double clamp) {
  EXPECT_NEAR(-scope.crossing(kActive, -width - 20, -150), width, 3);  // a
  EXPECT_NEAR(scope.crossing(kActive, -10, 0), 0, 0.01);               // 0H
  EXPECT_NEAR(scope.crossing(kActive, 10, 150), width, 3);             // c
  EXPECT_NEAR(scope.rise(kActive, -width - 20, 0, -300), 4, 1.5);      // f
  EXPECT_NEAR(scope.rise(kActive, -10, -300, 300), 4, 1.5);
  EXPECT_NEAR(scope.rise(kActive, 10, 300, 0), 4, 1.5);
  const double skew = scope.crossing(kActive, -10, 240) + scope.crossing(kActive, -10, -240);
  EXPECT_NEAR(scope.in_microseconds(skew), 0, 0.002);  // t2 - t1
  for (int c = 0; c < 3; ++c) {
    EXPECT_NEAR(scope.level(kActive, -width / 2, c), -300, 6);  // Sm
    EXPECT_NEAR(scope.level(kActive, width / 2, c), 300, 6);    // Sp
  }
  for (int time = static_cast<int>(width) + 5; time <= clamp + 3; ++time)  // d
    EXPECT_EQ(scope.level(kActive, time), 0);
}

void expect_picture_between(const Oscilloscope& scope, const Raster& system, double b, double e) {
  const double start = scope.crossing(kActive, 100, 350);
  const double end = scope.crossing(kActive, 500, 350);
  EXPECT_WITHIN(start, e, 0, 6);
  EXPECT_WITHIN(system.samples - end, b, 0, 6);
  EXPECT_WITHIN(end - start, system.width, 12, 0);
  EXPECT_NEAR(scope.rise(kActive, 100, 0, 700), 4, 1.5);
}

// BT.709 Part 2, Table 4, and Part 1, Table 1.
void expect_1125_lines(const Oscilloscope& scope, const Raster& system) {
  const bool is_progressive = system.second_field_from == 0;
  const int rate_group = system.samples == 2200 ? 0 : system.samples == 2640 ? 1 : 2;
  const int g = std::array{1100, 1320, 1375}.at(rate_group);
  const int b = std::array{88, 528, 638}.at(rate_group);
  const int k = is_progressive ? b : std::array{88, 308, 363}.at(rate_group);
  expect_tri_level(scope, 44, 129);
  expect_picture_between(scope, system, b, 192);
  const double start = scope.crossing(2, 60, -150);
  const double end = scope.crossing(2, 200, -150);
  EXPECT_NEAR(start, 132, 3);
  EXPECT_NEAR(end - start, is_progressive ? 1980 : 880, 3);
  EXPECT_NEAR((is_progressive ? system.samples : g) - end, k, 3);
  EXPECT_EQ(scope.lines_with(500, -300),
            is_progressive ? lines({{1, 5}}) : lines({{1, 5}, {564, 568}}));
  EXPECT_EQ(scope.lines_with(g + 500, -300),
            is_progressive ? lines({{1, 5}}) : lines({{1, 5}, {563, 567}}));
  EXPECT_EQ(scope.lines_with(g + 20, 300),
            is_progressive ? lines({}) : lines({{1, 6}, {563, 568}}));
  if (!is_progressive) EXPECT_NEAR(scope.crossing(2, g - 10, 0), g, 0.01);
  if (system.height != 1035) return;
  EXPECT_NEAR(scope.in_microseconds(scope.crossing(kActive, 10, 150)), 0.593, 0.04);
  EXPECT_NEAR(scope.in_microseconds(scope.rise(kActive, -10, -300, 300)), 0.054, 0.02);
  EXPECT_EQ(scope.lines_with(700, 700).size(), 1125 - 2 * 45);
}

// BT.1543 and BT.1847, Tables 1 and 2.
void expect_750_lines(const Oscilloscope& scope, const Raster& system) {
  expect_tri_level(scope, 40, 110);
  expect_picture_between(scope, system,
                         system.samples == 1650   ? 110
                         : system.samples == 1980 ? 440
                                                  : 1760,
                         260);
  EXPECT_NEAR(scope.crossing(2, 300, -150) - scope.crossing(2, 60, -150), 1280, 3);
  EXPECT_EQ(scope.lines_with(700, -300), lines({{1, 5}}));
}

// BT.709 Part 1, item 5.6, and Tables 2 and 3.
void expect_1250_lines(const Oscilloscope& scope) {
  const auto us = [&](double periods) { return scope.in_microseconds(periods); };
  const double fall = scope.crossing(kActive, -100, -150);
  const double trail = scope.crossing(kActive, 10, 150);
  const double start = scope.crossing(kActive, 100, 350);
  const double end = scope.crossing(kActive, 500, 350);
  EXPECT_NEAR(us(scope.crossing(kActive, 2290, 0)), 32, 0.005);
  EXPECT_NEAR(us(-fall), 0.89, 0.005);
  EXPECT_NEAR(us(trail), 0.89, 0.005);
  EXPECT_NEAR(us(end - start), 26, 0.005);
  // The porches end at the digital line, which is 24 samples longer at each end.
  EXPECT_NEAR(us(2304 + fall - end - 24), 0.89, 0.005);
  EXPECT_NEAR(us(start - 24 - trail), 2.67, 0.005);
  EXPECT_NEAR(us(scope.rise(kActive, -10, -300, 300)), 0.05, 0.01);
  EXPECT_NEAR(us(scope.rise(kActive, 100, 0, 700)), 0.015, 0.002);
  for (const int line : {625, 1250}) {
    const double pulse = scope.crossing(line, 100, -150);
    EXPECT_NEAR(us(scope.crossing(line, pulse + 10, -150) - pulse), 8, 0.005);
  }
  EXPECT(scope.lines_with(500, -300) == std::vector{1250} &&
         scope.lines_with(1700, -300) == std::vector{625});
}

// BT.1358, Tables 1 to 3.
void expect_bi_level(const Oscilloscope& scope, const Raster& system) {
  const bool is_625 = system.lines == 625;
  const auto us = [&](double periods) { return scope.in_microseconds(periods); };
  const double start = us(scope.crossing(kActive, 100, 350));
  const double end = us(scope.crossing(kActive, 500, 350));
  const double line = us(scope.crossing(kActive, 845, -150));
  EXPECT_NEAR(scope.crossing(kActive, -10, -150), 0, 0.01);
  EXPECT_NEAR(line, is_625 ? 32 : 1001 / 31.5, 0.001);                              // H
  EXPECT_WITHIN(line - end + start, is_625 ? 6 : 5.35, is_625 ? 0.15 : 0.1, 0.15);  // a
  EXPECT_WITHIN(start, is_625 ? 5.25 : 4.6, 0.05, is_625 ? 0.05 : 0.1);             // b
  EXPECT_NEAR(line - end, 0.75, is_625 ? 0.15 : 0.05);                              // c
  EXPECT_NEAR(us(scope.crossing(kActive, 10, -150)), 2.35, is_625 ? 0.1 : 0.05);    // d
  EXPECT_NEAR(us(scope.rise(kActive, 100, 0, 700)), is_625 ? 0.15 : 0.07,
              is_625 ? 0.05 : 0.01);  // e
  const int broad = is_625 ? 2 : 8;
  for (const double rise : {scope.rise(kActive, -10, 0, -300), scope.rise(broad, 100, -300, 0)})
    EXPECT_NEAR(us(rise), is_625 ? 0.1 : 0.07, is_625 ? 0.05 : 0.01);  // f and s
  const double p = us(scope.crossing(broad, 100, -150));
  EXPECT_NEAR(p, is_625 ? 29.65 : 29.428, is_625 ? 0.1 : 0.05);
  EXPECT_NEAR(line - p, 2.35, is_625 ? 0.1 : 0.05);  // r
  EXPECT_NEAR(scope.level(kActive, 30), -300, 7.5);
  // Together with the check of the active lines, this covers A, B, C and D.
  EXPECT_EQ(scope.lines_with(400, -300), is_625 ? lines({{1, 5}}) : lines({{7, 12}}));
}

LOOP_TEST(analogue, every_timing_is_within_its_tolerance, kRasterCount) {
  const Raster& system = rasters()[index];
  support::set_context(system.nick);
  // The fastest edges last only one or two samples, so measuring them needs oversampling.
  const int oversample = system.width == 720 ? 8 : system.lines == 1250 ? 4 : 1;
  const Oscilloscope scope{system, flat(system, kWhite), oversample};
  EXPECT_EQ(scope.lines_with(700, 700), lines({system.first_field, system.second_field}));
  EXPECT_EQ(scope.level(kActive, 700), 700);
  if (system.lines == 1125) expect_1125_lines(scope, system);
  if (system.lines == 750) expect_750_lines(scope, system);
  if (system.lines == 1250) expect_1250_lines(scope);
  if (system.width == 720) expect_bi_level(scope, system);
}

TEST(analogue, edges_fall_between_samples) {
  const Raster& system = raster("576p50");
  const Oscilloscope scope{system, flat(system, kWhite), 1};
  EXPECT_NEAR(scope.crossing(kActive, 10, -150), 2.35 * 27, 0.02);
  EXPECT_NEAR(scope.crossing(kActive, 100, 350), 5.25 * 27, 0.02);
}

}  // namespace
