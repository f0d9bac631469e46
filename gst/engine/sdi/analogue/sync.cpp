#include "engine/sdi/analogue/sync.hpp"

#include <cmath>
#include <numbers>

namespace itu {

double Edge::half_length() const { return rise * std::numbers::pi / (4 * std::asin(0.8)); }

double Edge::at(double time) const {
  const double progress = (time - centre) / half_length();
  if (std::abs(progress) >= 1) return progress > 0 ? 1 : 0;
  return (1 + std::sin(progress * std::numbers::pi / 2)) / 2;
}

LineSync::LineSync(const System& system, int line) {
  const AnalogueTiming& sync = system.analogue.value();
  const auto add = [&](const Periods& start, const Periods& width, int millivolts) {
    const auto rise = static_cast<double>(sync.rise);
    pulses_.push_back({{static_cast<double>(start), rise},
                       {static_cast<double>(start + width), rise},
                       static_cast<double>(millivolts)});
  };
  const auto add_tri_level = [&](const Periods& crossing) {
    add(crossing - sync.negative_width, sync.negative_width, -kSyncMillivolts);
    add(crossing, sync.positive_width, kSyncMillivolts);
  };
  const LineSpan broad = sync.broad_lines;

  if (sync.form == SyncForm::bi_level) {
    add(0, broad.has(line) ? sync.broad_width : sync.negative_width, -kSyncMillivolts);
    add(system.sampling.total_samples, sync.negative_width, -kSyncMillivolts);
    return;
  }
  add_tri_level(0);
  add_tri_level(system.sampling.total_samples);
  const Periods half_line{system.sampling.total_samples, 2};
  if (!sync.broad_start) {
    // We assume that the frame's pulse starts with the picture, and the field's half a line on.
    if (broad.has(line)) add(system.sampling.active_start, sync.broad_width, -kSyncMillivolts);
    if (broad.has(line + system.sampling.total_lines / 2))
      add(half_line + system.sampling.active_start, sync.broad_width, -kSyncMillivolts);
  } else if (system.scan == Scan::progressive) {
    if (broad.has(line)) add(*sync.broad_start, sync.broad_width, -kSyncMillivolts);
  } else {
    // With an odd number of lines, each field has that many half lines.
    for (const int half : {0, 1}) {
      if (broad.has((2 * (line - 1) + half) % system.sampling.total_lines / 2 + 1))
        add(half * half_line + *sync.broad_start, sync.broad_width, -kSyncMillivolts);
    }
    const LineSpan halved{broad.first, broad.last + 1};
    if (halved.has(line) || halved.has(line - system.sampling.total_lines / 2))
      add_tri_level(half_line);
  }
}

double LineSync::millivolts(double time) const {
  double sum = 0;
  for (const Pulse& pulse : pulses_)
    sum += pulse.millivolts * (pulse.start.at(time) - pulse.end.at(time));
  return sum;
}

PictureGate::PictureGate(const System& system) {
  const AnalogueTiming& sync = system.analogue.value();
  const auto rise = static_cast<double>(sync.blanking_rise.value_or(sync.rise));
  open = {static_cast<double>(sync.analogue_start), rise};
  close = {static_cast<double>(sync.analogue_start + sync.analogue_width), rise};
}

}  // namespace itu
