#include "engine/convert/light/eetf.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/convert/light/path.hpp"

namespace itu {
namespace {

double through(const LightOperation& operation, double grey) {
  return convert_colour({operation}, {grey, grey, grey})[0];
}

// Interpolates the curve at Chebyshev's nodes, which spread the error evenly.
Eetf::Fit fit_for_floats(const Eetf& eetf) {
  const double knee = std::log2(through(DecodePq{}, eetf.cubic[0]));
  const double peak = std::log2(eetf.source_peak / kReferenceWhite);
  const double middle = (knee + peak) / 2;
  const double reach = std::max((peak - knee) / 2, 0.0);
  const auto light_at = [&](double place) { return through(eetf, std::exp2(middle + place)); };

  constexpr std::size_t kCount = std::tuple_size_v<decltype(Eetf::Fit::light)>;
  std::array<double, kCount> nodes{};
  std::array<double, kCount> terms{light_at(0)};
  // A knee that is narrower than this is a plain limit.
  if (reach > 0.01) {
    for (std::size_t i = 0; i < kCount; ++i) {
      nodes.at(i) = reach * std::cos(std::numbers::pi * static_cast<double>(i) / (kCount - 1));
      terms.at(i) = light_at(nodes.at(i));
    }
    // The first loop finds Newton's divided differences, and the second multiplies his form out.
    for (std::size_t order = 1; order < kCount; ++order) {
      for (std::size_t i = kCount - 1; i >= order; --i)
        terms.at(i) = (terms.at(i) - terms.at(i - 1)) / (nodes.at(i) - nodes.at(i - order));
    }
    for (std::size_t first = kCount - 1; first-- > 0;) {
      for (std::size_t i = first; i + 1 < kCount; ++i)
        terms.at(i) -= nodes.at(first) * terms.at(i + 1);
    }
  }

  Eetf::Fit fit{static_cast<float>(middle), static_cast<float>(reach), {}, true};
  std::ranges::transform(terms, fit.light.begin(),
                         [](double term) { return static_cast<float>(term); });
  // This error of the light is a twentieth of a 10-bit code in SDR.
  constexpr double kTolerance = 1.4e-4;
  constexpr int kTrials = 20;
  for (int trial = -kTrials; trial <= kTrials; ++trial) {
    const double place = reach * trial / kTrials;
    double sum = 0;
    for (std::size_t i = kCount; i-- > 0;) sum = sum * place + fit.light.at(i);
    fit.is_close =
        fit.is_close &&
        std::abs(std::min(sum, std::exp2(middle + place)) / light_at(place) - 1) < kTolerance;
  }
  return fit;
}

}  // namespace

Eetf make_eetf(Luminance source_peak, Luminance target_peak) {
  source_peak = std::max(source_peak, target_peak);
  const double source = through(EncodePq{}, source_peak / kReferenceWhite);
  const double target = through(EncodePq{}, target_peak / kReferenceWhite);
  // Above the knee, the signal follows a cubic from slope one to slope zero.
  const double knee = std::max(1.5 * target - 0.5 * source, 0.0);
  const double span = source - knee;
  const double rise = target - knee;
  Eetf eetf{source_peak,
            target_peak,
            {knee, span, 3 * rise - 2 * span, span - 2 * rise},
            1 / std::max(span, 1e-9),
            {}};
  eetf.fit = fit_for_floats(eetf);
  return eetf;
}

}  // namespace itu
