// Luma that is outside the limits is clipped. Then each chroma sample is scaled toward grey, by as
// much as the illegal pixels that it serves need. That is decided from the input alone, so rows can
// be shared among threads. The few pixels that are illegal afterwards go to the Mender.
#include "engine/levels/legalizer.hpp"

#include <utility>

#include "engine/levels/highlight.hpp"

namespace itu {
namespace {

// Less 32768, because x86's baseline compares only signed words.
Sample distance(Sample a, Sample b) {
  return static_cast<Sample>(((a > b ? a : b) - (a < b ? a : b)) ^ 0x8000);
}

struct Differences {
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

Legalizer::Worker::Worker(const LevelModel& gauge)
    : probe{gauge},
      scales{gauge.size_of(1).width},
      row_marks(ceil_div(gauge.size().width, kBlockPixels)) {}

Legalizer::Legalizer(const LevelModel& gauge, const LevelBounds& limits, double knee,
                     const RowExecutor& executor)
    : gauge_{gauge},
      executor_{executor},
      piece_{gauge, limits, executor},
      mender_{piece_},
      spare_{gauge.size()} {
  if (knee > 0) knee_.emplace(piece_, knee / 100 * (219 << (gauge.depth() - 8)));
  for (int i = 0; i < executor.workers; ++i) workers_.emplace_back(gauge);
}

template <class Work>
LegalizerChanges Legalizer::for_each_row(int component, Work work) {
  const int factor = gauge_.encoding().layout.subsampling(component).vertical;
  executor_.run([&](int worker, RowSpan band) {
    for (int y = band.first / factor; y < ceil_div(band.end, factor); ++y) {
      workers_[worker].changes += work(worker, y);
    }
  });
  LegalizerChanges all;
  for (Worker& worker : workers_) all += std::exchange(worker.changes, {});
  return all;
}

std::int64_t Legalizer::mark(const SourcePlanes& picture, Marks& marks, const LevelBounds& bounds) {
  piece_.cache.start(picture);
  const auto scan = [&](int worker, int y) {
    return LegalizerChanges{
        survey_row(workers_[worker].probe, piece_.cache.picture(worker), y, marks.row(y), bounds)};
  };
  return for_each_row(0, scan).illegal_pixels;
}

bool Legalizer::scan(const SourcePlanes& picture) {
  changes_ = {mark(picture, piece_.illegal, piece_.limits)};
  return (knee_ ? mark(picture, spare_, knee_->untouched()) : changes_.illegal_pixels) > 0;
}

void Legalizer::apply(const TargetPlanes& picture, bool highlights) {
  const std::optional<Marks> offenders = highlights ? std::optional{piece_.illegal} : std::nullopt;
  if (knee_) {
    changes_ += vertical_lowpass(picture);
    mark(as_source(picture), piece_.illegal, piece_.limits);
  }
  changes_ += legalize(picture);
  if (!offenders) return;
  piece_.cache.start(as_source(picture));
  highlight(piece_.cache, gauge_, *offenders);
  piece_.cache.store(picture);
  // The paint mixes with its neighbours' chroma.
  mark(as_source(picture), piece_.illegal, piece_.limits);
  legalize(picture);
}

LegalizerChanges Legalizer::vertical_lowpass(const TargetPlanes& picture) {
  const Pixelwise& knee = knee_.value();
  const ColourModel model = gauge_.encoding().layout.model();
  piece_.cache.start(as_source(picture));
  piece_.cache.load_near(spare_, piece_.reach());
  LegalizerChanges changes;
  if (model == ColourModel::ycbcr) {
    changes = for_each_row(1, [&](int, int row) { return knee.soften_chroma(row, spare_); });
  }
  changes += for_each_row(0, [&](int, int y) {
    return model == ColourModel::rgb ? knee.fit_rgb(y, spare_.row(y))
                                     : knee.soften_luma(y, spare_.row(y));
  });
  piece_.cache.store(picture);
  return changes;
}

LegalizerChanges Legalizer::legalize(const TargetPlanes& picture) {
  const ColourModel model = gauge_.encoding().layout.model();
  piece_.cache.start(as_source(picture));
  piece_.cache.load_near(piece_.illegal, piece_.reach());
  const Pixelwise hard{piece_, 0};
  LegalizerChanges changes = for_each_row(0, [&](int, int y) {
    return model == ColourModel::rgb ? hard.fit_rgb(y, piece_.illegal.row(y)) : clip_luma(y);
  });
  if (model == ColourModel::ycbcr) {
    // Saved first, because a row is decided from its neighbours as they came.
    for_each_row(1, [&](int, int row) {
      const auto is_illegal = [&](int y) { return piece_.illegal.any(y); };
      piece_.is_saved[row] = 0;
      if (std::ranges::any_of(gauge_.rows_using(row), is_illegal)) piece_.save_chroma(row);
      return LegalizerChanges{};
    });
    for_each_row(1, [&](int worker, int row) {
      return desaturate(workers_[worker], row), LegalizerChanges{};
    });
    for_each_row(
        0, [&](int worker, int y) { return verify(workers_[worker], y), LegalizerChanges{}; });
    changes += mender_.mend(spare_);
    changes +=
        for_each_row(1, [&](int worker, int row) { return compare_chroma(workers_[worker], row); });
  }
  piece_.cache.store(picture);
  return changes;
}

LegalizerChanges Legalizer::clip_luma(int y) {
  const std::span<const BlockMarks> marks = piece_.illegal.row(y);
  const std::span<Sample> line = piece_.cache.line(0, y);
  const Sample lowest = piece_.lowest_luma;
  const Sample highest = piece_.highest_luma;
  Differences found;
  for_each_run(marks, [&](BlockSpan run) {
    found.add(run.left(), std::min<int>(run.left() + run.pixels(), std::ssize(line)), [=](int x) {
      const Sample luma = line[x];
      line[x] = std::min(std::max(luma, lowest), highest);
      return distance(luma, line[x]);
    });
  });
  if (found.count > 0) piece_.cache.changed(0, y);
  return {0, found.count, 0, 0, found.largest() / gauge_.step(0), 0};
}

// The blocks in which a chroma row may change.
std::span<const BlockMarks> Legalizer::near_touched(Worker& worker, int row) const {
  std::ranges::fill(worker.row_marks, 0);
  add_blocks_near(worker.row_marks, piece_.touched.row(row), gauge_.spread(1).factor);
  return worker.row_marks;
}

void Legalizer::desaturate(Worker& worker, int row) {
  const std::span<BlockMarks> touched = piece_.touched.row(row);
  std::ranges::fill(touched, 0);
  if (piece_.is_saved[row] == 0) return;
  const ChromaUpsampling& spread = gauge_.spread(1);
  const std::span<float> scales = worker.scales.line();
  std::fill(scales.data() - 1, scales.data() + scales.size() + kBlockPixels + 1, 1.0F);
  for (const int y : gauge_.rows_using(row)) {
    const std::span<const BlockMarks> marks = piece_.illegal.row(y);
    const Footprint& footprint = gauge_.rows_of(y);
    const int own = footprint.shares[0].index == row ? 0 : 1;
    const std::span<Sample> luma = piece_.cache.line(0, y);
    for_each_run(marks, [&](BlockSpan run) {
      const int first = run.left() / spread.factor;
      ChromaRows chroma;
      for (int r = 0; r < footprint.count; ++r) {
        const auto [index, weight] = footprint.shares.at(r == 0 ? own : 1 - own);
        chroma.cb.at(r) = piece_.saved(1, index) + first;
        chroma.cr.at(r) = piece_.saved(2, index) + first;
        chroma.weights.at(r) = static_cast<float>(weight) / static_cast<float>(footprint.total());
      }
      const int pixels = std::min<int>(run.pixels(), std::ssize(luma) - run.left());
      gauge_.kernels().desaturate(&scales[first], luma.subspan(run.left(), pixels), chroma, spread,
                                  piece_.relief);
    });
    std::ranges::transform(touched, marks, touched.begin(), std::bit_or{});
  }
  // The edge samples also stand for those beyond them.
  scales.front() = std::min(scales.front(), scales.data()[-1]);
  scales.back() = std::min(scales.back(), scales.data()[scales.size()]);
  for_each_run(near_touched(worker, row), [&](BlockSpan run) {
    const int first = run.left() / spread.factor;
    const int count = std::min<int>(run.pixels() / spread.factor, std::ssize(scales) - first);
    for (int c = 1; c < 3; ++c) {
      gauge_.kernels().scale(piece_.cache.line(c, row).subspan(first, count),
                             piece_.saved(c, row) + first, &scales[first], gauge_.step(c));
    }
  });
  for (int c = 1; c < 3; ++c) piece_.cache.changed(c, row);
}

void Legalizer::verify(Worker& worker, int y) {
  const std::span<BlockMarks> near = worker.row_marks;
  std::ranges::fill(near, 0);
  for (const Footprint::Share& share : gauge_.rows_of(y).all()) {
    add_blocks_near(near, piece_.touched.row(share.index), 2 * gauge_.spread(1).factor);
  }
  std::ranges::fill(spare_.row(y), 0);
  for_each_run(near, [&](BlockSpan run) {
    worker.probe.read(piece_.cache, y, run);
    worker.probe.mark_outside(spare_.row(y), piece_.limits);
  });
}

LegalizerChanges Legalizer::compare_chroma(Worker& worker, int row) const {
  if (piece_.is_saved[row] == 0) return {};
  const int factor = gauge_.spread(1).factor;
  const Sample* cb = piece_.cache.line(1, row).data();
  const Sample* cr = piece_.cache.line(2, row).data();
  const Sample* old_cb = piece_.saved(1, row);
  const Sample* old_cr = piece_.saved(2, row);
  Differences found;
  for_each_run(near_touched(worker, row), [&](BlockSpan run) {
    const int first = run.left() / factor;
    found.add(first, std::min(first + run.pixels() / factor, gauge_.size_of(1).width), [=](int x) {
      return std::max(distance(cb[x], old_cb[x]), distance(cr[x], old_cr[x]));
    });
  });
  return {0, 0, 0, found.count, 0, found.largest() / gauge_.step(1)};
}

}  // namespace itu
