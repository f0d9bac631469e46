#include "engine/verify/lip_sync.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace itu {
namespace {

// These are the limits of EBU R 37 in milliseconds, for a whole chain and for one stage of it.
struct Tolerance {
  double early;
  double late;
  [[nodiscard]] double excess(double offset) const {
    return std::max(-early - offset, offset - late);
  }
};
constexpr Tolerance kOverall{40, 60};
constexpr Tolerance kOneStage{5, 15};

// Only the strip is bright on its rows, so the first and the last bright sample give its ends.
std::optional<sync::Stamp> stamp_in_row(std::span<const Sample> row, const SignalScale& scale) {
  Sample darkest = INT16_MAX;
  Sample brightest = INT16_MIN;
  for (const Sample sample : row) {
    darkest = std::min(darkest, sample);
    brightest = std::max(brightest, sample);
  }
  if (scale(darkest) > 0.2 || scale(brightest) < 0.4) return std::nullopt;
  const int middle = std::midpoint<int>(darkest, brightest);
  const auto is_bright = [middle](Sample sample) { return sample > middle; };
  const std::span strip{std::ranges::find_if(row, is_bright),
                        std::find_if(row.rbegin(), row.rend(), is_bright).base()};
  if (strip.size() < 2 * std::size_t{sync::kCells}) return std::nullopt;
  std::uint32_t cells = 0;
  for (std::size_t cell = 0; cell < sync::kCells; ++cell) {
    const Sample sample = strip[(2 * cell + 1) * strip.size() / (2 * std::size_t{sync::kCells})];
    if (std::abs(sample - middle) < (brightest - darkest) / 6) return std::nullopt;
    cells = cells << 1 | (is_bright(sample) ? 1 : 0);
  }
  return sync::stamp_in(cells);
}

struct Measurement {
  double time;    // This is in seconds.
  double offset;  // This is in milliseconds.
};

// Returns the slope of the line of least squares, in parts per million.
double drift_of(std::span<const Measurement> marks) {
  double mean_time = 0;
  for (const Measurement& mark : marks) mean_time += mark.time / static_cast<double>(marks.size());
  double products = 0;
  double squares = 0;
  for (const auto& [time, offset] : marks) {
    products += (time - mean_time) * (offset - marks[0].offset);
    squares += (time - mean_time) * (time - mean_time);
  }
  return squares > 0 ? 1000 * products / squares : 0;
}

// Adding zero turns minus zero into zero.
double to_tenths(double value) { return std::round(10 * value) / 10 + 0.0; }

}  // namespace

std::optional<sync::Stamp> read_sync_stamp(const SignalReader& picture) {
  // The strip is a tenth of the picture high, so a search in these steps meets it twice even if
  // borders make up half of the frame.
  constexpr int kSteps = 48;
  const int component = picture.encoding().layout.model() == ColourModel::rgb ? 1 : 0;
  std::optional<sync::Stamp> above;
  for (int step = 0; step < kSteps / 2; ++step) {
    const int y = (2 * step + 1) * picture.size().height / (2 * kSteps);
    const std::optional<sync::Stamp> stamp =
        stamp_in_row(picture.row(component, y), picture.scale(component));
    if (stamp && stamp == above) return stamp;
    above = stamp;
  }
  return std::nullopt;
}

void LipSyncMeter::add_picture(const sync::Stamp& stamp, Nanoseconds time) {
  // A picture that is repeated, or is the second field of its frame, says nothing new.
  if (std::exchange(last_stamp_, stamp) == stamp) return;
  const Nanoseconds mark_time = time - stamp.since_mark;
  if (pictures_.empty() || pictures_.back().first.number != stamp.mark ||
      std::abs(mark_time - pictures_.back().first.time) > kSecond) {
    pictures_.push_back({{stamp.mark, mark_time}});
  }
  PictureMark& mark = pictures_.back();
  const double x = static_cast<double>(stamp.since_mark) / kSecond;
  const double y = static_cast<double>(mark_time - mark.first.time) / kSecond;
  mark = {mark.first, mark.frames + 1, mark.x + x, mark.y + y, mark.xx + x * x, mark.xy + x * y};
}

double LipSyncMeter::PictureMark::correction() const {
  // A few frames say too little about the speed.
  const double slope = frames < 8 ? 0 : (frames * xy - x * y) / std::max(frames * xx - x * x, 1e-9);
  return (y - slope * x) / frames * kSecond;
}

void LipSyncMeter::add_channel(std::span<const SyncMark> pips) {
  channels_.emplace_back(pips.begin(), pips.end());
}

void LipSyncMeter::report(Verdict& verdict) const {
  if (pictures_.empty()) return;
  if (channels_.empty()) {
    verdict.notes.insert(
        "Lip sync needs the sound too. Write both to a file, and run gst-itu verify.");
    return;
  }
  const auto worst_of = [](std::span<const Measurement> marks, const Tolerance& tolerance) {
    return std::ranges::max(marks, {},
                            [&](const Measurement& one) { return tolerance.excess(one.offset); });
  };
  std::vector<Measurement> worst;
  std::size_t most_marks = pictures_.size();
  for (const std::vector<SyncMark>& pips : channels_) {
    std::vector<Measurement> marks;
    constexpr Nanoseconds kHalfCycle = sync::kMarks * kSecond / 2;
    for (const SyncMark& pip : pips) {
      auto picture = std::ranges::partition_point(pictures_, [&](const PictureMark& one) {
        return one.first.time <= pip.time - kHalfCycle;
      });
      for (; picture != pictures_.end() && picture->first.time < pip.time + kHalfCycle; ++picture) {
        if (picture->first.number != pip.number) continue;
        const double offset =
            static_cast<double>(pip.time - picture->first.time) - picture->correction();
        marks.push_back({static_cast<double>(picture->first.time) / kSecond, offset / 1e6});
        break;
      }
    }
    most_marks = std::max(most_marks, pips.size());
    if (!marks.empty() && (worst.empty() || kOverall.excess(worst_of(marks, kOverall).offset) >
                                                kOverall.excess(worst_of(worst, kOverall).offset)))
      worst = std::move(marks);
  }
  if (worst.empty()) {
    return verdict.add(Fault::no_sync_sound, 1,
                       "No pip in the sound matches a flash in the picture, so lip sync cannot be "
                       "measured: send itutonesrc wave=sync with the picture.");
  }

  const double drift = drift_of(worst);
  const Measurement furthest = worst_of(worst, kOverall);
  const bool exceeds_stage = kOneStage.excess(to_tenths(worst_of(worst, kOneStage).offset)) > 0;
  std::ranges::sort(worst, {}, &Measurement::offset);
  const double median =
      std::midpoint(worst[worst.size() / 2].offset, worst[(worst.size() - 1) / 2].offset);
  // An offset takes marks off one end, and either end may cut one short.
  if (static_cast<double>(most_marks - worst.size()) > 2 + std::abs(median) / 1000) {
    verdict.add(Fault::no_sync_sound, static_cast<double>(most_marks - worst.size()),
                "Only {} of {} marks have both their flash and their pip: look for a freeze, for "
                "silence, or for an offset of more than four seconds.",
                worst.size(), most_marks);
  }
  verdict.lip_sync = {{"av-offset-ms", to_tenths(median)},
                      {"av-offset-min-ms", to_tenths(worst.front().offset)},
                      {"av-offset-max-ms", to_tenths(worst.back().offset)},
                      {"av-drift-ppm", to_tenths(drift)},
                      {"av-marks", std::uint64_t{worst.size()}}};
  if (const double offset = to_tenths(furthest.offset); kOverall.excess(offset) > 0) {
    verdict.add(Fault::av_offset, offset,
                "The sound is {:g} ms {} at {:.0f} s, and EBU R 37 allows {:g}: delay the {}.",
                std::abs(offset), offset > 0 ? "late" : "early", std::max(furthest.time, 0.0),
                offset > 0 ? kOverall.late : kOverall.early, offset > 0 ? "picture" : "sound");
  } else if (exceeds_stage) {
    verdict.notes.insert(
        formatted("EBU R 37 allows this offset for a whole chain, but one stage may make the sound "
                  "only {:g} ms early or {:g} ms late.",
                  kOneStage.early, kOneStage.late));
  }
}

}  // namespace itu
