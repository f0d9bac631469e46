#include "engine/levels/gamut_scanner.hpp"

#include <cmath>

namespace itu {
namespace {

PrecheckParams glance_for(const LevelModel& gauge, const LevelBounds& bounds) {
  const LevelMap& map = gauge.unfiltered().map();
  const double luma_gain = map.gains[0][0];
  const auto gain = [&](int channel, int component) {
    return static_cast<std::int16_t>(
        std::lround(map.gains[channel][component] * gauge.chroma_weight() / luma_gain * 16384));
  };
  PrecheckParams precheck{gauge.spread(1).factor, {gain(1, 2), gain(2, 1), gain(2, 2), gain(3, 1)}};
  // No sum can overflow within this.
  constexpr double kMost = 16000;
  const auto units = [&](Level level) { return (level - map.offsets[0]) / luma_gain / 4; };
  for (int c = 0; c < kChannels; ++c) {
    // Luma and two products are each rounded down, and the gains are rounded.
    precheck.lows[c] =
        static_cast<std::int16_t>(std::clamp(units(bounds[c].low) + 2, -kMost, kMost + 9));
    precheck.highs[c] =
        static_cast<std::int16_t>(std::clamp(units(bounds[c].high + 1) - 5, -kMost - 9, kMost));
  }
  return precheck;
}

}  // namespace

void Probe::precheck(SampleRows& rows, int y, std::span<BlockMarks> marks,
                     const LevelBounds& bounds) {
  const bool has_chroma = gauge_.encoding().layout.model() == ColourModel::ycbcr;
  std::ranges::fill(marks, has_chroma ? 0 : ~BlockMarks{0});
  if (!has_chroma) return;
  if (glance_window_ != bounds) glance_ = glance_for(gauge_, glance_window_.emplace(bounds));
  for (const Footprint::Share& share : gauge_.rows_of(y).all()) {
    const Lines3<const Sample> lines{rows.row(0, y), rows.row(1, share.index),
                                     rows.row(2, share.index)};
    for (int first = 0; first < std::ssize(marks); first += kStripBlocks) {
      const int left = first * kBlockPixels;
      gauge_.kernels().precheck(
          marks.subspan(first, std::min<int>(kStripBlocks, std::ssize(marks) - first)),
          {lines[0] + left, lines[1] + left / glance_.factor, lines[2] + left / glance_.factor},
          glance_);
    }
  }
}

void Probe::expand(std::span<Weighted> out, SampleRows& rows, int component, int left,
                   std::initializer_list<Footprint::Share> pixel_rows) {
  const ChromaUpsampling& spread = gauge_.spread(component);
  const int first = left >> std::countr_zero(static_cast<unsigned>(spread.factor));
  std::size_t count = 0;
  const auto add = [&](int row, int weight) {
    const Sample* line = rows.row(component, row) + first;
    std::size_t i = 0;
    while (i < count && taps_[i].line != line) ++i;
    taps_[i] = {line, (i < count ? taps_[i].weight : 0) + weight};
    count = std::max(count, i + 1);
  };
  for (const auto& [y, weight] : pixel_rows) {
    if (component == 0) {
      add(y, weight);
    } else {
      for (const auto& [row, share] : gauge_.rows_of(y).all()) add(row, weight * share);
    }
  }
  gauge_.kernels().expand(out, std::span{taps_}.first(count), spread);
}

void Probe::read(SampleRows& rows, int y, BlockSpan blocks) {
  blocks_ = blocks;
  scale_ = &gauge_.unfiltered();
  for (int c = 0; c < gauge_.components(); ++c) {
    expand(lines_.line(c).first(blocks.pixels()), rows, c, blocks.left(), {{y, 1}});
  }
}

void Probe::read_filtered(SampleRows& rows, int y, BlockSpan blocks) {
  constexpr int kReach = 3;
  constexpr int kLead = kBlockPixels / 2;
  blocks_ = blocks;
  scale_ = &gauge_.filtered();
  const auto [width, height] = gauge_.size();
  const int above = y >= gauge_.row_pitch() ? y - gauge_.row_pitch() : y;
  const int below = y + gauge_.row_pitch() < height ? y + gauge_.row_pitch() : y;
  const std::span<Weighted> sums = lines_.line(3).first(blocks.pixels() + 2 * kLead);
  Weighted* first = &sums[kLead];
  for (int c = 0; c < gauge_.components(); ++c) {
    expand(sums, rows, c, blocks.left() - kLead, {{above, 1}, {y, 2}, {below, 1}});
    if (blocks.first == 0) std::fill_n(first - kReach, kReach, first[0]);
    if (const int end = width - blocks.left(); end < blocks.pixels() + kReach) {
      std::fill_n(first + end, kReach, first[end - 1]);
    }
    gauge_.kernels().smooth(lines_.line(c).first(blocks.pixels()), first);
  }
}

void Probe::drop_marks_past_the_edge(std::span<BlockMarks> row, BlockSpan part) const {
  const int spare = part.end * kBlockPixels - gauge_.size().width;
  if (spare > 0) row.back() &= ~BlockMarks{0} >> spare;
}

void Probe::mark_suspects(std::span<BlockMarks> row, const LevelBounds& bounds) const {
  gauge_.kernels().screen(row.subspan(blocks_.first, blocks_.count()), nullptr, lines(),
                          scale_->map(), bounds);
  drop_marks_past_the_edge(row, blocks_);
}

void Probe::mark_outside(std::span<BlockMarks> row, const LevelBounds& bounds,
                         BlockSpan part) const {
  const int skipped = part.left() - blocks_.left();
  const std::span<BlockMarks> marks = row.subspan(part.first, part.count());
  std::array<BlockMarks, kStripBlocks> surely;
  gauge_.kernels().screen(marks, surely.data(), lines(skipped), scale_->map(), bounds);
  drop_marks_past_the_edge(row, part);
  for (int block = 0; block < part.count(); ++block) {
    const BlockMarks doubts = marks[block] & ~surely[block];
    for_each_mark({&doubts, 1}, [&](int i) {
      if (scale_->holds(bounds, at(skipped + block * kBlockPixels + i))) {
        marks[block] &= ~(BlockMarks{1} << i);
      }
    });
  }
}

int survey_row(Probe& probe, SampleRows& rows, int y, std::span<BlockMarks> marks,
               const LevelBounds& bounds) {
  int count = 0;
  probe.read_suspects(rows, y, marks, bounds, [&](BlockSpan run) {
    probe.mark_outside(marks, bounds);
    count += count_marks(marks.subspan(run.first, run.count()));
  });
  return count;
}

}  // namespace itu
