// Places the line sync and the broad pulses of each line, from the system's AnalogueTiming.
#include "engine/sdi/analogue/sync.hpp"

#include <cmath>
#include <numbers>

namespace itu {

double Edge::at(double time) const {
  const double half_length = rise * std::numbers::pi / (4 * std::asin(0.8));
  const double progress = (time - centre) / half_length;
  if (std::abs(progress) >= 1) return progress > 0 ? 1 : 0;
  return (1 + std::sin(progress * std::numbers::pi / 2)) / 2;
}

LineSync::LineSync(const System& system, int line) {
  const AnalogueTiming& sync = system.analogue.value();
  const int samples = system.sampling.total_samples;
  const int lines = system.sampling.total_lines;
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
  const auto add_broad = [&](const Periods& start) {
    add(start, sync.broad_width, -kSyncMillivolts);
  };
  const LineSpan broad = sync.broad_lines;

  if (sync.form == SyncForm::bi_level) {
    add(0, broad.has(line) ? sync.broad_width : sync.negative_width, -kSyncMillivolts);
    add(samples, sync.negative_width, -kSyncMillivolts);
    return;
  }
  add_tri_level(0);
  add_tri_level(samples);
  const Periods half_line{samples, 2};
  if (!sync.broad_start) {
    // For 1250/50 we assume that the frame pulse starts where the picture would, and that the field
    // pulse starts half a line later in its line.
    if (broad.has(line)) add_broad(system.sampling.active_start);
    if (broad.has(line + lines / 2)) add_broad(half_line + system.sampling.active_start);
  } else if (system.scan == Scan::progressive) {
    if (broad.has(line)) add_broad(*sync.broad_start);
  } else {
    // A field has as many half lines as the frame has lines. That number is odd, so the second
    // field starts in the middle of a line.
    for (const int half : {0, 1}) {
      if (broad.has((2 * (line - 1) + half) % lines / 2 + 1))
        add_broad(half * half_line + *sync.broad_start);
    }
    const LineSpan with_mid_line_sync{broad.first, broad.last + 1};
    if (with_mid_line_sync.has(line) || with_mid_line_sync.has(line - lines / 2))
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
