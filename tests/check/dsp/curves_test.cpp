#include <cmath>

#include "engine/convert/light/curves.hpp"
#include "support/test.hpp"

namespace {

using namespace itu::curves;

template <class Real, class Function>
double worst_relative_error(Function function, double exponent, double lowest) {
  constexpr int kSteps = 100000;
  double worst = 0;
  for (int step = 0; step <= kSteps; ++step) {
    const auto x =
        static_cast<Real>(lowest * std::pow(8 / lowest, static_cast<double>(step) / kSteps));
    worst = std::max(worst, std::abs(function(x) / std::pow(static_cast<double>(x), exponent) - 1));
    EXPECT_EQ(function(-x), -function(x));
  }
  EXPECT_EQ(function(0), 0);
  return worst;
}

TEST(kernels, curves_are_as_close_as_their_comments_say) {
  EXPECT_NEAR(worst_relative_error<float>(Bt1886Decoding{}, 2.4, 1e-9), 0, 4e-6);
  EXPECT_NEAR(worst_relative_error<float>(
                  [](float x) { return Bt1886EncodingOfRoot{}(SignedRoot{}(x)); }, 1 / 2.4, 1e-25),
              0, 4e-6);
  const itu::Curve gamma{.gamma = 2.8};
  EXPECT_NEAR(worst_relative_error<float>(PowerLaw<float>::decoding(gamma), 2.8, 1e-3), 0, 4e-6);
  EXPECT_NEAR(worst_relative_error<double>(PowerLaw<double>::decoding(gamma), 2.8, 1e-9), 0, 3e-14);
  EXPECT_NEAR(worst_relative_error<double>(PowerLaw<double>::encoding(gamma), 1 / 2.8, 1e-25), 0,
              3e-14);
}

}  // namespace
