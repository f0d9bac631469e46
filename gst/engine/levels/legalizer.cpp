// Runs the steps that legalizer.hpp lists, clips luma, and counts the changes.
#include "engine/levels/legalizer.hpp"

#include <utility>

#include "engine/levels/highlight.hpp"

namespace itu {
namespace {

// Returns |a - b| - 32768. The offset is there because x86's baseline compares only signed words.
Sample distance(Sample a, Sample b) {
  return static_cast<Sample>(((a > b ? a : b) - (a < b ? a : b)) ^ 0x8000);
}

// Counts the samples whose distance() is not zero, and keeps the largest distance.
struct ChangeCounter {
  template <class Distance>
  void add(int first, int end, Distance distance_at) {
    Sample some = 0;
    Sample most = greatest;
    for (int x = first; x < end; ++x) {
      const Sample found = distance_at(x);
      some = static_cast<Sample>(some + (found != -32768 ? 1 : 0));
      most = most > found ? most : found;
    }
    count += some;
    greatest = most;
  }
  [[nodiscard]] int largest() const { return greatest + 32768; }

  int count = 0;
  Sample greatest = -32768;
};

}  // namespace

Legalizer::Worker::Worker(LegalizerContext& context)
    : scanner{context.model},
      residual{context},
      scales{context.model.size_of(1).width},
      row_marks(context.illegal.blocks()) {}

Legalizer::Legalizer(const LevelModel& model, const LevelBounds& limits, double knee,
                     ThreadPool& threads)
    : model_{model}, threads_{threads}, context_{model, limits, threads}, work_mask_{model.size()} {
  if (knee > 0) knee_.emplace(context_, knee / 100 * (219 << (model.depth() - 8)));
  for (int i = 0; i < threads.count(); ++i) workers_.emplace_back(context_);
}

template <class Work>
LegalizerChanges Legalizer::for_each_row(int component, Work work) {
  const int factor = model_.encoding().layout.subsampling(component).vertical;
  threads_.run([&](int worker, RowSpan band) {
    for (int y = band.first / factor; y < ceil_div(band.end, factor); ++y) {
      if constexpr (std::is_void_v<decltype(work(worker, y))>) {
        work(worker, y);
      } else {
        workers_[worker].changes += work(worker, y);
      }
    }
  });
  LegalizerChanges all;
  for (Worker& worker : workers_) all += std::exchange(worker.changes, {});
  return all;
}

// Marks the pixels that have a level outside the bounds, and returns how many there are.
std::int64_t Legalizer::mark_outside(const SourcePlanes& picture, PixelMask& mask,
                                     const LevelBounds& bounds) {
  RowCache& cache = context_.cache;
  cache.start(picture);
  const auto scan_row = [&](int worker, int y) -> LegalizerChanges {
    return {workers_[worker].scanner.scan_row(cache.source_rows(worker), y, mask.row(y), bounds)};
  };
  return for_each_row(0, scan_row).illegal_pixels;
}

bool Legalizer::scan(const SourcePlanes& picture) {
  changes_ = {.illegal_pixels = mark_outside(picture, context_.illegal, context_.limits)};
  if (knee_) return mark_outside(picture, work_mask_, knee_->linear_range()) > 0;
  return changes_.illegal_pixels > 0;
}

void Legalizer::apply(const TargetPlanes& picture, bool paints_illegal) {
  const auto to_paint = paints_illegal ? std::optional{context_.illegal} : std::nullopt;
  if (knee_) {
    changes_ += apply_knee(picture);
    mark_outside(as_source(picture), context_.illegal, context_.limits);
  }
  changes_ += enforce_limits(picture);
  if (!to_paint) return;
  context_.cache.start(as_source(picture));
  highlight(context_.cache, model_, *to_paint);
  context_.cache.store(picture);
  // The paint is legal, but interpolation mixes it with the chroma of its neighbours.
  mark_outside(as_source(picture), context_.illegal, context_.limits);
  enforce_limits(picture);
}

// Runs step 2.
LegalizerChanges Legalizer::apply_knee(const TargetPlanes& picture) {
  const KneeLimiter& knee = knee_.value();
  const ColourModel colour_model = model_.encoding().layout.model();
  context_.cache.start(as_source(picture));
  context_.cache.load_near(work_mask_, context_.row_margin());
  LegalizerChanges changes;
  if (colour_model == ColourModel::ycbcr) {
    changes = for_each_row(1, [&](int, int row) { return knee.limit_chroma(row, work_mask_); });
  }
  changes += for_each_row(0, [&](int, int y) {
    return colour_model == ColourModel::rgb ? knee.limit_rgb(y, work_mask_.row(y))
                                            : knee.limit_luma(y, work_mask_.row(y));
  });
  context_.cache.store(picture);
  return changes;
}

// Runs steps 3 to 5. Each pass over the rows ends on all threads before the next one starts.
LegalizerChanges Legalizer::enforce_limits(const TargetPlanes& picture) {
  const ColourModel colour_model = model_.encoding().layout.model();
  context_.cache.start(as_source(picture));
  context_.cache.load_near(context_.illegal, context_.row_margin());
  const KneeLimiter clipper{context_, 0};
  LegalizerChanges changes = for_each_row(0, [&](int worker, int y) {
    return colour_model == ColourModel::rgb ? clip_rgb(clipper, worker, y) : clip_luma(y);
  });
  if (colour_model == ColourModel::ycbcr) {
    // Step 4 reads the neighbours of a row as they were before it, so they are saved first.
    for_each_row(1, [&](int, int row) {
      const auto is_illegal = [&](int y) { return context_.illegal.any(y); };
      context_.is_saved[row] = 0;
      if (std::ranges::any_of(model_.rows_using(row), is_illegal)) context_.save_chroma(row);
    });
    for_each_row(1, [&](int worker, int row) { desaturate(workers_[worker], row); });
    for_each_row(0, [&](int worker, int y) { mark_residual_pixels(workers_[worker], y); });
    changes += correct_residual_pixels();
    changes += for_each_row(
        1, [&](int worker, int row) { return count_chroma_changes(workers_[worker], row); });
  }
  context_.cache.store(picture);
  return changes;
}

// Does the work of steps 3 to 5 on one row of R'G'B'.
LegalizerChanges Legalizer::clip_rgb(const KneeLimiter& clipper, int worker, int y) {
  const std::span<const BlockMask> illegal = context_.illegal.row(y);
  LegalizerChanges changes = clipper.limit_rgb(y, illegal);
  changes.chroma_changed = count_marks(illegal);
  GamutScanner& scanner = workers_[worker].scanner;
  const std::span<BlockMask> left = work_mask_.row(y);
  std::ranges::fill(left, 0);
  scanner.read_runs(context_.cache, y, Filtering::unfiltered, illegal,
                    [&](BlockSpan run) { scanner.mark_outside(run.of(left), context_.limits); });
  for_each_mark(left, [&](int x) {
    clipper.move_toward_grey(x, y);
    for (int c = 0; c < 3; ++c) {
      const int change =
          context_.cache.line(c, y)[x] - context_.cache.source_rows(worker).row(c, y)[x];
      changes += {.largest_chroma = std::abs(change) / model_.step(c)};
    }
  });
  return changes;
}

// Runs step 3 on one row.
LegalizerChanges Legalizer::clip_luma(int y) {
  const std::span<const BlockMask> marks = context_.illegal.row(y);
  const std::span<Sample> line = context_.cache.line(0, y);
  const Sample lowest = context_.lowest_luma;
  const Sample highest = context_.highest_luma;
  ChangeCounter found;
  for_each_run(marks, [&](BlockSpan run) {
    found.add(run.left(), std::min<int>(run.left() + run.pixels(), std::ssize(line)), [=](int x) {
      const Sample luma = line[x];
      line[x] = std::min(std::max(luma, lowest), highest);
      return distance(luma, line[x]);
    });
  });
  if (found.count > 0) context_.cache.mark_changed(0, y);
  return {.luma_clipped = found.count, .largest_luma = found.largest() / model_.step(0)};
}

// Runs step 5. Where rows share chroma, a correction can spread from row to row, and the result
// depends on the order. Such a picture is left to one thread.
LegalizerChanges Legalizer::correct_residual_pixels() {
  if (model_.encoding().layout.chroma_subsampling().vertical > 1)
    return workers_[0].residual.run(work_mask_, {0, model_.size().height});
  return for_each_row(0, [&](int worker, int y) {
    return workers_[worker].residual.run(work_mask_, {y, y + 1});
  });
}

// Compares a chroma row with its saved copy, so that a sample that changed twice counts once.
LegalizerChanges Legalizer::count_chroma_changes(Worker& worker, int row) const {
  if (context_.is_saved[row] == 0) return {};
  const int factor = model_.upsampling(1).factor;
  const Sample* cb = context_.cache.line(1, row).data();
  const Sample* cr = context_.cache.line(2, row).data();
  const Sample* old_cb = context_.saved(1, row);
  const Sample* old_cr = context_.saved(2, row);
  ChangeCounter found;
  for_each_run(desaturated_blocks(worker, row), [&](BlockSpan run) {
    const int first = run.left() / factor;
    found.add(first, std::min(first + run.pixels() / factor, model_.size_of(1).width), [=](int x) {
      return std::max(distance(cb[x], old_cb[x]), distance(cr[x], old_cr[x]));
    });
  });
  return {.chroma_changed = found.count, .largest_chroma = found.largest() / model_.step(1)};
}

}  // namespace itu
