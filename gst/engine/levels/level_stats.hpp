// The figures of one frame, or the worst of several.
#pragma once

#include "engine/levels/meter.hpp"
#include "engine/standard/frame_position.hpp"

namespace itu {

// Shares are in percent of the picture.
struct LevelStats {
  struct Channel {
    LevelSpan extremes;
    double below = 0;
    double above = 0;
  };

  static LevelStats of_frame(const Measurement& found, const FramePosition& stamp, int depth,
                             double area_threshold);

  // Adds a later passage. Levels of the lesser depth are scaled up to the greater.
  LevelStats& operator+=(const LevelStats& later);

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
