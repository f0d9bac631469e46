// Finds the pips of the lip-sync signal in one channel of sound.
//
// The energy in a window as long as a pip rises and falls in a triangle as the window passes one.
// The middle of that triangle does not depend on the level, and lossy coding hardly moves it.
#pragma once

#include <span>
#include <vector>

#include "engine/verify/lip_sync.hpp"

namespace itu {

class PipFinder {
 public:
  explicit PipFinder(int sample_rate);

  // `time` is that of the first sample. Full scale is 1.
  void add(std::span<const float> samples, Nanoseconds time);
  // Ends the sound, and returns every pip that was found, in order of time.
  const std::vector<SyncMark>& finish();

 private:
  void search();
  void examine(std::span<const double> energy, std::ptrdiff_t peak);
  [[nodiscard]] std::optional<int> number_of(std::span<const float> pip) const;

  int sample_rate_;
  std::ptrdiff_t length_;  // This is the length of a pip, in samples.
  // The samples of an unbroken run of sound are numbered from zero. Silence is added around it.
  std::optional<Timeline> run_;
  std::int64_t run_length_ = 0;
  std::int64_t first_kept_ = 0;
  std::vector<float> kept_;
  std::vector<SyncMark> pips_;
};

}  // namespace itu
