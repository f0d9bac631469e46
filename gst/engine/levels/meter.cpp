// A filtered level lies between the unfiltered levels from which it is made. Where those are all
// legal, and within the extremes found so far, the filters can show nothing new and are skipped.
#include "engine/levels/meter.hpp"

namespace itu {
namespace {

constexpr int kRingRows = 8;
// The histogram takes every eighth pixel of every eighth row. Each picture gives different rows.
constexpr int kHistogramStep = 8;

}  // namespace

Measurement& Measurement::operator+=(const Measurement& other) {
  pixels += other.pixels;
  outside += other.outside;
  outside_unfiltered += other.outside_unfiltered;
  for (int c = 0; c < kChannels; ++c) {
    channels[c].extremes = channels[c].extremes.united_with(other.channels[c].extremes);
    channels[c].below += other.channels[c].below;
    channels[c].above += other.channels[c].above;
  }
  samples.outside += other.samples.outside;
  for (std::size_t i = 0; i < samples.bits.size(); ++i) samples.bits[i] |= other.samples.bits[i];
  return *this;
}

int Measurement::bits_in_use(int depth) const {
  const auto repeats = [&](int real, std::uint16_t unlike) {
    return real < depth && (unlike & 0xffff >> real) >> (16 - depth) == 0;
  };
  const int by_zeros =
      std::clamp(16 - std::countr_zero(samples.bits[0]), std::min(depth, 8), depth);
  if (repeats(8, samples.bits[1])) return 8;
  return repeats(10, samples.bits[2]) ? std::min(by_zeros, 10) : by_zeros;
}

Meter::Worker::Worker(const LevelModel& model)
    : rows{model},
      scanner{model},
      candidates{{model.size().width, kRingRows}},
      row_marks(candidates.blocks()) {}

Meter::Meter(const LevelModel& model, const LevelBounds& limits, ThreadPool& threads,
             Extremes extremes)
    : model_{model},
      limits_{limits},
      threads_{threads},
      extremes_{extremes},
      illegal_{model.size()} {
  for (int i = 0; i < threads.count(); ++i) workers_.emplace_back(model);
}

Measurement Meter::measure(const SourcePlanes& picture, Histogram& histogram) {
  for (Worker& worker : workers_) {
    worker.rows.start(picture);
    worker.found = {};
    worker.histogram = {};
  }
  threads_.run([this](int worker, RowSpan band) { measure_band(workers_[worker], band); });
  histogram_row_ = (histogram_row_ + 1) % kHistogramStep;
  Measurement all{std::int64_t{model_.size().width} * model_.size().height, 0, 0, {}, {}};
  for (const Worker& worker : workers_) {
    all += worker.found;
    std::ranges::transform(histogram, worker.histogram, histogram.begin(), std::plus{});
  }
  return all;
}

// The vertical filter needs the field's rows above and below. So the scan starts one of those rows
// before the band, and stays one ahead of the filter.
void Meter::measure_band(Worker& worker, RowSpan band) {
  const int pitch = model_.row_pitch();
  for (int y = std::max(band.first - pitch, 0); y < band.end + pitch; ++y) {
    if (y < model_.size().height) scan_row(worker, y, y >= band.first && y < band.end);
    if (y - pitch >= band.first) filter_row(worker, y - pitch);
  }
}

void Meter::scan_row(Worker& worker, int y, bool is_in_band) {
  LevelBounds known_range = limits_;
  for (int c = 0; c < kChannels && extremes_ == Extremes::measure; ++c)
    known_range[c] = limits_[c].intersected_with(worker.found.channels[c].extremes);
  const std::span<BlockMask> candidates = worker.candidates.row(y % kRingRows);
  worker.scanner.find_candidates(worker.rows, y, candidates, known_range);
  if (!is_in_band) return;
  worker.scanner.read_runs(worker.rows, y, Filtering::unfiltered, candidates, [&](BlockSpan run) {
    worker.found.outside_unfiltered +=
        worker.scanner.mark_outside(run.of(worker.row_marks), limits_);
  });
  count_samples(worker, y);
}

void Meter::count_samples(Worker& worker, int y) const {
  const Encoding& encoding = model_.encoding();
  // Once every bit is known to be in use, no further sample can change that.
  const bool may_have_spare_bits = worker.found.bits_in_use(model_.depth()) < model_.depth();
  for (int c = 0; c < model_.components(); ++c) {
    const int factor = encoding.layout.subsampling(c).vertical;
    if (y % factor != 0) continue;
    const int depth = encoding.layout.depth(c);
    const CodeLimits video = video_data_limits(encoding.colorimetry.range, depth);
    const std::span line{worker.rows.row(c, y / factor),
                         static_cast<std::size_t>(model_.size_of(c).width)};
    worker.found.samples.outside += model_.kernels().count_outside(
        line, to_sample(video.low, depth), to_sample(video.high, depth));
    if (may_have_spare_bits) model_.kernels().add_bits(worker.found.samples.bits, line);
    const bool is_like_luma = c == (encoding.layout.model() == ColourModel::rgb ? 1 : 0);
    if (!is_like_luma || y % kHistogramStep != histogram_row_) continue;
    for (std::size_t x = y / kHistogramStep % kHistogramStep; x < line.size();
         x += kHistogramStep) {
      ++worker.histogram[(line[x] + 32768) >> 8];
    }
  }
}

void Meter::filter_row(Worker& worker, int y) {
  const std::span<BlockMask> near = worker.row_marks;
  std::ranges::fill(near, 0);
  for (const int other : {y - model_.row_pitch(), y, y + model_.row_pitch()}) {
    if (other < 0 || other >= model_.size().height) continue;
    add_blocks_near(near, worker.candidates.row(other % kRingRows), kSmoothingReach);
  }
  const std::span<BlockMask> illegal = illegal_.row(y);
  std::ranges::fill(illegal, 0);
  Measurement& found = worker.found;
  worker.scanner.read_runs(worker.rows, y, Filtering::filtered, near, [&](BlockSpan run) {
    LevelBounds extremes;
    std::ranges::transform(found.channels, extremes.begin(), &ChannelMeasurement::extremes);
    const StripTotals& totals = worker.scanner.measure(limits_, extremes);
    for (int c = 0; c < kChannels; ++c) {
      found.channels[c].extremes = extremes[c];
      found.channels[c].below += totals.channels[c].below;
      found.channels[c].above += totals.channels[c].above;
    }
    found.outside += totals.outside_count;
    std::copy_n(totals.outside.begin(), run.count(), run.of(illegal).begin());
  });
}

}  // namespace itu
