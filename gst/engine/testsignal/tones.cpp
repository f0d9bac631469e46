#include "engine/testsignal/tones.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/testsignal/sync_signal.hpp"

namespace itu {

// Every burst starts at a rising zero crossing, and ends at a zero crossing, so none clicks.
ToneGenerator::ToneGenerator(const Setup& setup)
    : sample_rate_{setup.sample_rate}, channels_{setup.channels} {
  constexpr unsigned kAll = 0;
  constexpr unsigned kLeft = 1;
  constexpr unsigned kRight = 2;
  const auto samples_in = [&](const Rational& milliseconds) {
    return static_cast<std::int64_t>((milliseconds * sample_rate_ / 1000).round());
  };
  const auto add = [&](unsigned channels, const Rational& from, const Rational& to,
                       double hertz = 1000, double decibels = 0) {
    bursts_.push_back({channels, samples_in(from), samples_in(to), std::llround(2 * hertz),
                       std::pow(10, (setup.level + decibels) / 20)});
  };
  switch (setup.wave) {
    case Wave::tone:
      cycle_ = samples_in(1000);
      add(kAll, 0, 1000);
      break;
    case Wave::ebu_ident:
      cycle_ = samples_in(3000);
      add(kLeft, 250, 3000);
      add(kRight, 0, 3000);
      break;
    case Wave::glits:
      cycle_ = samples_in(4000);
      add(kLeft, 250, 4000);
      for (const auto& [from, to] : {std::pair{0, 500}, {750, 1000}, {1250, 4000}})
        add(kRight, from, to);
      break;
    case Wave::blits:
      cycle_ = samples_in(13'400);
      for (int channel = 0; const double hertz : {880.0, 880.0, 1320.0, 82.5, 660.0, 660.0}) {
        add(1U << channel, Int128{800} * channel, Int128{800} * channel + 600, hertz);
        ++channel;
      }
      add(kRight, 4800, 9900);
      for (const auto& [from, to] :
           {std::pair{4800, 5800}, {6100, 6400}, {6700, 7000}, {7300, 7600}, {7900, 9900}})
        add(kLeft, from, to);
      add(kAll, 10'200, 13'200, 2000, -6);
      break;
    case Wave::sync:
      const Rational period =
          Rational{1000} * sync::frames_between_marks(setup.frame_rate) / setup.frame_rate;
      cycle_ = samples_in(sync::kMarks * period);
      for (int mark = 0; mark < sync::kMarks; ++mark)
        add(kAll, mark * period, mark * period + 1000 * sync::kPipSeconds,
            sync::kPipHertz.at(mark));
  }
}

void ToneGenerator::render(std::int64_t first, std::span<double> samples) const {
  std::ranges::fill(samples, 0);
  const std::int64_t end = first + std::ssize(samples) / channels_;
  const std::int64_t turn = 2 * std::int64_t{sample_rate_};
  for (std::int64_t start = floor_div(first, cycle_) * cycle_; start < end; start += cycle_) {
    for (const Burst& burst : bursts_) {
      for (std::int64_t n = std::max(first, start + burst.first);
           n < std::min(end, start + burst.end); ++n) {
        const std::int64_t phase = (n - start - burst.first) * burst.half_hertz % turn;
        // The sine of pi, as a double, is not quite zero.
        const double value =
            2 * phase == turn
                ? 0
                : burst.amplitude * std::sin(2 * std::numbers::pi * static_cast<double>(phase) /
                                             static_cast<double>(turn));
        for (int channel = 0; channel < channels_; ++channel) {
          if (burst.channels == 0 || (burst.channels >> channel & 1) != 0)
            samples[(n - first) * channels_ + channel] = value;
        }
      }
    }
  }
}

}  // namespace itu
