// Feeds rows to the precheck and to the estimating kernels, and decides what they leave uncertain.
#include "engine/levels/gamut_scanner.hpp"

#include <cmath>

namespace itu {
namespace {

bool contains(const LevelBounds& bounds, const PerChannel<Level>& levels) {
  bool all = true;
  for (int c = 0; c < kChannels; ++c) all = all && bounds[c].contains(levels[c]);
  return all;
}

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
  std::ranges::fill(marks, 0);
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

void GamutScanner::find_candidates(SampleRows& rows, int y, std::span<BlockMask> marks,
                                   const LevelBounds& bounds) {
  constexpr BlockMask kAll = ~BlockMask{0};
  // Where the precheck rules out little of a row, it is not worth its time on the next rows.
  constexpr int kRowsToSkip = 15;
  // Reading a gap of this many blocks costs no more than starting another run.
  constexpr int kShortGap = 5;
  if (model_.encoding().layout.model() != ColourModel::ycbcr || rows_without_precheck_ > 0) {
    rows_without_precheck_ = std::max(rows_without_precheck_ - 1, 0);
    std::ranges::fill(marks, kAll);
    return;
  }
  precheck(rows, y, marks, bounds);
  int marked = 0;
  int last_end = 0;
  for_each_run(marks, [&](BlockSpan run) {
    if (marked > 0 && run.first - last_end <= kShortGap) {
      std::ranges::fill(marks.subspan(last_end, run.first - last_end), kAll);
      run.first = last_end;
    }
    marked += run.count();
    last_end = run.end;
  });
  if (4 * marked > 3 * std::ssize(marks)) rows_without_precheck_ = kRowsToSkip;
}

// A flat colour can be uncertain over the whole picture, so equal pixels share one calculation.
template <class Decide>
void GamutScanner::for_each_exact(const StripMask& marks, Decide decide) {
  BlockMask any = 0;
  for (const BlockMask block : marks) any |= block;
  if (any == 0) return;
  Vector3<Weighted> known = reader_.at(0);
  PerChannel<Level> levels = reader_.calculator().levels(known);
  const bool is_run_flat = reader_.is_flat();
  for (int block = 0; block < reader_.blocks().count(); ++block) {
    if (is_run_flat && marks[block] == ~BlockMask{0}) {
      decide(block, marks[block], kBlockPixels, levels);
      continue;
    }
    for (BlockMask left = marks[block]; left != 0;) {
      const int first = std::countr_zero(left);
      const Vector3<Weighted> values = reader_.at(block * kBlockPixels + first);
      if (known != values) {
        known = values;
        levels = reader_.calculator().levels(values);
      }
      const bool is_flat = left == ~BlockMask{0} && reader_.is_flat(block);
      const BlockMask pixels = is_flat ? left : BlockMask{1} << first;
      decide(block, pixels, is_flat ? kBlockPixels : 1, levels);
      left &= ~pixels;
    }
  }
}

int GamutScanner::mark_outside(std::span<BlockMask> marks, const LevelBounds& bounds) {
  StripMask uncertain{};
  int outside = model_.kernels().mark_outside(marks.data(), uncertain.data(), reader_.lines(),
                                              reader_.pixels(), reader_.calculator().map(), bounds);
  for_each_exact(uncertain,
                 [&](int block, BlockMask pixels, int count, const PerChannel<Level>& levels) {
                   if (contains(bounds, levels)) return;
                   marks[block] |= pixels;
                   outside += count;
                 });
  return outside;
}

const StripTotals& GamutScanner::measure(const LevelBounds& bounds, LevelBounds& extremes) {
  model_.kernels().measure(totals_, reader_.lines(), reader_.pixels(), reader_.calculator().map(),
                           bounds);
  for_each_exact(totals_.uncertain,
                 [&](int block, BlockMask pixels, int count, const PerChannel<Level>& levels) {
                   if (contains(bounds, levels)) return;
                   totals_.outside[block] |= pixels;
                   totals_.outside_count += count;
                   for (int c = 0; c < kChannels; ++c) {
                     totals_.channels[c].below += levels[c] < bounds[c].low ? count : 0;
                     totals_.channels[c].above += levels[c] > bounds[c].high ? count : 0;
                   }
                 });
  widen(extremes);
  return totals_;
}

// An estimate with a small fraction may be one level too high. If that matters for an extreme, an
// exact comparison with the level in question decides.
void GamutScanner::widen(LevelBounds& extremes) {
  const Level margin = estimate_margin(reader_.calculator().map());
  const auto is_uncertain = [margin](Level estimate) {
    return (estimate & (kOneLevel - 1)) < margin;
  };
  const auto estimated = [&](int channel) {
    return LevelSpan{totals_.channels[channel].least >> kLevelFractionBits,
                     totals_.channels[channel].greatest >> kLevelFractionBits};
  };
  const auto holds_all = [&](int channel, LevelSpan span) {
    if (reader_.is_flat()) return span.contains(reader_.calculator().level(channel, reader_.at(0)));
    LevelBounds bounds;
    for (int c = 0; c < kChannels; ++c) bounds[c] = {estimated(c).low - 2, estimated(c).high + 1};
    bounds[channel] = span;
    StripMask outside{};
    return mark_outside(outside, bounds) == 0;
  };
  for (int c = 0; c < kChannels; ++c) {
    auto [low, high] = estimated(c);
    if (low <= extremes[c].low && is_uncertain(totals_.channels[c].least) &&
        !holds_all(c, {low, high + 1}))
      --low;
    if (high > extremes[c].high && is_uncertain(totals_.channels[c].greatest) &&
        holds_all(c, {low - 2, high - 1}))
      --high;
    extremes[c] = extremes[c].united_with({low, high});
  }
}

int GamutScanner::scan_row(SampleRows& rows, int y, std::span<BlockMask> marks,
                           const LevelBounds& bounds) {
  find_candidates(rows, y, marks, bounds);
  int count = 0;
  read_runs(rows, y, Filtering::unfiltered, marks,
            [&](BlockSpan run) { count += mark_outside(run.of(marks), bounds); });
  return count;
}

}  // namespace itu
