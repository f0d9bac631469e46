// Feeds rows to the precheck and to the estimating kernels, and decides what they leave uncertain.
#include "engine/levels/gamut_scanner.hpp"

#include <cmath>

namespace itu {
namespace {

PrecheckParams precheck_params(const LevelModel& model, const LevelBounds& bounds) {
  const LevelMap& map = model.unfiltered().map();
  const double luma_gain = map.gains[0][0];
  const auto gain = [&](int channel, int component) {
    return static_cast<std::int16_t>(
        std::lround(map.gains[channel][component] * model.chroma_weight() / luma_gain * 16384));
  };
  PrecheckParams params{model.upsampling(1).factor,
                        {gain(1, 2), gain(2, 1), gain(2, 2), gain(3, 1)}};
  // With bounds no larger than this, no 16-bit sum in the kernel can overflow.
  constexpr double kMaxBound = 16000;
  const auto units = [&](Level level) { return (level - map.offsets[0]) / luma_gain / 4; };
  for (int c = 0; c < kChannels; ++c) {
    // The kernel rounds down luma and two products, and its gains are rounded. The bounds are
    // narrowed by those errors, so that the precheck misses no pixel.
    params.lows[c] =
        static_cast<std::int16_t>(std::clamp(units(bounds[c].low) + 2, -kMaxBound, kMaxBound + 9));
    params.highs[c] = static_cast<std::int16_t>(
        std::clamp(units(bounds[c].high + 1) - 5, -kMaxBound - 9, kMaxBound));
  }
  return params;
}

}  // namespace

void GamutScanner::precheck(SampleRows& rows, int y, std::span<BlockMask> marks,
                            const LevelBounds& bounds) {
  const bool has_chroma = model_.encoding().layout.model() == ColourModel::ycbcr;
  std::ranges::fill(marks, has_chroma ? 0 : ~BlockMask{0});
  if (!has_chroma) return;
  if (precheck_bounds_ != bounds)
    precheck_params_ = precheck_params(model_, precheck_bounds_.emplace(bounds));
  for (const ChromaTaps::Entry& share : model_.rows_of(y).all()) {
    const Lines3<const Sample> lines{rows.row(0, y), rows.row(1, share.index),
                                     rows.row(2, share.index)};
    for (int first = 0; first < std::ssize(marks); first += kStripBlocks) {
      const int left = first * kBlockPixels;
      model_.kernels().precheck(
          marks.subspan(first, std::min<int>(kStripBlocks, std::ssize(marks) - first)),
          {lines[0] + left, lines[1] + left / precheck_params_.factor,
           lines[2] + left / precheck_params_.factor},
          precheck_params_);
    }
  }
}

// Sums the given rows of pixels with their weights, for one component, from column `left` on.
void GamutScanner::expand(std::span<Weighted> out, SampleRows& rows, int component, int left,
                          std::initializer_list<ChromaTaps::Entry> pixel_rows) {
  const ChromaUpsampling& upsampling = model_.upsampling(component);
  const int first = left >> std::countr_zero(static_cast<unsigned>(upsampling.factor));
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
      for (const auto& [row, share] : model_.rows_of(y).all()) add(row, weight * share);
    }
  }
  model_.kernels().expand(out, std::span{taps_}.first(count), upsampling);
}

void GamutScanner::read(SampleRows& rows, int y, BlockSpan blocks) {
  blocks_ = blocks;
  calculator_ = &model_.unfiltered();
  for (int c = 0; c < model_.components(); ++c) {
    expand(lines_.line(c).first(blocks.pixels()), rows, c, blocks.left(), {{y, 1}});
  }
}

void GamutScanner::read_filtered(SampleRows& rows, int y, BlockSpan blocks) {
  constexpr int kReach = 3;
  constexpr int kLead = kBlockPixels / 2;
  blocks_ = blocks;
  calculator_ = &model_.filtered();
  const auto [width, height] = model_.size();
  const int above = y >= model_.row_pitch() ? y - model_.row_pitch() : y;
  const int below = y + model_.row_pitch() < height ? y + model_.row_pitch() : y;
  const std::span<Weighted> sums = lines_.line(3).first(blocks.pixels() + 2 * kLead);
  Weighted* first = &sums[kLead];
  for (int c = 0; c < model_.components(); ++c) {
    expand(sums, rows, c, blocks.left() - kLead, {{above, 1}, {y, 2}, {below, 1}});
    if (blocks.first == 0) std::fill_n(first - kReach, kReach, first[0]);
    if (const int end = width - blocks.left(); end < blocks.pixels() + kReach) {
      std::fill_n(first + end, kReach, first[end - 1]);
    }
    model_.kernels().smooth(lines_.line(c).first(blocks.pixels()), first);
  }
}

void GamutScanner::clear_marks_past_edge(std::span<BlockMask> row, BlockSpan part) const {
  const int spare = part.end * kBlockPixels - model_.size().width;
  if (spare > 0) row.back() &= ~BlockMask{0} >> spare;
}

void GamutScanner::mark_candidates(std::span<BlockMask> row, const LevelBounds& bounds) const {
  model_.kernels().mark_outside(row.subspan(blocks_.first, blocks_.count()), nullptr, lines(),
                                calculator_->map(), bounds);
  clear_marks_past_edge(row, blocks_);
}

void GamutScanner::mark_outside(std::span<BlockMask> row, const LevelBounds& bounds,
                                BlockSpan part) const {
  const int skipped = part.left() - blocks_.left();
  const std::span<BlockMask> marks = row.subspan(part.first, part.count());
  std::array<BlockMask, kStripBlocks> surely;
  model_.kernels().mark_outside(marks, surely.data(), lines(skipped), calculator_->map(), bounds);
  clear_marks_past_edge(row, part);
  for (int block = 0; block < part.count(); ++block) {
    const BlockMask uncertain = marks[block] & ~surely[block];
    for_each_mark({&uncertain, 1}, [&](int i) {
      if (calculator_->contains(bounds, at(skipped + block * kBlockPixels + i))) {
        marks[block] &= ~(BlockMask{1} << i);
      }
    });
  }
}

int GamutScanner::scan_row(SampleRows& rows, int y, std::span<BlockMask> marks,
                           const LevelBounds& bounds) {
  int count = 0;
  read_candidates(rows, y, marks, bounds, [&](BlockSpan run) {
    mark_outside(marks, bounds);
    count += count_marks(marks.subspan(run.first, run.count()));
  });
  return count;
}

}  // namespace itu
