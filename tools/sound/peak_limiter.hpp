// A look-ahead limiter for true peaks, which are those of the waveform between the samples too.
#pragma once

#include <deque>

#include "sound/sound_file.hpp"

namespace tool {

// It lowers a group of channels together, so that their balance stays. Levels are linear, and full
// scale is 1.
class PeakLimiter {
 public:
  // The sound must outlive the limiter. `gain` applies before the `ceiling`.
  PeakLimiter(const SoundFile& sound, std::vector<int> channels, double gain, double ceiling);

  // Multiplies this group's channels by the gain, and limits them. `block` holds the file's samples
  // from `first` on, and the blocks must come in order.
  void apply(SampleCount first, std::span<float> block);

  // Returns the lowest factor that the limiting has used. It is 1 if nothing was limited.
  [[nodiscard]] double deepest() const { return deepest_; }

 private:
  // Returns the largest factor that keeps each of `count` samples, from `first` on, under the
  // ceiling.
  [[nodiscard]] std::vector<double> allowed_factors(SampleCount first, SampleCount count) const;
  double next_factor(double allowed);

  const SoundFile& sound_;
  std::vector<int> channels_;
  double gain_;
  double ceiling_;
  SampleCount attack_;
  double release_;  // The envelope recovers this fraction of its depth in each sample.

  SampleCount seen_ = 0;
  // These are the places and factors that can still be the lowest within the attack time.
  std::deque<std::pair<SampleCount, double>> lowest_;
  std::deque<double> envelope_;  // It has the last `attack_` + 1 values.
  double envelope_depth_ = 0;    // This is the sum of their distances from 1.
  double deepest_ = 1;
};

}  // namespace tool
