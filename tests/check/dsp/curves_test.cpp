// The approximations in the light kernels, against the maths library.
#include <cmath>

#include "engine/convert/light/curves-inl.hpp"
#include "reference/hdr.hpp"
#include "support/test.hpp"

namespace {

using namespace itu::light;

// Tries values from `lowest` to `highest`, evenly on a logarithmic scale.
template <class Real, class Function, class Error>
double worst(Function function, double lowest, double highest, Error error_of) {
  constexpr int kSteps = 100000;
  double found = 0;
  for (int step = 0; step <= kSteps; ++step) {
    const auto x =
        static_cast<Real>(lowest * std::pow(highest / lowest, static_cast<double>(step) / kSteps));
    found = std::max(found, std::abs(error_of(x, function(Lanes<Real>{x}).parts[0])));
  }
  return found;
}

template <class Real, class Function>
double worst_relative_error(Function function, double exponent, double lowest) {
  EXPECT_EQ(function(Lanes<Real>{0}).parts[0], 0);
  return worst<Real>(function, lowest, 8, [&](Real x, Real y) {
    EXPECT_EQ(function(Lanes<Real>{-x}).parts[0], -y);
    return y / std::pow(static_cast<double>(x), exponent) - 1;
  });
}

TEST(kernels, curves_are_as_close_as_their_comments_say) {
  EXPECT_NEAR(worst_relative_error<float>(Bt1886Decoding<true>{}, 2.4, 1e-9), 0, 4e-6);
  EXPECT_NEAR(worst_relative_error<float>(Bt1886Encoding{}, 1 / 2.4, 1e-25), 0, 9e-6);
  const itu::Curve gamma{.gamma = 2.8};
  EXPECT_NEAR(worst_relative_error<float>(PowerLaw::decoding(gamma), 2.8, 1e-3), 0, 4e-6);
  EXPECT_NEAR(worst_relative_error<double>(PowerLaw::decoding(gamma), 2.8, 1e-9), 0, 3e-14);
  EXPECT_NEAR(worst_relative_error<double>(PowerLaw::encoding(gamma), 1 / 2.8, 1e-25), 0, 3e-14);

  const auto signal_error = [](double light, double signal) {
    return signal - reference::pq_signal(light * 203);
  };
  EXPECT_NEAR(worst<float>(PqEncoding{}, 1e-14, 60, signal_error), 0, 4e-5);
  EXPECT_NEAR(worst<double>(PqEncoding{}, 1e-14, 60, signal_error), 0, 1e-12);
  const auto decode = [](const auto& signal) {
    return PqLight{}(PqRatio{}(PqLogarithm{}(signal)));
  };
  const auto light_error = [](double signal, double light) {
    return light * 203 / reference::pq_light(signal) - 1;
  };
  EXPECT_NEAR(worst<float>(decode, 0.01, 1, light_error), 0, 4e-6);
  EXPECT_NEAR(worst<double>(decode, 1e-5, 1, light_error), 0, 1e-11);
}

}  // namespace
