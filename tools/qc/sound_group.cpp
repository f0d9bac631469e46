#include "qc/sound_group.hpp"

#include <algorithm>
#include <utility>

#include "engine/base/error.hpp"

namespace tool {

using itu::formatted;
using itu::qc::Check;
using itu::qc::Finding;
using itu::qc::Place;
using itu::qc::Run;
using itu::qc::RunRule;

// Overloads that are less than a second apart make one finding.
constexpr RunRule kOverloadRule{.ending_votes = 100};

SoundGroup::SoundGroup(const GroupSetup& setup, itu::qc::Findings& findings)
    : setup_{setup},
      findings_{findings},
      rules_{findings.rules()},
      meter_{make_loudness_meter(
          channels(), setup.rate, setup.positions,
          EBUR128_MODE_TRUE_PEAK |
              (setup.role == GroupRole::main ? EBUR128_MODE_I | EBUR128_MODE_LRA : 0))},
      full_scale_runs_(channels()),
      silence_{findings,
               {rules_.silence_seconds},
               [this](const Run& run) {
                 return Finding{
                     Check::silence, run.seconds(), "s",
                     formatted("The sound of {} is silent for {:.1f} s.", name(), run.seconds())};
               }},
      phase_{findings,
             {rules_.phase_seconds, 50 * rules_.phase_seconds, 0.8, 20, 2},
             [this](const Run& run) {
               return Finding{
                   Check::phase, run.mean(), "correlation",
                   formatted("Channels {} and {} are out of phase, so they cancel in mono.",
                             setup_.first_channel, setup_.first_channel + 1)};
             }},
      clipping_{findings, kOverloadRule,
                [this](const Run& run) {
                  return Finding{
                      Check::clipping, run.worst, "samples",
                      formatted("The sound of {} clips, for up to {:g} samples in a row.", name(),
                                run.worst)};
                }},
      peaks_{findings, kOverloadRule, [this](const Run& run) {
               return Finding{
                   Check::true_peak, run.worst, "dBTP",
                   formatted("The true peak of {} is {:+.1f} dBTP, above the limit of {:g}.",
                             name(), run.worst, rules_.true_peak_limit),
                   loudness_cure()};
             }} {
  if (!meter_)
    throw itu::Error{"The sound of {}, at {} Hz, cannot be measured.", name(), setup.rate};
  if (setup.role == GroupRole::spare || channels() < 2) return;
  for (const int channel : {setup.first_channel, setup.first_channel + 1}) {
    const RunRule rule{rules_.silence_seconds, 25 * rules_.silence_seconds, 0, 1, HUGE_VAL};
    dead_.emplace_back(findings, rule, [channel](const Run& run) {
      return Finding{Check::silence, run.seconds(), "s",
                     formatted("Channel {} is dead for {:.1f} s, while its partner has sound.",
                               channel, run.seconds())};
    });
  }
}

std::string SoundGroup::name() const {
  const int first = setup_.first_channel;
  if (channels() == 1) return formatted("channel {}", first);
  return formatted("channels {} {} {}", first, channels() == 2 ? "and" : "to",
                   first + channels() - 1);
}

itu::qc::Cure SoundGroup::loudness_cure() const {
  if (rules_.loudness_target == -23) return {"--loudness r128"};
  if (rules_.loudness_target == -24) return {"--loudness a85"};
  return {formatted("--loudness {:g}", rules_.loudness_target)};
}

void SoundGroup::add(std::span<const float> samples) {
  const itu::Timeline clock{setup_.rate, 0, setup_.start};
  const std::int64_t first = std::exchange(length_, length_ + std::ssize(samples) / channels());
  const Place place{clock.time_of(first), clock.time_of(length_)};
  const bool is_zero = std::ranges::all_of(samples, [](float sample) { return sample == 0; });
  // An empty spare track costs no time.
  if (std::exchange(was_zero_, is_zero) && is_zero && setup_.role != GroupRole::main) {
    for (itu::qc::RunFinder* finder : {&clipping_, &peaks_}) finder->vote_against(place);
    return;
  }
  check_levels(samples, place);
  check_clipping(samples, place);
  measure(samples, place);
}

void SoundGroup::check_levels(std::span<const float> samples, const Place& place) {
  const int count = static_cast<int>(samples.size()) / channels();
  const auto product = [&](int a, int b) {
    double sum = 0;
    for (int i = 0; i < count; ++i)
      sum += samples[i * channels() + a] * samples[i * channels() + b];
    return sum / count;
  };
  const double silent = std::pow(10, rules_.silence_level / 10);
  std::vector<double> powers(channels());
  for (int c = 0; c < channels(); ++c) powers[c] = product(c, c);
  if (setup_.role == GroupRole::main) silence_.vote(std::ranges::max(powers) < silent, place);
  if (dead_.empty()) return;

  // Quiet sound crosses the threshold in one channel before the other, so the partner must be 20 dB
  // above it.
  for (const int c : {0, 1}) {
    const bool proves_nothing = powers[c] < silent && powers[1 - c] < 100 * silent;
    proves_nothing ? dead_[c].abstain(place) : dead_[c].vote(powers[c] < silent, place);
  }
  if (std::min(powers[0], powers[1]) < silent) return phase_.abstain(place);
  const double correlation = product(0, 1) / std::sqrt(powers[0] * powers[1]);
  phase_.vote(correlation < rules_.phase_correlation, place, correlation);
}

void SoundGroup::check_clipping(std::span<const float> samples, const Place& place) {
  // This takes in the largest 16-bit value.
  constexpr float kFullScale = 0.9999F;
  int longest = 0;
  for (int c = 0; c < channels(); ++c) {
    int& run = full_scale_runs_[c];
    for (std::size_t i = c; i < samples.size(); i += channels()) {
      run = std::abs(samples[i]) >= kFullScale ? std::min(run, INT32_MAX - 1) + 1 : 0;
      longest = std::max(longest, run);
    }
  }
  clipping_.vote(longest >= rules_.clipping_samples, place, longest);
}

void SoundGroup::measure(std::span<const float> samples, const Place& place) {
  if (ebur128_add_frames_float(meter_.get(), samples.data(), samples.size() / channels()) !=
      EBUR128_SUCCESS)
    throw std::bad_alloc{};
  double peak = 0;
  for (int c = 0; c < channels(); ++c) {
    double own = 0;
    ebur128_prev_true_peak(meter_.get(), c, &own);
    peak = std::max(peak, own);
  }
  const double level = 20 * std::log10(peak);
  reading_.true_peak = std::max(reading_.true_peak, level);
  // A meter shows tenths of a decibel, and less than that must not fail.
  peaks_.vote(level >= rules_.true_peak_limit + 0.05, place, level);
  if (setup_.role != GroupRole::main) return;

  // The tolerances of EBU Tech 3341 need a momentary reading every 20 ms, and a short-term one
  // every 100 ms.
  double loudness = 0;
  if (++blocks_ % 2 != 0) return;
  ebur128_loudness_momentary(meter_.get(), &loudness);
  reading_.most_momentary = std::max(reading_.most_momentary, loudness);
  if (blocks_ % 10 != 0) return;
  ebur128_loudness_shortterm(meter_.get(), &loudness);
  reading_.most_short_term = std::max(reading_.most_short_term, loudness);
  constexpr double kAbsoluteGate = -70;
  reading_.short_term.add(itu::qc::in_seconds(place.end), std::max(loudness, kAbsoluteGate));
}

void SoundGroup::judge_loudness() {
  ebur128_loudness_global(meter_.get(), &reading_.integrated);
  ebur128_loudness_range(meter_.get(), &reading_.range);
  const double loudness = std::round(10 * reading_.integrated) / 10;
  const double excess = loudness - rules_.loudness_target;
  if (!std::isfinite(loudness) || std::abs(excess) <= rules_.loudness_tolerance + 1e-9) return;
  const itu::Nanoseconds end = itu::Timeline{setup_.rate, 0, setup_.start}.time_of(length_);
  findings_.add(
      {Check::loudness, reading_.integrated, "LUFS",
       formatted(
           "The loudness of {} is {:.1f} LUFS, which is {:.1f} LU {} than the target of {:g}.",
           name(), loudness, std::abs(excess), excess > 0 ? "louder" : "quieter",
           rules_.loudness_target),
       loudness_cure()},
      {{setup_.start, setup_.start}, {end, end}});
}

void SoundGroup::finish() {
  for (itu::qc::RunFinder* finder : {&silence_, &phase_, &clipping_, &peaks_}) finder->finish();
  for (itu::qc::RunFinder& finder : dead_) finder.finish();
  if (setup_.role == GroupRole::main) judge_loudness();
}

}  // namespace tool
