// Step 4 of the legalizer. Each chroma sample is scaled toward grey, by as much as the illegal
// pixels that use it need. The scales depend only on the saved chroma, so threads can take the rows
// in any order. StripDesaturator in kernels/desaturation.hpp finds the scales. It aims inside the
// limits by the rounding_margin of legalizer_context.cpp.
#include "engine/levels/legalizer.hpp"

namespace itu {

// Returns a mask that is not zero for the blocks in which a chroma row may change.
std::span<const BlockMask> Legalizer::desaturated_blocks(Worker& worker, int row) const {
  std::ranges::fill(worker.row_marks, 0);
  add_blocks_near(worker.row_marks, context_.desaturated.row(row), kLocality);
  return worker.row_marks;
}

// Reduces the samples of each illegal pixel until their mix is legal.
void Legalizer::find_scales_for_mix(Worker& worker, int row) {
  const ChromaUpsampling& upsampling = model_.upsampling(1);
  const std::span<float> scales = worker.scales.line();
  for (const int y : model_.rows_using(row)) {
    const std::span<const BlockMask> marks = context_.illegal.row(y);
    const ChromaTaps& taps = model_.rows_of(y);
    const int own = taps.entries[0].index == row ? 0 : 1;
    const std::span<Sample> luma = context_.cache.line(0, y);
    for_each_run(marks, [&](BlockSpan run) {
      const int first = run.left() / upsampling.factor;
      ChromaRows chroma;
      for (int r = 0; r < taps.count; ++r) {
        const auto [index, weight] = taps.entries.at(r == 0 ? own : 1 - own);
        chroma.cb.at(r) = context_.saved(1, index) + first;
        chroma.cr.at(r) = context_.saved(2, index) + first;
        chroma.weights.at(r) = static_cast<float>(weight) / static_cast<float>(taps.total());
      }
      const int pixels = std::min<int>(run.pixels(), std::ssize(luma) - run.left());
      model_.kernels().desaturate(&scales[first], luma.subspan(run.left(), pixels),
                                  &marks[run.first], chroma, upsampling, context_.params);
    });
  }
}

// Reduces the same samples until each is legal by itself.
void Legalizer::find_scales_alone(Worker& worker, int row) {
  const ChromaUpsampling& upsampling = model_.upsampling(1);
  const std::span<const BlockMask> illegal = context_.desaturated.row(row);
  const std::span<BlockMask> marked = worker.row_marks;
  const PixelReach reach = upsampling.reach();
  constexpr int kHalf = kBlockPixels / 2;
  for (std::size_t block = 0; block < marked.size(); ++block) {
    const std::uint64_t around =
        (block > 0 ? illegal[block - 1] >> kHalf : 0) | std::uint64_t{illegal[block]} << kHalf |
        std::uint64_t{block + 1 < marked.size() ? illegal[block + 1] : 0} << (kHalf + kBlockPixels);
    marked[block] = 0;
    for (int x = reach.first; x <= reach.last; ++x)
      marked[block] |= static_cast<BlockMask>(around >> (kHalf + x));
  }
  const std::span<float> scales = worker.scales.line();
  for_each_run(marked, [&](BlockSpan run) {
    worker.luma_rows.clear();
    for (const int y : model_.rows_using(row))
      worker.luma_rows.push_back(context_.cache.row(0, y) + run.left());
    const int first = run.left() / upsampling.factor;
    const int count = std::min<int>(run.pixels() / upsampling.factor, std::ssize(scales) - first);
    model_.kernels().desaturate_alone(
        scales.subspan(first, count), worker.luma_rows, &marked[run.first],
        {{context_.saved(1, row) + first}, {context_.saved(2, row) + first}}, upsampling,
        context_.params);
  });
}

void Legalizer::desaturate(Worker& worker, int row) {
  const std::span<BlockMask> desaturated = context_.desaturated.row(row);
  std::ranges::fill(desaturated, 0);
  if (context_.is_saved[row] == 0) return;
  for (const int y : model_.rows_using(row))
    std::ranges::transform(desaturated, context_.illegal.row(y), desaturated.begin(),
                           std::bit_or{});
  const ChromaUpsampling& upsampling = model_.upsampling(1);
  const std::span<float> scales = worker.scales.line();
  std::fill(scales.data() - 1, scales.data() + scales.size() + kBlockPixels + 1, 1.0F);
  // Where many pixels share each sample, a legal mix for one pixel often spoils that of the next.
  // Step 5 can mend a few of those in real time, but not a whole row.
  constexpr int kFewColumns = 64;
  const auto [across, down] = model_.encoding().layout.chroma_subsampling();
  if (across * down > 2 && count_marks(desaturated) > kFewColumns) {
    find_scales_alone(worker, row);
  } else {
    find_scales_for_mix(worker, row);
  }
  // Each edge sample is repeated beyond the picture, so it takes the scale of that copy too.
  scales.front() = std::min(scales.front(), scales.data()[-1]);
  scales.back() = std::min(scales.back(), scales.data()[scales.size()]);
  for_each_run(desaturated_blocks(worker, row), [&](BlockSpan run) {
    const int first = run.left() / upsampling.factor;
    const int count = std::min<int>(run.pixels() / upsampling.factor, std::ssize(scales) - first);
    for (int c = 1; c < 3; ++c) {
      model_.kernels().scale(context_.cache.line(c, row).subspan(first, count),
                             context_.saved(c, row) + first, &scales[first], model_.step(c));
    }
  });
  for (int c = 1; c < 3; ++c) context_.cache.mark_changed(c, row);
}

// Measures again wherever chroma may have changed, and marks the illegal pixels for step 5.
void Legalizer::mark_residual_pixels(Worker& worker, int y) {
  const std::span<BlockMask> near = worker.row_marks;
  std::ranges::fill(near, 0);
  for (const ChromaTaps::Entry& share : model_.rows_of(y).all()) {
    add_blocks_near(near, context_.desaturated.row(share.index),
                    kLocality + model_.upsampling(1).factor);
  }
  std::ranges::fill(work_mask_.row(y), 0);
  worker.scanner.read_runs(context_.cache, y, Filtering::unfiltered, near, [&](BlockSpan run) {
    worker.scanner.mark_outside(run.of(work_mask_.row(y)), context_.limits);
  });
}

}  // namespace itu
