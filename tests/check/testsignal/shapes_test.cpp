// Tests the positions of the shapes in the geometry and motion patterns.
#include "check/testsignal/signals.hpp"

namespace {

using namespace reference;
using namespace support;

std::vector<int> column_of(const Picture& picture, int x) {
  std::vector<int> column(picture.height());
  for (int y = 0; y < picture.height(); ++y) column[y] = picture.components[0].at(x, y);
  return column;
}

TEST(testsignal, the_circle_is_round_on_the_screen_and_the_outermost_samples_are_marked) {
  for (const auto& [system, aspect] : {std::pair{"1080p25", 1.0},
                                       {"1035i60", 23.0 / 24},
                                       {"576p50", 16.0 / 11},
                                       {"483p59.94 aspect=4:3", 10.0 / 11}}) {
    const Picture picture = generate(itu::formatted("pattern=geometry system={}", system));
    const std::vector<int> row = row_of(picture, 0, picture.height() / 2 + 3);
    const std::vector<int> column = column_of(picture, picture.width() / 2 + 6);
    // Only the marks and the circle are brighter than 75%.
    const auto diameter = [](const std::vector<int>& line) {
      EXPECT(line.front() == 940 && line.back() == 940 && line[1] < 500 &&
             line[line.size() - 2] < 500);
      const std::vector<double> at = crossings(line, 740);
      EXPECT_EQ(at.size(), 6);
      return (at[3] + at[4] - at[1] - at[2]) / 2;
    };
    EXPECT_NEAR(diameter(row) * aspect, diameter(column), 1.5);
    EXPECT_NEAR(diameter(column), picture.height() * 5.0 / 6, 1);
  }
}

TEST(testsignal, safe_areas_are_where_their_labels_say) {
  const std::vector<double> at =
      crossings(column_of(generate("pattern=geometry edges=hard"), 1000), 700);
  EXPECT_NEAR((at.at(1) + at.at(2)) / 2 + 0.5, 1080 * 0.035, 0.5);
  EXPECT_NEAR((at.at(3) + at.at(4)) / 2 + 0.5, 1080 * 0.05, 0.5);
}

TEST(testsignal, the_block_is_sampled_at_each_fields_own_instant) {
  struct Case {
    const char* system;
    double rate;
    std::array<double, 2> delays;  // of the even and the odd rows, in frames
  };
  for (const auto& [system, rate, delays] : {Case{"1080i50", 25, {0, 0.5}},
                                             {"1035i60", 30, {0.5, 0}},
                                             {"1080psf23.98", 24 / 1.001, {0, 0}},
                                             {"720p50", 50, {0, 0}}}) {
    TestPipeline playback{
        source(itu::formatted("pattern=motion system={}", system), "format=I420_10LE")};
    std::vector<int> counter;
    for (int frame = 0; frame < 4; ++frame) {
      const Picture picture = playback.picture();
      for (int parity = 0; parity < 2; ++parity) {
        const double wanted =
            picture.width() * (0.05 + (frame + delays.at(parity)) / rate / 2) - 0.5;
        EXPECT_NEAR(
            crossings(row_of(picture, 0, picture.height() / 4 * 2 + parity), (239 + 940) / 2.0)
                .at(0),
            wanted, 0.05);
        // The block's red part shows that each chroma row belongs to one field.
        const int y = picture.height() * 57 / 400 * 2 + parity;
        EXPECT_NEAR(2 * crossings(row_of(picture, 2, y), (512 + 848) / 2.0).at(0), wanted, 0.1);
      }
      const std::vector<int>& luma = picture.components[0].values;
      const std::vector<int> lower{luma.begin() + std::ssize(luma) * 68 / 100, luma.end()};
      EXPECT(lower != counter);
      counter = lower;
    }
  }
}

}  // namespace
