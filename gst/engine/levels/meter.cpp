// A filtered level lies between the unfiltered ones that make it. So where those are all legal, and
// within the extremes found so far, the filter can show nothing new and is not run.
#include "engine/levels/meter.hpp"

namespace itu {
namespace {

constexpr int kRingRows = 8;
constexpr int kFilterReach = 3;
// The histogram takes one pixel in this many each way, and others in the next picture.
constexpr int kHistogramStep = 8;

}  // namespace

Measurement& Measurement::operator+=(const Measurement& other) {
  pixels += other.pixels;
  outside += other.outside;
  outside_unfiltered += other.outside_unfiltered;
  for (int c = 0; c < kChannels; ++c) {
    channels[c].extremes = channels[c].extremes.joined(other.channels[c].extremes);
    channels[c].below += other.channels[c].below;
    channels[c].above += other.channels[c].above;
  }
  census.outside += other.census.outside;
  for (std::size_t i = 0; i < census.bits.size(); ++i) census.bits[i] |= other.census.bits[i];
  return *this;
}

int Measurement::bits_in_use(int depth) const {
  const auto repeats = [&](int real, std::uint16_t unlike) {
    return real < depth && (unlike & 0xffff >> real) >> (16 - depth) == 0;
  };
  const int by_zeros = std::clamp(16 - std::countr_zero(census.bits[0]), std::min(depth, 8), depth);
  if (repeats(8, census.bits[1])) return 8;
  return repeats(10, census.bits[2]) ? std::min(by_zeros, 10) : by_zeros;
}

Meter::Worker::Worker(const LevelModel& gauge)
    : rows{gauge},
      probe{gauge},
      notable{{gauge.size().width, kRingRows}},
      row_marks(notable.blocks()),
      estimates{kStripPixels, kChannels} {}

Meter::Meter(const LevelModel& gauge, const LevelBounds& limits, const RowExecutor& executor)
    : gauge_{gauge}, limits_{limits}, executor_{executor}, offenders_{gauge.size()} {
  for (int i = 0; i < executor.workers; ++i) workers_.emplace_back(gauge);
}

Measurement Meter::measure(const SourcePlanes& picture, Histogram& histogram) {
  for (Worker& worker : workers_) {
    worker.rows.start(picture);
    worker.found = {};
    worker.histogram = {};
  }
  executor_.run([this](int worker, RowSpan band) { measure_band(workers_[worker], band); });
  pictures_ = (pictures_ + 1) % kHistogramStep;
  Measurement all{std::int64_t{gauge_.size().width} * gauge_.size().height, 0, 0, {}, {}};
  for (const Worker& worker : workers_) {
    all += worker.found;
    std::ranges::transform(histogram, worker.histogram, histogram.begin(), std::plus{});
  }
  return all;
}

void Meter::measure_band(Worker& worker, RowSpan band) {
  const int pitch = gauge_.row_pitch();
  for (int y = std::max(band.first - pitch, 0); y < band.end + pitch; ++y) {
    if (y < gauge_.size().height) screen_row(worker, y, y >= band.first && y < band.end);
    if (y - pitch >= band.first) filter_row(worker, y - pitch);
  }
}

void Meter::screen_row(Worker& worker, int y, bool is_own) {
  LevelBounds quiet;
  for (int c = 0; c < kChannels; ++c)
    quiet[c] = limits_[c].within(worker.found.channels[c].extremes);
  const std::span<BlockMarks> notable = worker.notable.row(y % kRingRows);
  const std::span<BlockMarks> outside = worker.row_marks;
  worker.probe.read_suspects(worker.rows, y, notable, quiet, [&](BlockSpan read) {
    worker.probe.mark_suspects(notable, quiet);
    if (!is_own) return;
    for_each_run(notable.subspan(read.first, read.count()), [&](BlockSpan run) {
      worker.probe.mark_outside(outside, limits_, {read.first + run.first, read.first + run.end});
      worker.found.outside_unfiltered +=
          count_marks(outside.subspan(read.first + run.first, run.count()));
    });
  });
  if (is_own) take_census(worker, y);
}

void Meter::take_census(Worker& worker, int y) const {
  const Encoding& encoding = gauge_.encoding();
  for (int c = 0; c < gauge_.components(); ++c) {
    const int factor = encoding.layout.subsampling(c).vertical;
    if (y % factor != 0) continue;
    const int depth = encoding.layout.depth(c);
    const CodeLimits video = video_data_limits(encoding.colorimetry.range, depth);
    const std::span line{worker.rows.row(c, y / factor),
                         static_cast<std::size_t>(gauge_.size_of(c).width)};
    gauge_.kernels().count(worker.found.census, line, to_sample(video.low, depth),
                           to_sample(video.high, depth));
    const bool is_like_luma = c == (encoding.layout.model() == ColourModel::rgb ? 1 : 0);
    if (!is_like_luma || y % kHistogramStep != pictures_) continue;
    for (std::size_t x = y / kHistogramStep % kHistogramStep; x < line.size();
         x += kHistogramStep) {
      ++worker.histogram[(line[x] + 32768) >> 8];
    }
  }
}

void Meter::filter_row(Worker& worker, int y) {
  const std::span<BlockMarks> near = worker.row_marks;
  std::ranges::fill(near, 0);
  for (const int other : {y - gauge_.row_pitch(), y, y + gauge_.row_pitch()}) {
    if (other < 0 || other >= gauge_.size().height) continue;
    add_blocks_near(near, worker.notable.row(other % kRingRows), kFilterReach);
  }
  const std::span<BlockMarks> offenders = offenders_.row(y);
  std::ranges::fill(offenders, 0);
  const auto line = [&](int c) { return worker.estimates.line(c).data(); };
  for_each_run(near, [&](BlockSpan run) {
    Probe& probe = worker.probe;
    probe.read_filtered(worker.rows, y, run);
    gauge_.kernels().estimate({line(0), line(1), line(2), line(3)}, probe.lines(),
                              probe.scale().map(), run.pixels());
    bool any = false;
    for (int c = 0; c < kChannels; ++c) any = tally(worker, c) || any;
    if (!any) return;
    probe.mark_outside(offenders, limits_);
    worker.found.outside += count_marks(offenders.subspan(run.first, run.count()));
  });
}

// True if a level is outside.
bool Meter::tally(Worker& worker, int channel) const {
  constexpr Level kOne = 1 << kLevelFractionBits;
  const Probe& probe = worker.probe;
  const std::span<Level> estimates = worker.estimates.line(channel).first(probe.pixels());
  const auto count = [&] {
    return gauge_.kernels().tally(estimates, limits_[channel].low * kOne,
                                  (limits_[channel].high + 1) * kOne);
  };
  ChannelFigures& figures = worker.found.channels[channel];
  // An estimate whose fraction is below this may belong to the level before.
  const auto doubt = static_cast<Level>(2 * probe.scale().map().error * kOne) + 4;
  const auto in_doubt = [doubt](Level estimate) { return (estimate & (kOne - 1)) < doubt; };
  Tally found = count();
  if (found.closest < static_cast<std::uint32_t>(doubt) ||
      (in_doubt(found.least) && found.least >> kLevelFractionBits <= figures.extremes.low) ||
      (in_doubt(found.greatest) && found.greatest >> kLevelFractionBits > figures.extremes.high)) {
    for (int i = 0; i < probe.pixels(); ++i) {
      if (in_doubt(estimates[i])) estimates[i] = probe.scale().level(channel, probe.at(i)) * kOne;
    }
    found = count();
  }
  figures.extremes = figures.extremes.joined(
      {found.least >> kLevelFractionBits, found.greatest >> kLevelFractionBits});
  figures.below += found.below;
  figures.above += found.above;
  return found.below + found.above > 0;
}

}  // namespace itu
