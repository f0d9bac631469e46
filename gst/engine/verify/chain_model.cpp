// Simulates every chain model on the expected colours, and reports the one that fits best.
#include "engine/verify/chain_model.hpp"

#include <cmath>

#include "engine/base/no_destroy.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

using Linear = Matrix3<double>;
constexpr std::array kCommonMatrices{Matrix::bt709, Matrix::bt601, Matrix::bt2020};
constexpr double kCodes = 219;  // from black to white, at 8 bits

const char* name_of(Matrix matrix) {
  return matrix == Matrix::bt709 ? "BT.709" : matrix == Matrix::bt601 ? "BT.601" : "BT.2020";
}

const Linear& encoder_of(Matrix matrix) {
  static const auto all = [] {
    std::array<Linear, static_cast<std::size_t>(Matrix::bt2020) + 1> matrices;
    for (std::size_t i = 1; i < matrices.size(); ++i)
      matrices.at(i) = encoding_matrix(static_cast<Matrix>(i)).as<double>();
    return matrices;
  }();
  return all.at(static_cast<std::size_t>(matrix));
}

// Returns the effect on R'G'B' of applying `change` to the components of `matrix`.
Linear as_rgb_change(Matrix matrix, const Linear& change) {
  return encoder_of(matrix).inverse() * change * encoder_of(matrix);
}

int fault_count(const ChainModel& model) {
  return (model.coded_with != model.read_with ? 1 : 0) +
         (model.swap != ChainModel::Swap::none ? 1 : 0) + (model.squeezes != 0 ? 1 : 0);
}

// Predicts the components that a picture has after a colour has passed through a chain model.
class ChainSimulator {
 public:
  ChainSimulator(const ChainModel& model, const SignalReader& picture)
      : picture_{picture}, clamp_{model.clamp} {
    Linear swap = Linear::identity();
    if (model.swap == ChainModel::Swap::red_and_blue) std::swap(swap[0], swap[2]);
    if (model.swap == ChainModel::Swap::cb_and_cr) {
      std::swap(swap[1], swap[2]);
      swap = as_rgb_change(model.swap_matrix, swap);
    }
    const Linear recode = encoder_of(model.read_with).inverse() * encoder_of(model.coded_with);
    const double luma = std::pow(219.0 / 255, model.squeezes);
    const double chroma = model.squeezes_rgb ? luma : std::pow(224.0 / 255, model.squeezes);
    linear_ = as_rgb_change(model.read_with, Linear::diagonal({luma, chroma, chroma})) *
              (model.swaps_first ? recode * swap : swap * recode);
    // A change of range scales around the signal level 16 / (255 - 219), which stays where it is.
    offset_ = (1 - luma) * 16 / (255 - 219);
    for (int c = 0; c < picture.components(); ++c) {
      const bool is_bipolar = picture.encoding().swing(c) == Swing::bipolar;
      bounds_.at(c) = clamp_ == ChainModel::Clamp::components
                          ? Interval{is_bipolar ? -0.5 : 0, is_bipolar ? 0.5 : 1}
                          : Interval{picture.scale(c)(INT16_MIN), picture.scale(c)(INT16_MAX)};
    }
  }

  Vector3<double> operator()(const Vector3<double>& expected) const {
    Vector3<double> rgb = linear_ * expected;
    for (double& value : rgb) {
      value += offset_;
      if (clamp_ == ChainModel::Clamp::rgb) value = std::clamp(value, 0.0, 1.0);
    }
    Vector3<double> components = picture_.from_rgb() * rgb;
    for (int c = 0; c < 3; ++c)
      components[c] = std::clamp(components[c], bounds_.at(c).from, bounds_.at(c).to);
    return components;
  }

 private:
  const SignalReader& picture_;
  ChainModel::Clamp clamp_;
  Linear linear_;
  double offset_;
  std::array<Interval, 3> bounds_{};
};

// Lists every combination of faults. Models with fewer faults come first.
std::vector<ChainModel> all_models() {
  std::vector<ChainModel> models(1);
  // Calls `add_variants` with a copy of each model that is in the list so far.
  const auto vary = [&](auto add_variants) {
    for (const ChainModel& model : std::vector<ChainModel>(models)) add_variants(model);
  };
  for (const Matrix coded : kCommonMatrices) {
    for (const Matrix read : kCommonMatrices) {
      if (coded != read) models.push_back({coded, read});
    }
  }
  vary([&](ChainModel model) {
    for (const Matrix matrix : {Matrix::rgb, Matrix::bt709, Matrix::bt601, Matrix::bt2020}) {
      model.swap =
          matrix == Matrix::rgb ? ChainModel::Swap::red_and_blue : ChainModel::Swap::cb_and_cr;
      model.swap_matrix = matrix;
      const bool is_recoded = model.coded_with != model.read_with;
      // A matrix fault has Cb and Cr in only two matrices, and a swap in either is the same.
      if (is_recoded && matrix != Matrix::rgb && matrix != model.read_with) continue;
      model.swaps_first = false;
      models.push_back(model);
      model.swaps_first = true;
      if (is_recoded && matrix == Matrix::rgb) models.push_back(model);
    }
  });
  vary([&](ChainModel model) {
    for (const int squeezes : {1, -1, 2, -2}) {
      for (const bool squeezes_rgb : {false, true}) {
        model.squeezes = squeezes;
        model.squeezes_rgb = squeezes_rgb;
        models.push_back(model);
      }
    }
  });
  vary([&](ChainModel model) {
    for (const auto clamp : {ChainModel::Clamp::rgb, ChainModel::Clamp::components}) {
      model.clamp = clamp;
      models.push_back(model);
    }
  });
  std::ranges::stable_sort(models, {}, fault_count);
  return models;
}

void report_range(int squeezes, Verdict& verdict) {
  const double gain = std::pow(219.0 / 255, squeezes);
  const long percent = std::lround(100 * gain);
  const char* times = std::abs(squeezes) > 1 ? ", twice" : "";
  if (squeezes > 0) {
    verdict.add(Fault::range_squeezed, gain,
                "The contrast is {}%: limited-range video was taken for full range{}, so correct "
                "the range tag at that step, or undo it with iturange.",
                percent, times);
  } else if (squeezes < 0) {
    verdict.add(Fault::range_stretched, gain,
                "The contrast is {}%: full-range video was taken for limited range{}, so tag it as "
                "full range there, or set iturange in-range=0-255.",
                percent, times);
  }
}

}  // namespace

ChainFit fit_chain(const SignalReader& picture, std::span<const Colours> candidates,
                   std::span<const PatchLevels> patches) {
  constexpr double kRoundingError = 0.4;
  constexpr double kCostPerFault = 1.6;
  static const std::vector<ChainModel>& models = no_destroy(all_models());
  ChainFit best{{}, 0, 0, std::numeric_limits<double>::infinity()};
  for (const ChainModel& model : models) {
    const double weight = std::pow(kCostPerFault, fault_count(model));
    // The later models have at least as many faults, so even a perfect fit would cost more.
    if (kRoundingError * weight >= best.cost) break;
    const ChainSimulator predict{model, picture};
    for (std::size_t t = 0; t < candidates.size(); ++t) {
      double squares = 0;
      double worst = 0;
      for (std::size_t i = 0; i < patches.size(); ++i) {
        const Vector3<double> wanted = predict(candidates[t][i]);
        for (int c = 0; c < picture.components(); ++c) {
          const double error = kCodes * std::abs(patches[i].mean[c] - wanted[c]);
          squares += error * error;
          worst = std::max(worst, error);
        }
      }
      const double mean =
          std::sqrt(squares / static_cast<double>(patches.size() * picture.components()));
      if (const double cost = (mean + kRoundingError) * weight; cost < best.cost)
        best = {model, t, worst, cost};
    }
  }
  return best;
}

void report_fit(const ChainFit& fit, const SignalReader& picture, const Colours& expected,
                std::span<const PatchLevels> patches, double tolerance, Verdict& verdict) {
  const Encoding& encoding = picture.encoding();
  const ChainModel& model = fit.model;
  const ChainSimulator fault_free{{}, picture};
  // The size of a fault is how many codes the patches move by if it is the only fault.
  const auto size_of = [&](const ChainModel& alone) {
    const ChainSimulator predict{alone, picture};
    double largest = 0;
    for (const Vector3<double>& colour : expected) {
      for (int c = 0; c < 3; ++c) {
        const double change = std::abs(predict(colour)[c] - fault_free(colour)[c]);
        largest = std::max(largest, change * picture.scale(c).codes);
      }
    }
    return std::round(largest);
  };

  for (int c = 0; c < picture.components(); ++c) {
    const auto offset = static_cast<double>(encoding.quantization(c).offset);
    const auto code = [&](double signal) {
      return static_cast<int>(std::floor(signal * picture.scale(c).codes + offset + 0.5 + 1e-7));
    };
    const CodeLimits limits =
        video_data_limits(encoding.colorimetry.range, encoding.layout.depth(c));
    for (std::size_t i = 0; i < patches.size(); ++i) {
      const int wanted = limits.clip(code(fault_free(expected[i])[c]));
      verdict.worst_error = std::max({verdict.worst_error, code(patches[i].high[c]) - wanted,
                                      wanted - code(patches[i].low[c])});
    }
  }

  if (model.coded_with != model.read_with) {
    const double size = size_of({model.coded_with, model.read_with});
    verdict.add(Fault::matrix, size,
                "Colours are off by up to {:g} codes: video coded with the {} matrix is read as "
                "{}, so correct the colorimetry tag at that step, or convert with ituconvert.",
                size, name_of(model.coded_with), name_of(model.read_with));
  }
  if (model.swap != ChainModel::Swap::none) {
    const double size = size_of({.swap = model.swap, .swap_matrix = model.swap_matrix});
    const bool is_rgb = model.swap == ChainModel::Swap::red_and_blue;
    verdict.add(Fault::chroma_swap, size,
                "{} are exchanged, so look for a format named wrongly, such as {}.",
                is_rgb ? "R and B" : "Cb and Cr", is_rgb ? "RGB for BGR" : "I420 for YV12");
  }
  report_range(model.squeezes, verdict);

  // Each inexact conversion adds its own error, and a format below 8 bits adds its rounding.
  const double step = kCodes / picture.scale(0).codes;
  if (fit.worst > tolerance + fault_count(model) + std::max(step - 1, 0.0)) {
    const double size = std::round(fit.worst / step);
    verdict.add(
        Fault::unexplained, size,
        "Flat colours are off by up to {:g} codes that no known fault explains, so look for a "
        "colour correction, a change of curve or primaries, or very hard compression.",
        size);
  }
}

}  // namespace itu
