#include "sound/loudness.hpp"

#include <array>
#include <cmath>
#include <optional>

#include "engine/base/error.hpp"
#include "sound/channel_groups.hpp"
#include "sound/peak_limiter.hpp"

namespace tool {
namespace {

// The first channels of a mix are measured, and these are their positions.
using MeasuredChannels = std::vector<AVChannel>;

struct Reading {
  double loudness = 0;   // in LUFS; it is minus infinity for silence
  double true_peak = 0;  // in dBTP, of all channels
};

double decibels(double factor) { return 20 * std::log10(factor); }
double factor_of(double level) { return std::pow(10, level / 20); }

MeasuredChannels main_channels(const Mix& mix) {
  std::vector<TrackLayout> tracks;
  tracks.reserve(mix.tracks.size());
  for (const Mix::Track& track : mix.tracks)
    tracks.push_back({track.format.layout, track.language});
  return main_positions(tracks);
}

Reading measure(const SoundFile& sound, const MeasuredChannels& channels, bool finds_peak,
                Console& console) {
  const LoudnessMeter meter =
      make_loudness_meter(sound.channels(), sound.rate(), channels,
                          finds_peak ? EBUR128_MODE_I | EBUR128_MODE_TRUE_PEAK : EBUR128_MODE_I);
  if (!meter) {
    throw itu::Error{
        "The loudness of {} channels at {} Hz cannot be measured. Choose fewer with --tracks.",
        sound.channels(), sound.rate()};
  }
  for_each_block(
      sound.length(), console, "Measuring loudness", [&](SampleCount first, SampleCount count) {
        if (ebur128_add_frames_float(meter.get(), sound.read(first, count).data(), count) !=
            EBUR128_SUCCESS)
          throw std::bad_alloc{};
      });
  Reading reading{0, -HUGE_VAL};
  ebur128_loudness_global(meter.get(), &reading.loudness);
  for (int i = 0; finds_peak && i < sound.channels(); ++i) {
    double peak = 0;
    ebur128_true_peak(meter.get(), i, &peak);
    reading.true_peak = std::max(reading.true_peak, decibels(peak));
  }
  return reading;
}

struct Levelled {
  SoundFile sound;
  double limiting = 0;  // This is the most that the limiter took off, in dB.
};

// The main channels have a limiter of their own, so that a peak in another version does not dip
// them.
Levelled with_gain(const SoundFile& sound, const MeasuredChannels& main, double gain,
                   double ceiling, Console& console) {
  std::array<std::vector<int>, 2> groups;
  for (int i = 0; i < sound.channels(); ++i) groups.at(i < std::ssize(main) ? 0 : 1).push_back(i);
  std::vector<PeakLimiter> limiters;
  for (const std::vector<int>& group : groups) {
    if (!group.empty()) limiters.emplace_back(sound, group, factor_of(gain), factor_of(ceiling));
  }
  Levelled result{sound.another()};
  for_each_block(sound.length(), console, "Setting loudness",
                 [&](SampleCount first, SampleCount count) {
                   std::vector<float> block = sound.read(first, count);
                   for (PeakLimiter& limiter : limiters) limiter.apply(first, block);
                   result.sound.append(block);
                 });
  for (const PeakLimiter& limiter : limiters)
    result.limiting = std::max(result.limiting, -decibels(limiter.deepest()));
  return result;
}

}  // namespace

LoudnessTarget LoudnessTarget::parse(const std::string& text) {
  if (text == "r128") return {-23, -1};
  if (text == "a85") return {-24, -2, -20};
  char* end = nullptr;
  const double loudness = g_ascii_strtod(text.c_str(), &end);
  if (*end != '\0' || !(loudness >= -60 && loudness <= -5))
    throw itu::Error{"--loudness needs r128, a85, or LUFS from -60 to -5, not '{}'.", text};
  return {loudness, -1};
}

std::string normalize_loudness(std::vector<Mix>& mixes, const LoudnessTarget& target, bool is_lossy,
                               Console& console) {
  Mix& mix = mixes.at(0);
  const MeasuredChannels main = main_channels(mix);
  const std::string channels =
      main.size() == 1 ? "channel 1" : itu::formatted("channels 1 to {}", main.size());
  const double before = measure(mix.sound, main, false, console).loudness;
  if (!std::isfinite(before)) {
    return itu::formatted(
        "No gain is applied, because the sound of {} is silent or shorter than 0.4 s, and has no "
        "loudness.",
        channels);
  }

  // Meters of true peak differ by about 0.1 dB, and AAC overshoots by more.
  const double most_peak = target.true_peak - (is_lossy ? 1 : 0.1);
  constexpr double kTolerance = 0.02;  // in LU
  constexpr int kMostTries = 12;
  double ceiling = most_peak - 0.1;
  double gain = target.loudness - before;
  std::optional<std::pair<double, double>>
      last;  // This is the gain and the loudness of the last try.
  for (int tries = 0; tries < kMostTries; ++tries) {
    Levelled result = with_gain(mix.sound, main, gain, ceiling, console);
    const Reading after = measure(result.sound, main, true, console);
    const double shortfall = target.loudness - after.loudness;
    if (std::abs(shortfall) <= kTolerance && after.true_peak <= most_peak) {
      mix.sound = std::move(result.sound);
      for (Mix& other : std::span{mixes}.subspan(1)) {
        Levelled levelled = with_gain(other.sound, {}, gain, ceiling, console);
        other.sound = std::move(levelled.sound);
        result.limiting = std::max(result.limiting, levelled.limiting);
      }
      return itu::formatted(
          "The loudness of {} was {:.1f} LUFS. A gain of {:+.1f} dB makes it {:.1f} LUFS, with a "
          "true peak of {:.1f} dBTP.{}",
          channels, before, gain, after.loudness, after.true_peak,
          result.limiting > 0
              ? itu::formatted(" Peaks are limited by up to {:.1f} dB.", result.limiting)
              : "");
    }
    if (after.true_peak > most_peak) ceiling -= after.true_peak - most_peak + 0.05;
    // Limiting takes back a part of any more gain. The last two tries show how large a part.
    const double slope =
        last && gain != last->first ? (after.loudness - last->second) / (gain - last->first) : 1;
    last = {gain, after.loudness};
    gain += shortfall / std::clamp(slope, 0.1, 1.0);
  }
  throw itu::Error{
      "The sound cannot reach {:g} LUFS under {:g} dBTP. Choose a lower loudness, or mix it again.",
      target.loudness, target.true_peak};
}

}  // namespace tool
