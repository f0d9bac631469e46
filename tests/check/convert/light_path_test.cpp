// The list of operations that the planner builds for a change of primaries or transfer.
#include "engine/convert/light/kernels.hpp"
#include "support/test.hpp"

namespace itu {
namespace {

TEST(convert, the_light_path_has_only_the_operations_that_change_something) {
  const auto path = [](Transfer from_curve, Primaries from, Transfer to_curve, PrimariesMode mode) {
    return to_string(plan_light_path({Range::limited, Matrix::bt709, from_curve, from},
                                     {Range::limited, Matrix::bt709, to_curve, Primaries::bt709},
                                     mode, TransferMode::automatic));
  };
  constexpr Transfer kVideo = Transfer::bt709;
  using enum PrimariesMode;
  EXPECT_EQ(path(kVideo, Primaries::bt709, kVideo, display), "");
  EXPECT_EQ(path(kVideo, Primaries::line625, kVideo, automatic), "");
  EXPECT_EQ(path(kVideo, Primaries::bt2020, kVideo, automatic),
            "decode gamma 2.4, gamut matrix, encode gamma 2.4");
  EXPECT_EQ(path(kVideo, Primaries::line625, kVideo, scene),
            "decode gamma 2.22 with a linear segment, gamut matrix, "
            "encode gamma 2.22 with a linear segment");
  EXPECT_EQ(path(kVideo, Primaries::bt2020, Transfer::linear, none), "decode gamma 2.4");
  EXPECT_EQ(path(Transfer::linear, Primaries::bt2020, Transfer::log100, automatic),
            "gamut matrix, encode log over 2 decades");
}

TEST(convert, the_wide_kernel_runs_a_path_of_any_length) {
  // Squaring 3, 4 and 5 twice gives 81, 256 and 625. The matrices divide those by four and exchange
  // the outer two, and square roots then give 12.5, 8 and 4.5.
  const Curve square{.gamma = 2};
  const GamutMatrix exchange{{{{{0, 0, 0.5}, {0, 0.5, 0}, {0.5, 0, 0}}}}};
  const GamutMatrix halve{Matrix3<double>::diagonal({0.5, 0.5, 0.5})};
  LightMap map{{DecodeCurve{square}, DecodeCurve{square}, exchange, halve, EncodeCurve{square}}};
  EXPECT(!map.gamut_conversion);
  map.input_is_rgb = true;
  map.to_signal = Matrix3<double>::identity();
  map.to_correction = Matrix3<double>::diagonal({2, 2, 2});
  const std::array<double, 3> in{3, 4, 5};
  std::array<double, 3> out{};
  kernels_of<LightKernels>().wide.run(map, {in.data(), &in[1], &in[2]},
                                      {out.data(), &out[1], &out[2]}, 1);
  EXPECT_EQ(out, (std::array{2 * (3 - 12.5), 2 * (4 - 8.0), 2 * (5 - 4.5)}));
}

}  // namespace
}  // namespace itu
