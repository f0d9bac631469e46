// Line-up tone, the channel idents, and the pips of the lip-sync signal. Each sample follows from
// its number alone, so the phase is exact however long a stream runs.
#pragma once

#include <span>
#include <vector>

#include "engine/base/rational.hpp"

namespace itu {

enum class Wave { tone, ebu_ident, glits, blits, sync };

// Returns the number of channels that a wave is defined for, or zero if it suits any number.
constexpr int channels_of(Wave wave) {
  if (wave == Wave::blits) return 6;
  return wave == Wave::ebu_ident || wave == Wave::glits ? 2 : 0;
}

class ToneGenerator {
 public:
  struct Setup {
    Wave wave = Wave::tone;
    double level = -18;  // This is the peak of the sine, in dB relative to full scale.
    int sample_rate = 48'000;
    int channels = 2;          // BLITS has L, R, C, LFE, Ls and Rs.
    Rational frame_rate = 25;  // The marks of the lip-sync signal start with a frame.
  };

  explicit ToneGenerator(const Setup& setup);

  // Writes interleaved samples, with full scale at 1, from sample number `first` on.
  void render(std::int64_t first, std::span<double> samples) const;

 private:
  // A sine that sounds from sample `first` of the cycle up to `end`.
  struct Burst {
    unsigned channels;  // Bit 0 is the first channel. Zero means all.
    std::int64_t first;
    std::int64_t end;
    std::int64_t half_hertz;
    double amplitude;
  };

  int sample_rate_;
  int channels_;
  std::int64_t cycle_ = 1;  // The signal repeats after this many samples.
  std::vector<Burst> bursts_;
};

}  // namespace itu
