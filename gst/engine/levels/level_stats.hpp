// The meter's results for one frame, or the worst results of several frames.
#pragma once

#include "engine/levels/meter.hpp"
#include "engine/standard/frame_position.hpp"

namespace itu {

// `outside`, `outside_unfiltered`, `below` and `above` are in percent of the picture's area.
struct LevelStats {
  struct Channel {
    LevelSpan extremes;
    double below = 0;
    double above = 0;
  };

  // The alarm is set if more than `area_threshold` percent of the picture is outside the limits.
  static LevelStats of_frame(const Measurement& found, const FramePosition& position, int depth,
                             double area_threshold);

  // Adds later frames. If the bit depths differ, levels are scaled up to the greater depth.
  LevelStats& operator+=(const LevelStats& later);

  // as_message() adds the alarm and the worst frame's position to the figures, for the bus.
  // as_row() adds the start and the end of a failing passage, as in the report.
  [[nodiscard]] Record figures() const;
  [[nodiscard]] Record as_message() const;
  [[nodiscard]] Record as_row() const;

  FramePosition first{};
  FramePosition last{};
  FramePosition worst{};
  FrameNumber frames = 0;
  bool alarm = false;
  double outside = 0;
  double outside_unfiltered = 0;
  PerChannel<Channel> channels{};
  std::int64_t timing_codes = 0;
  int depth = 0;
  int bits_in_use = 0;
};

}  // namespace itu
