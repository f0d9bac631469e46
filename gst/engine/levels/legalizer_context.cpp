// Derives the legalizer's thresholds from the limits.
#include "engine/levels/legalizer_context.hpp"

#include <cmath>

#include "engine/levels/limits.hpp"

namespace itu {
namespace {

DesaturationParams desaturation_params(const LevelModel& model, const LevelBounds& limits) {
  const LevelMap& map = model.unfiltered().map();
  DesaturationParams params{.luma_gain = static_cast<float>(map.gains[0][0]),
                            .luma_offset = static_cast<float>(map.offsets[0]),
                            .floor = static_cast<float>(limits[1].low),
                            .ceiling = static_cast<float>(limits[1].high + 1),
                            .error = std::ldexp(1.0F, model.depth() - 19)};
  const auto [across, down] = model.encoding().layout.chroma_subsampling();
  params.follows_neighbours = across == 2 && down == 1;
  for (int c = 0; c < 3; ++c) {
    auto& [by_cb, by_cr] = params.differences.at(c);
    by_cb = static_cast<float>(map.gains.at(c + 1)[1] * model.chroma_weight());
    by_cr = static_cast<float>(map.gains.at(c + 1)[2] * model.chroma_weight());
    const float half_a_code =
        (std::abs(by_cb) + std::abs(by_cr)) * static_cast<float>(model.step(1)) / 2;
    params.rounding_margin = std::max(params.rounding_margin, half_a_code + params.error);
  }
  return params;
}

// Returns the lowest luma code whose grey has a level of `level` or more.
int first_grey_from(const LevelModel& model, Level level) {
  const int depth = model.encoding().layout.depth(0);
  int code = 0;
  while (code < 1 << depth && model.unfiltered().level(1, {to_sample(code, depth), 0, 0}) < level)
    ++code;
  return code;
}

}  // namespace

LegalizerContext::LegalizerContext(const LevelModel& level_model, const LevelBounds& bounds,
                                   ThreadPool& threads)
    : model{level_model},
      limits{bounds},
      params{desaturation_params(model, limits)},
      lowest_luma{to_sample(first_grey_from(model, grey_limits(limits).low),
                            model.encoding().layout.depth(0))},
      highest_luma{to_sample(first_grey_from(model, grey_limits(limits).high + 1) - 1,
                             model.encoding().layout.depth(0))},
      cache{model, threads},
      illegal{model.size()},
      desaturated{{model.size().width, model.size_of(1).height}},
      is_saved(model.size_of(1).height) {
  const bool has_chroma = model.encoding().layout.model() == ColourModel::ycbcr;
  for (int c = 1; c < 3; ++c) {
    saved_chroma.emplace_back(model.size_of(c).width, has_chroma ? model.size_of(c).height : 0);
  }
}

void LegalizerContext::save_chroma(int row) {
  if (is_saved[row] != 0) return;
  for (int c = 1; c < 3; ++c) {
    const std::span<Sample> line = cache.line(c, row);
    std::copy_n(line.data() - 1, line.size() + 2, saved_chroma[c - 1].line(row).data() - 1);
  }
  is_saved[row] = 1;
}

int LegalizerContext::row_margin() const {
  const int factor = model.encoding().layout.chroma_subsampling().vertical;
  return factor == 1 ? 0 : 4 * factor * model.row_pitch();
}

}  // namespace itu
