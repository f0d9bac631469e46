// Tests when itumeter reports that a range tag looks wrong, and when it must not.
#include <cmath>
#include <numbers>

#include "support/conversions.hpp"

namespace {

using support::Random;

constexpr int kSeeds = 8;
constexpr const char* kLimitedTag = "bt709";
constexpr const char* kFullTag = "1:3:5:1";

// Sends six pictures whose luma codes come from `draw`. Returns the `range-doubt`, or "none".
template <class Draw>
std::string range_doubt(const char* colorimetry, Draw draw) {
  constexpr int kWidth = 640;
  constexpr int kHeight = 360;
  support::Harness harness{
      "itumeter",
      support::caps("I420", kWidth, kHeight, itu::formatted("colorimetry={}", colorimetry))};
  reference::Picture picture = support::flat("I420", kWidth, kHeight, {0, 128, 128});
  for (int& code : picture.components[0].values) code = std::clamp(draw(), 0, 255);
  const auto buffer = support::to_buffer(picture, harness.input_info());
  for (int i = 0; i < 6; ++i) EXPECT(harness.push(buffer.get()));
  const std::vector<support::MessageFields> posted = harness.bus().named("itumeter-range");
  EXPECT_EQ(harness.messages(GST_MESSAGE_WARNING).size(), posted.size());
  EXPECT(posted.size() <= 1);
  return posted.empty() ? "none" : posted[0].text("range-doubt");
}

// Converts from full to limited range by BT.709's formula, 219 E' + 16, rounded half up.
int squeezed(int code) { return (219 * code + 127) / 255 + 16; }

// Returns triangular noise, from -most to most.
int noise(Random& random, int most) { return random.between(0, most) - random.between(0, most); }

// Returns a level of a scene whose histogram thins out toward both ends.
int tapering(Random& random, int low, int high) {
  const int half = (high - low) / 2;
  return low + random.between(0, half) + random.between(0, high - low - half);
}

LOOP_TEST(levels, a_double_squeeze_is_reported_and_low_contrast_is_not, kSeeds) {
  Random random(index);
  const auto level = [&] { return random.between(16, 235); };
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return squeezed(level()); }), "squeezed-twice");
  // Another rounding moves the teeth, and light coding blurs them.
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return (219 * level() + 32 * index) / 255 + 16; }),
            "squeezed-twice");
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return squeezed(level()) + noise(random, 1); }),
            "squeezed-twice");

  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return random.between(30, 218); }), "none");
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return tapering(random, 28, 220); }), "none");
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return random.coin() ? 30 : 218; }), "none");
  // Another change of contrast leaves a comb of another period.
  EXPECT_EQ(
      range_doubt(kLimitedTag, [&] { return 30 + (188 * random.between(0, 255) + 127) / 255; }),
      "none");
  // One squeeze is the right way from full range, and leaves the same comb.
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return squeezed(random.between(0, 255)); }), "none");
}

LOOP_TEST(levels, a_ragged_histogram_is_not_taken_for_a_comb, kSeeds) {
  Random random(index);
  std::vector<int> codes;
  for (int code = 30; code <= 218; ++code) codes.insert(codes.end(), random.between(1, 30), code);
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return random.pick(codes); }), "none");
}

LOOP_TEST(levels, full_range_is_reported_and_ringing_or_test_levels_are_not, kSeeds) {
  Random random(index);
  const auto between = [&](int low, int high) {
    return range_doubt(kLimitedTag, [&] { return random.between(low, high); });
  };
  EXPECT_EQ(between(0, 255), "full-tagged-limited");
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return tapering(random, -20, 275); }),
            "full-tagged-limited");
  // ProRes and SDI clip to the video codes.
  EXPECT_EQ(range_doubt(kLimitedTag, [&] { return std::clamp(random.between(-20, 275), 1, 254); }),
            "full-tagged-limited");

  // The picture has black and white areas, in which one sample in five rings.
  const auto ringing = [&] {
    return (random.coin() ? 16 : 235) + (random.between(0, 4) == 0 ? noise(random, 30) : 0);
  };
  EXPECT_EQ(range_doubt(kLimitedTag, ringing), "none");
  // Black bars ring beside a camera's super-whites.
  const auto camera = [&] {
    return random.coin() ? 16 + noise(random, 10) : random.between(16, 255);
  };
  EXPECT_EQ(range_doubt(kLimitedTag, camera), "none");
  // A zone plate rings everywhere.
  const auto zone_plate = [&] {
    const double phase = random.between(0, 9999) * std::numbers::pi / 10000;
    return static_cast<int>(std::lround(125.5 + 109.5 * std::cos(phase))) + noise(random, 25);
  };
  EXPECT_EQ(range_doubt(kLimitedTag, zone_plate), "none");
  // A few samples anywhere are no evidence.
  const auto outliers = [&] {
    return random.between(0, 499) == 0 ? 255 * random.between(0, 1) : random.between(60, 180);
  };
  EXPECT_EQ(range_doubt(kLimitedTag, outliers), "none");
  for (const auto& [low, high] :
       {std::pair{16, 235}, {0, 235}, {16, 255}, {1, 254}, {5, 246}, {8, 60}, {128, 128}}) {
    support::set_context(itu::formatted("{} to {}", low, high));
    EXPECT_EQ(between(low, high), "none");
  }
}

LOOP_TEST(levels, limited_range_is_reported_and_low_contrast_is_not, kSeeds) {
  Random random(index);
  const auto between = [&](int low, int high) {
    return range_doubt(kFullTag, [&] { return random.between(low, high); });
  };
  EXPECT_EQ(between(16, 235), "limited-tagged-full");
  // These are colour bars with the sub-black of PLUGE, after light compression.
  const std::array bars{7, 16, 16, 16, 16, 16, 16, 16, 16, 63, 173, 235};
  EXPECT_EQ(range_doubt(kFullTag, [&] { return random.pick(bars) + noise(random, 2); }),
            "limited-tagged-full");

  EXPECT_EQ(range_doubt(kFullTag, [&] { return tapering(random, 14, 237); }), "none");
  for (const auto& [low, high] : {std::pair{0, 255}, {16, 255}, {0, 235}, {16, 200}}) {
    support::set_context(itu::formatted("{} to {}", low, high));
    EXPECT_EQ(between(low, high), "none");
  }
}

}  // namespace
