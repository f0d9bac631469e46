#include "engine/levels/legalizer_context.hpp"

#include <cmath>

#include "engine/levels/limits.hpp"

namespace itu {
namespace {

DesaturationParams relief_for(const LevelModel& gauge, const LevelBounds& limits) {
  const LevelMap& map = gauge.unfiltered().map();
  DesaturationParams relief{{},
                            static_cast<float>(map.gains[0][0]),
                            static_cast<float>(map.offsets[0]),
                            static_cast<float>(limits[1].low),
                            static_cast<float>(limits[1].high + 1),
                            std::ldexp(1.0F, gauge.depth() - 19),
                            0};
  for (int c = 0; c < 3; ++c) {
    auto& [by_cb, by_cr] = relief.departures.at(c);
    by_cb = static_cast<float>(map.gains.at(c + 1)[1] * gauge.chroma_weight());
    by_cr = static_cast<float>(map.gains.at(c + 1)[2] * gauge.chroma_weight());
    const float half_a_code =
        (std::abs(by_cb) + std::abs(by_cr)) * static_cast<float>(gauge.step(1)) / 2;
    relief.slack = std::max(relief.slack, half_a_code + relief.error);
  }
  return relief;
}

// The first code whose grey has a level of `level` or more.
int first_grey_from(const LevelModel& gauge, Level level) {
  const int depth = gauge.encoding().layout.depth(0);
  int code = 0;
  while (code < 1 << depth && gauge.unfiltered().level(1, {to_sample(code, depth), 0, 0}) < level)
    ++code;
  return code;
}

}  // namespace

Workpiece::Workpiece(const LevelModel& measure, const LevelBounds& bounds,
                     const RowExecutor& executor)
    : gauge{measure},
      limits{bounds},
      relief{relief_for(gauge, limits)},
      lowest_luma{to_sample(first_grey_from(gauge, grey_limits(limits).low),
                            gauge.encoding().layout.depth(0))},
      highest_luma{to_sample(first_grey_from(gauge, grey_limits(limits).high + 1) - 1,
                             gauge.encoding().layout.depth(0))},
      cache{gauge, executor},
      illegal{gauge.size()},
      touched{{gauge.size().width, gauge.size_of(1).height}},
      is_saved(gauge.size_of(1).height) {
  const bool has_chroma = gauge.encoding().layout.model() == ColourModel::ycbcr;
  for (int c = 1; c < 3; ++c) {
    chroma.emplace_back(gauge.size_of(c).width, has_chroma ? gauge.size_of(c).height : 0);
  }
}

void Workpiece::save_chroma(int row) {
  if (is_saved[row] != 0) return;
  for (int c = 1; c < 3; ++c) {
    const std::span<Sample> line = cache.line(c, row);
    std::copy_n(line.data() - 1, line.size() + 2, chroma[c - 1].line(row).data() - 1);
  }
  is_saved[row] = 1;
}

int Workpiece::reach() const {
  const int factor = gauge.encoding().layout.chroma_subsampling().vertical;
  return factor == 1 ? 0 : 4 * factor * gauge.row_pitch();
}

}  // namespace itu
