// Tests of fractions, code limits, colour matrices, and the colorimetry that is assumed without
// tags.

#include "engine/standard/primaries.hpp"
#include "engine/standard/quantization.hpp"
#include "engine/standard/ycbcr.hpp"
#include "support/test.hpp"

namespace {

using namespace itu;
using Nine = std::array<int, 9>;

Nine flattened(const Matrix3<int>& m) {
  Nine all{};
  for (int i = 0; i < 9; ++i) all[i] = m[i / 3][i % 3];
  return all;
}

TEST(standard, fractions_round_half_up_and_never_wrap) {
  EXPECT(Rational(5, 2).round() == 3 && Rational(-5, 2).round() == -2);
  EXPECT(Rational(-1, 3).floor() == -1 && Rational(-1, 3).ceil() == 0);
  EXPECT_EQ(Rational(6, -4), {-3, 2});
  bool threw = false;
  try {
    static_cast<void>(Rational::power_of_two(100) * Rational::power_of_two(100));
  } catch (const std::overflow_error&) {
    threw = true;
  }
  EXPECT(threw);
}

TEST(standard, video_data_leaves_room_for_timing_references) {
  EXPECT_EQ(video_data_limits(Range::limited, 8), {1, 254});
  EXPECT_EQ(video_data_limits(Range::limited, 10), {4, 1019});
  EXPECT_EQ(video_data_limits(Range::limited, 12), {16, 4079});
  EXPECT_EQ(video_data_limits(Range::limited, 16), {256, 65279});
  EXPECT_EQ(video_data_limits(Range::full, 10), {0, 1023});
}

// Only the BT.601 matrix at 10 bits is printed (BT.1358 item 4.10). The others were computed
// outside this project, by the same method in exact arithmetic.
TEST(standard, integer_matrices_equal_the_tables) {
  const std::array<Nine, 9> bt709{
      {{54, 183, 19, -30, -101, 131, 131, -119, -12},
       {109, 366, 37, -60, -202, 262, 262, -238, -24},
       {218, 732, 74, -120, -404, 524, 524, -476, -48},
       {435, 1465, 148, -240, -807, 1047, 1047, -951, -96},
       {871, 2929, 296, -480, -1615, 2095, 2095, -1903, -192},
       {1742, 5859, 591, -960, -3230, 4190, 4189, -3805, -384},
       {3483, 11718, 1183, -1920, -6459, 8379, 8379, -7611, -768},
       {6966, 23436, 2366, -3840, -12918, 16758, 16758, -15221, -1537},
       {13933, 46871, 4732, -7680, -25836, 33516, 33516, -30443, -3073}}};
  const std::array<Nine, 9> bt601{
      {{77, 150, 29, -44, -87, 131, 131, -110, -21},
       {153, 301, 58, -88, -174, 262, 262, -219, -43},
       {306, 601, 117, -177, -347, 524, 524, -439, -85},
       {612, 1202, 234, -353, -694, 1047, 1047, -877, -170},
       {1225, 2404, 467, -707, -1388, 2095, 2095, -1754, -341},
       {2449, 4809, 934, -1414, -2776, 4190, 4189, -3508, -681},
       {4899, 9617, 1868, -2828, -5551, 8379, 8379, -7016, -1363},
       {9798, 19235, 3735, -5655, -11103, 16758, 16758, -14033, -2725},
       {19595, 38470, 7471, -11311, -22205, 33516, 33516, -28066, -5450}}};
  for (int bits = 8; bits <= 16; ++bits) {
    EXPECT_EQ(flattened(integer_coefficients(Matrix::bt709, bits)), bt709.at(bits - 8));
    EXPECT_EQ(flattened(integer_coefficients(Matrix::bt601, bits)), bt601.at(bits - 8));
  }
}

TEST(standard, every_integer_matrix_keeps_greys) {
  for (const Matrix matrix :
       {Matrix::fcc, Matrix::bt709, Matrix::bt601, Matrix::smpte240m, Matrix::bt2020}) {
    for (int bits = 8; bits <= 16; ++bits) {
      EXPECT_EQ(integer_coefficients(matrix, bits) * Vector3<int>({1, 1, 1}), {1 << bits, 0, 0});
    }
  }
}

TEST(standard, bt709_to_bt2020_is_the_matrix_of_bt2087) {
  const std::array printed{0.6274, 0.3293, 0.0433, 0.0691, 0.9195, 0.0114, 0.0164, 0.0880, 0.8956};
  const Matrix3<double> derived = primaries_matrix(Primaries::bt709, Primaries::bt2020);
  for (int i = 0; i < 9; ++i) EXPECT_NEAR(derived[i / 3][i % 3], printed.at(i), 0.5e-4);
}

TEST(standard, missing_tags_follow_the_size) {
  const auto guess = [](int width, int height) {
    return guess_colorimetry(ColourModel::ycbcr, {width, height});
  };
  for (const int height : {288, 576}) EXPECT_EQ(guess(1280, height), kBt601Line625);
  for (const int height : {240, 480, 483, 486}) EXPECT_EQ(guess(1280, height), kBt601Line525);
  EXPECT_EQ(guess(1025, 540), kBt709);
  EXPECT_EQ(guess(720, 577), kBt709);
  EXPECT_EQ(guess(1280, 487), kBt709);
  EXPECT_EQ(guess(1024, 575), kBt601Line525);
  EXPECT_EQ(guess_colorimetry(ColourModel::rgb, {720, 576}), kSrgb);
}

}  // namespace
