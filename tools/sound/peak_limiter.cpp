#include "sound/peak_limiter.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace tool {
namespace {

// The waveform is interpolated at 7 places between each two samples, from 16 samples on each side.
constexpr int kPhases = 8;
constexpr int kReach = 16;

constexpr double kAttackSeconds = 0.005;
constexpr double kReleaseSeconds = 0.1;

using Interpolator = std::array<std::array<float, 2 * kReach>, kPhases - 1>;

Interpolator make_interpolator() {
  Interpolator weights{};
  for (int phase = 1; phase < kPhases; ++phase) {
    for (int tap = 0; tap < 2 * kReach; ++tap) {
      const double angle = std::numbers::pi * (tap - (kReach - 1) - 1.0 * phase / kPhases);
      weights.at(phase - 1).at(tap) =
          static_cast<float>(std::sin(angle) / angle * std::pow(std::cos(angle / kReach / 2), 2));
    }
  }
  return weights;
}

}  // namespace

PeakLimiter::PeakLimiter(const SoundFile& sound, std::vector<int> channels, double gain,
                         double ceiling)
    : sound_{sound},
      channels_{std::move(channels)},
      gain_{gain},
      ceiling_{ceiling},
      attack_{sound.samples_in(kAttackSeconds)},
      release_{1 / (kReleaseSeconds * sound.rate())},
      envelope_(attack_ + 1, 1.0) {
  for (const double allowed : allowed_factors(0, attack_)) next_factor(allowed);
}

std::vector<double> PeakLimiter::allowed_factors(SampleCount first, SampleCount count) const {
  static const Interpolator interpolator = make_interpolator();
  const std::vector<float> samples = sound_.read(first - (kReach - 1), count + 2 * kReach);
  const double largest = ceiling_ / gain_;
  std::vector<double> factors(count, 1.0);
  std::vector<float> line(count + 2 * kReach);
  for (const int channel : channels_) {
    for (std::size_t i = 0; i < line.size(); ++i)
      line[i] = samples[i * sound_.channels() + channel];
    for (SampleCount i = 0; i < count; ++i) {
      float peak = std::max(std::abs(line[i + kReach - 1]), std::abs(line[i + kReach]));
      // Sound does not peak 8 dB above both its samples. The caller measures the result, to be
      // sure.
      if (peak < 0.4 * largest) continue;
      for (const auto& weights : interpolator)
        peak = std::max(
            peak, std::abs(std::transform_reduce(weights.begin(), weights.end(), &line[i], 0.0F)));
      factors[i] = std::min(factors[i], largest / peak);
    }
  }
  return factors;
}

// Takes what the sample `attack_` places ahead allows. The envelope falls to that at once, and the
// result is the envelope's mean over the attack time, so it has arrived when that sample comes.
double PeakLimiter::next_factor(double allowed) {
  while (!lowest_.empty() && lowest_.back().second >= allowed) lowest_.pop_back();
  lowest_.emplace_back(seen_, allowed);
  if (lowest_.front().first < seen_++ - attack_) lowest_.pop_front();
  const double level =
      std::min(lowest_.front().second, envelope_.back() + (1 - envelope_.back()) * release_);
  envelope_depth_ += envelope_.front() - level;
  envelope_.pop_front();
  envelope_.push_back(level);
  return 1 - envelope_depth_ / static_cast<double>(envelope_.size());
}

void PeakLimiter::apply(SampleCount first, std::span<float> block) {
  const int stride = sound_.channels();
  const std::vector<double> allowed = allowed_factors(first + attack_, std::ssize(block) / stride);
  for (std::size_t i = 0; i < allowed.size(); ++i) {
    const double factor = next_factor(allowed[i]);
    deepest_ = std::min(deepest_, factor);
    for (const int channel : channels_)
      block[i * stride + channel] =
          static_cast<float>(block[i * stride + channel] * gain_ * factor);
  }
}

}  // namespace tool
