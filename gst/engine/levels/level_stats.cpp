// The names of the fields in these records are public interface. See docs/levels.md.
#include "engine/levels/level_stats.hpp"

namespace itu {

LevelStats LevelStats::of_frame(const Measurement& found, const FramePosition& position, int depth,
                                double area_threshold) {
  const auto share = [&](std::int64_t count) { return 100.0 * count / found.pixels; };
  LevelStats stats{position,
                   position,
                   position,
                   1,
                   share(found.outside) > area_threshold,
                   share(found.outside),
                   share(found.outside_unfiltered)};
  std::ranges::transform(found.channels, stats.channels.begin(), [&](const ChannelMeasurement& c) {
    return Channel{c.extremes, share(c.below), share(c.above)};
  });
  stats.timing_codes = found.samples.outside;
  stats.depth = depth;
  stats.bits_in_use = found.bits_in_use(depth);
  return stats;
}

LevelStats& LevelStats::operator+=(const LevelStats& later) {
  if (frames == 0) return *this = later;
  if (std::pair{later.outside, later.outside_unfiltered} > std::pair{outside, outside_unfiltered}) {
    worst = later.worst;
  }
  last = later.last;
  frames += later.frames;
  alarm = alarm || later.alarm;
  outside = std::max(outside, later.outside);
  outside_unfiltered = std::max(outside_unfiltered, later.outside_unfiltered);
  const int deeper = std::max(depth, later.depth);
  const auto scaled = [deeper](LevelSpan span, int from) {
    return LevelSpan{span.low << (deeper - from), span.high << (deeper - from)};
  };
  for (int c = 0; c < kChannels; ++c) {
    const Channel& other = later.channels[c];
    channels[c] = {
        scaled(channels[c].extremes, depth).united_with(scaled(other.extremes, later.depth)),
        std::max(channels[c].below, other.below), std::max(channels[c].above, other.above)};
  }
  timing_codes += later.timing_codes;
  depth = deeper;
  bits_in_use = std::max(bits_in_use, later.bits_in_use);
  return *this;
}

Record LevelStats::figures() const {
  Record record{{"frames", as_count(frames)},
                {"out-of-gamut", outside},
                {"out-of-gamut-unfiltered", outside_unfiltered}};
  for (int c = 0; c < kChannels; ++c) {
    const std::string name{"yrgb"[c]};
    const LevelSpan extremes = frames > 0 ? channels[c].extremes : LevelSpan{0, 0};
    record.insert(record.end(), {{name + "-min", extremes.low},
                                 {name + "-max", extremes.high},
                                 {name + "-below", channels[c].below},
                                 {name + "-above", channels[c].above}});
  }
  return record + Record{{"timing-codes", as_count(timing_codes)},
                         {"depth", depth},
                         {"bits-in-use", bits_in_use}};
}

Record LevelStats::as_message() const {
  return Record{{"alarm", alarm}} + worst.record() + figures();
}

Record LevelStats::as_row() const {
  return Record{{"timecode-in", first.timecode},
                {"timecode-out", last.timecode},
                {"timecode-worst", worst.timecode},
                {"frame-in", as_count(first.frame)},
                {"running-time-in", as_count(first.running_time)}} +
         figures();
}

}  // namespace itu
