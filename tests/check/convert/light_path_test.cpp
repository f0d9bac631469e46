// The list of operations that the planner builds for a change of primaries or transfer.
#include "engine/convert/light/path.hpp"
#include "support/test.hpp"

namespace itu {
namespace {

TEST(convert, the_light_path_has_only_the_operations_that_change_something) {
  const auto path = [](Transfer from_curve, Primaries from, Transfer to_curve, PrimariesMode mode) {
    return to_string(plan_light_path({Range::limited, Matrix::bt709, from_curve, from},
                                     {Range::limited, Matrix::bt709, to_curve, Primaries::bt709},
                                     {mode}));
  };
  constexpr Transfer kVideo = Transfer::bt709;
  using enum PrimariesMode;
  EXPECT_EQ(path(kVideo, Primaries::bt709, kVideo, display), "");
  EXPECT_EQ(path(kVideo, Primaries::line625, kVideo, automatic), "");
  EXPECT_EQ(path(kVideo, Primaries::bt2020, kVideo, automatic),
            "gamut matrix and clip through gamma 2.4");
  EXPECT_EQ(path(kVideo, Primaries::line625, kVideo, scene),
            "decode gamma 2.22 with a linear segment, gamut matrix, "
            "encode gamma 2.22 with a linear segment");
  EXPECT_EQ(path(kVideo, Primaries::bt2020, Transfer::linear, none), "decode gamma 2.4");
  EXPECT_EQ(path(Transfer::linear, Primaries::bt2020, Transfer::log100, automatic),
            "gamut matrix and clip, encode log over 2 decades");
  EXPECT_EQ(path(Transfer::hlg, Primaries::bt2020, kVideo, automatic),
            "decode HLG, OOTF for 1000 cd/m2, gamut matrix and clip, EETF from 1000 to 203 cd/m2, "
            "encode gamma 2.4");
  EXPECT_EQ(path(kVideo, Primaries::bt709, Transfer::pq, automatic), "decode gamma 2.4, encode PQ");
  EXPECT_EQ(path(Transfer::pq, Primaries::bt709, Transfer::pq, automatic), "");
}

TEST(convert, the_wide_kernel_runs_a_path_of_any_length) {
  // Squaring 3, 4 and 5 twice gives 81, 256 and 625. The matrices divide those by four and exchange
  // the outer two, and square roots then give 12.5, 8 and 4.5.
  const Curve square{.gamma = 2};
  const GamutMatrix exchange{{{{{0, 0, 0.5}, {0, 0.5, 0}, {0.5, 0, 0}}}}};
  const GamutMatrix halve{Matrix3<double>::diagonal({0.5, 0.5, 0.5})};
  const Vector3<double> out = convert_colour(
      {DecodeCurve{square}, DecodeCurve{square}, exchange, halve, EncodeCurve{square}}, {3, 4, 5});
  for (int c = 0; c < 3; ++c) EXPECT_NEAR(out[c], (std::array{12.5, 8.0, 4.5}.at(c)), 1e-12);
}

}  // namespace
}  // namespace itu
