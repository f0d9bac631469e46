#include "engine/verify/chain_model.hpp"

#include <cmath>

#include "engine/base/error.hpp"
#include "engine/base/no_destroy.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

using Linear = Matrix3<double>;
constexpr std::array kCommonMatrices{Matrix::bt709, Matrix::bt601, Matrix::bt2020};
constexpr double kCodes = 219;

const char* name_of(Matrix matrix) {
  return matrix == Matrix::bt709 ? "BT.709" : matrix == Matrix::bt601 ? "BT.601" : "BT.2020";
}

const Linear& coder(Matrix matrix) {
  static const auto all = [] {
    std::array<Linear, static_cast<std::size_t>(Matrix::bt2020) + 1> made;
    for (std::size_t i = 1; i < made.size(); ++i)
      made.at(i) = encoding_matrix(static_cast<Matrix>(i)).as<double>();
    return made;
  }();
  return all.at(static_cast<std::size_t>(matrix));
}

// What `change` to the components of that matrix does to R'G'B'.
Linear within(Matrix matrix, const Linear& change) {
  return coder(matrix).inverse() * change * coder(matrix);
}

int fault_count(const ChainModel& model) {
  return (model.coded_with != model.read_with ? 1 : 0) +
         (model.swap != ChainModel::Swap::none ? 1 : 0) + (model.squeezes != 0 ? 1 : 0);
}

class Prediction {
 public:
  Prediction(const ChainModel& model, const SignalReader& picture)
      : picture_{picture}, clamp_{model.clamp} {
    Linear swap = Linear::identity();
    if (model.swap == ChainModel::Swap::red_and_blue) std::swap(swap[0], swap[2]);
    if (model.swap == ChainModel::Swap::cb_and_cr) {
      std::swap(swap[1], swap[2]);
      swap = within(model.swap_matrix, swap);
    }
    const Linear recode = coder(model.read_with).inverse() * coder(model.coded_with);
    const double luma = std::pow(219.0 / 255, model.squeezes);
    const double chroma = model.squeezes_rgb ? luma : std::pow(224.0 / 255, model.squeezes);
    linear_ = within(model.read_with, Linear::diagonal({luma, chroma, chroma})) *
              (model.swaps_first ? recode * swap : swap * recode);
    // The level that a change of range leaves where it is.
    offset_ = (1 - luma) * 16 / (255 - 219);
    for (int c = 0; c < picture.components(); ++c) {
      const bool is_bipolar = picture.encoding().swing(c) == Swing::bipolar;
      bounds_.at(c) = clamp_ == ChainModel::Clamp::components
                          ? Interval{is_bipolar ? -0.5 : 0, is_bipolar ? 0.5 : 1}
                          : Interval{picture.scale(c)(INT16_MIN), picture.scale(c)(INT16_MAX)};
    }
  }

  Vector3<double> operator()(const Vector3<double>& truth) const {
    Vector3<double> rgb = linear_ * truth;
    for (double& value : rgb) {
      value += offset_;
      if (clamp_ == ChainModel::Clamp::rgb) value = std::clamp(value, 0.0, 1.0);
    }
    Vector3<double> own = picture_.from_rgb() * rgb;
    for (int c = 0; c < 3; ++c) own[c] = std::clamp(own[c], bounds_.at(c).from, bounds_.at(c).to);
    return own;
  }

 private:
  const SignalReader& picture_;
  ChainModel::Clamp clamp_;
  Linear linear_;
  double offset_;
  std::array<Interval, 3> bounds_{};
};

// Every model, those with fewer faults first.
std::vector<ChainModel> all_models() {
  std::vector<ChainModel> models(1);
  const auto vary = [&](auto variants) {
    for (std::size_t i = 0, count = models.size(); i < count; ++i)
      variants(ChainModel{models[i]}, [&](const ChainModel& model) { models.push_back(model); });
  };
  vary([](ChainModel model, auto add) {
    for (const Matrix coded : kCommonMatrices) {
      for (const Matrix read : kCommonMatrices) {
        model.coded_with = coded;
        model.read_with = read;
        if (coded != read) add(model);
      }
    }
  });
  vary([](ChainModel model, auto add) {
    for (const Matrix matrix : {Matrix::rgb, Matrix::bt709, Matrix::bt601, Matrix::bt2020}) {
      model.swap =
          matrix == Matrix::rgb ? ChainModel::Swap::red_and_blue : ChainModel::Swap::cb_and_cr;
      model.swap_matrix = matrix;
      const bool is_recoded = model.coded_with != model.read_with;
      // Cb and Cr exist in those two matrices alone, and to swap them in either is the same.
      if (is_recoded && matrix != Matrix::rgb && matrix != model.read_with) continue;
      model.swaps_first = false;
      add(model);
      model.swaps_first = true;
      if (is_recoded && matrix == Matrix::rgb) add(model);
    }
  });
  vary([](ChainModel model, auto add) {
    for (const int squeezes : {1, -1, 2, -2}) {
      for (const bool squeezes_rgb : {false, true}) {
        model.squeezes = squeezes;
        model.squeezes_rgb = squeezes_rgb;
        add(model);
      }
    }
  });
  vary([](ChainModel model, auto add) {
    for (const auto clamp : {ChainModel::Clamp::rgb, ChainModel::Clamp::components}) {
      model.clamp = clamp;
      add(model);
    }
  });
  std::ranges::stable_sort(models, {}, fault_count);
  return models;
}

void report_range(int squeezes, Verdict& verdict) {
  const double gain = std::pow(219.0 / 255, squeezes);
  const std::string contrast = formatted("The contrast is {}%: ", std::lround(100 * gain));
  const char* times = std::abs(squeezes) > 1 ? ", twice" : "";
  if (squeezes > 0) {
    verdict.faults[Fault::range_squeezed] = {
        gain, formatted("{}limited-range video was taken for full range{}, so correct the range "
                        "tag at that step, or undo it with iturange.",
                        contrast, times)};
  } else if (squeezes < 0) {
    verdict.faults[Fault::range_stretched] = {
        gain, formatted("{}full-range video was taken for limited range{}, so tag it as full range "
                        "there, or set iturange in-range=0-255.",
                        contrast, times)};
  }
}

}  // namespace

Fit fit_chain(const SignalReader& picture, std::span<const Colours> truths,
              std::span<const Flat> flats) {
  constexpr double kRounding = 0.4;
  constexpr double kForAFault = 1.6;
  static const std::vector<ChainModel>& models = no_destroy(all_models());
  Fit best{{}, 0, 0, std::numeric_limits<double>::infinity()};
  for (const ChainModel& model : models) {
    const double weight = std::pow(kForAFault, fault_count(model));
    if (kRounding * weight >= best.cost) break;
    const Prediction predict{model, picture};
    for (std::size_t t = 0; t < truths.size(); ++t) {
      double squares = 0;
      double worst = 0;
      for (std::size_t i = 0; i < flats.size(); ++i) {
        const Vector3<double> wanted = predict(truths[t][i]);
        for (int c = 0; c < picture.components(); ++c) {
          const double error = kCodes * std::abs(flats[i].mean[c] - wanted[c]);
          squares += error * error;
          worst = std::max(worst, error);
        }
      }
      const double mean =
          std::sqrt(squares / static_cast<double>(flats.size() * picture.components()));
      if (const double cost = (mean + kRounding) * weight; cost < best.cost)
        best = {model, t, worst, cost};
    }
  }
  return best;
}

void report_fit(const Fit& fit, const SignalReader& picture, const Colours& truth,
                std::span<const Flat> flats, double tolerance, Verdict& verdict) {
  const Encoding& encoding = picture.encoding();
  const ChainModel& model = fit.model;
  // How far the patches move if the chain is only that.
  const Prediction faithful{{}, picture};
  const auto size_of = [&](const ChainModel& alone) {
    const Prediction predict{alone, picture};
    double most = 0;
    for (const Vector3<double>& colour : truth) {
      for (int c = 0; c < 3; ++c)
        most = std::max(
            most, std::abs(predict(colour)[c] - faithful(colour)[c]) * picture.scale(c).codes);
    }
    return std::round(most);
  };

  for (int c = 0; c < picture.components(); ++c) {
    const auto offset = static_cast<double>(encoding.quantization(c).offset);
    const auto code = [&](double signal) {
      return static_cast<int>(std::floor(signal * picture.scale(c).codes + offset + 0.5 + 1e-7));
    };
    const CodeLimits limits =
        video_data_limits(encoding.colorimetry.range, encoding.layout.depth(c));
    for (std::size_t i = 0; i < flats.size(); ++i) {
      const int wanted = limits.clip(code(faithful(truth[i])[c]));
      verdict.worst_error = std::max(
          {verdict.worst_error, code(flats[i].most[c]) - wanted, wanted - code(flats[i].least[c])});
    }
  }

  if (model.coded_with != model.read_with) {
    const double size = size_of({model.coded_with, model.read_with});
    verdict.faults[Fault::matrix] = {
        size,
        formatted("Colours are off by up to {:g} codes: video coded with the {} matrix is read as "
                  "{}, so correct the colorimetry tag at that step, or convert with ituconvert.",
                  size, name_of(model.coded_with), name_of(model.read_with))};
  }
  if (model.swap != ChainModel::Swap::none) {
    const double size = size_of({.swap = model.swap, .swap_matrix = model.swap_matrix});
    verdict.faults[Fault::chroma_swap] = {
        size,
        model.swap == ChainModel::Swap::red_and_blue
            ? "R and B are exchanged, so look for a format named wrongly, such as RGB for BGR."
            : "Cb and Cr are exchanged, so look for a format named wrongly, such as I420 for "
              "YV12."};
  }
  report_range(model.squeezes, verdict);

  // Each inexact conversion adds its own error, and a coarse format its rounding.
  const double step = kCodes / picture.scale(0).codes;
  if (fit.worst > tolerance + fault_count(model) + std::max(step - 1, 0.0)) {
    const double size = std::round(fit.worst / step);
    verdict.faults[Fault::unexplained] = {
        size,
        formatted(
            "Flat colours are off by up to {:g} codes that no known fault explains, so look for a "
            "colour correction, a change of curve or primaries, or very hard compression.",
            size)};
  }
}

double grey_level(const SignalReader& picture, const Flat& flat) {
  return flat.mean[picture.encoding().layout.model() == ColourModel::rgb ? 1 : 0];
}

void report_clipping(double kept, std::string_view what, bool is_full_range, Verdict& verdict) {
  if (is_full_range) {
    verdict.notes.insert("Full range has no sub-black or super-white.");
  } else if (verdict.has(Fault::range_stretched)) {
    verdict.notes.insert("The stretched range leaves no room for sub-black or super-white.");
  } else {
    const double lost = std::round(100 * std::clamp(1 - kept, 0.0, 1.0));
    verdict.faults[Fault::clipped] = {
        lost, formatted("Of the {}, up to {:g}% is lost: a step clips or goes through full range "
                        "or RGB, so keep the video in limited range throughout.",
                        what, lost)};
  }
}

}  // namespace itu
