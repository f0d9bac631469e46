// To keep its pitch, the sound is copied as it is, and now and then a short piece is left out or
// repeated under a cross-fade. Each such splice goes where the sound is quiet, and jumps to where
// the waveform matches best. All channels share the splices, so their phases stay together.
//
// Between splices the sound drifts from the picture by up to about 16 ms. The eye notices that most
// on a sudden sound, so the last splice before each onset brings the drift back to zero.
#include "sound/retime.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>
#include <tuple>

#include "file/resampler.hpp"

namespace tool {
namespace {

constexpr std::string_view kRetiming = "Retiming the sound";

// These are all in seconds.
constexpr double kJump = 0.015;
constexpr double kJumpSearch = 0.007;  // The whole range covers one period down to 70 Hz.
constexpr double kOnsetTolerance = 0.0003;
constexpr double kFade = 0.020;
constexpr double kBeforeOnset = 0.003;  // No splice comes nearer to an onset than these two.
constexpr double kAfterOnset = 0.030;
constexpr double kLeastOnsetSpacing = 0.100;

// Returns the places at which the treble of any channel rises suddenly by more than 9 dB.
std::vector<SampleCount> find_onsets(const SoundFile& sound, Console& console) {
  constexpr std::size_t kHistory = 32;  // in steps
  constexpr double kRise = 8;
  constexpr double kQuietest = 1e-7;  // This is -70 dB in each sample.
  const SampleCount step = std::max<SampleCount>(sound.samples_in(0.001), 1);
  const int channels = sound.channels();
  std::vector<std::array<double, kHistory>> energies(channels);
  std::vector<SampleCount> onsets;
  SampleCount next = 0;
  for_each_block(
      sound.length(), console, "Finding onsets", [&](SampleCount first, SampleCount count) {
        const std::vector<float> samples = sound.read(first - 1, count + step + 1);
        for (; next < first + count; next += step) {
          for (int channel = 0; channel < channels; ++channel) {
            std::array<double, kHistory>& history = energies[channel];
            std::shift_left(history.begin(), history.end(), 1);
            history.back() = 0;
            for (SampleCount i = next - first; i < next - first + step; ++i)
              history.back() += std::pow(
                  samples[(i + 1) * channels + channel] - samples[i * channels + channel], 2);
            // An onset may have begun in the two steps before this one.
            const double before = *std::max_element(history.begin(), history.end() - 3);
            const bool is_clear =
                onsets.empty() || next - onsets.back() >= sound.samples_in(kLeastOnsetSpacing);
            if (is_clear &&
                history.back() > std::max(kRise * before, kQuietest * static_cast<double>(step)))
              onsets.push_back(next);
          }
        }
      });
  return onsets;
}

// Output sample n is input sample n + `shift_`. A splice changes that shift.
class Splicer {
 public:
  Splicer(const SoundFile& in, const itu::Rational& speed)
      : in_{in}, speed_{speed}, out_{in.another()} {}

  // Makes the splices before an input place. An onset then comes at its exact time.
  void splice_until(SampleCount place, bool is_onset) {
    const SampleCount wanted_shift = place - output_place(place);
    const SampleCount usual = in_.samples_in(kJump);
    const SampleCount search = in_.samples_in(kJumpSearch);
    const SampleCount exact = in_.samples_in(kOnsetTolerance);
    while (std::abs(wanted_shift - shift_) > (is_onset ? exact : usual / 2 + search / 2)) {
      throw_if_interrupted();
      const SampleCount rest = wanted_shift - shift_;
      const bool is_last = is_onset && std::abs(rest) <= usual + search;
      const SampleCount jump = is_last ? rest : rest > 0 ? usual : -usual;
      if (!splice(jump, is_last ? exact : search, place - in_.samples_in(kBeforeOnset))) break;
    }
    earliest_input_ = place + in_.samples_in(kAfterOnset);
  }

  SoundFile finish() && {
    copy_until(output_place(in_.length()));
    return std::move(out_);
  }

 private:
  [[nodiscard]] SampleCount output_place(SampleCount place) const {
    return static_cast<SampleCount>((itu::Rational{place} / speed_).round());
  }

  void copy_until(SampleCount end) {
    while (out_.length() < end)
      out_.append(
          in_.read(out_.length() + shift_, std::min<SampleCount>(end - out_.length(), in_.rate())));
  }

  // Returns the quietest of some output places from `first` to `last`.
  [[nodiscard]] SampleCount quietest(SampleCount first, SampleCount last, SampleCount jump) const {
    constexpr int kTries = 24;
    std::pair<double, SampleCount> best{INFINITY, first};
    for (int i = 0; i <= kTries; ++i) {
      const SampleCount place = first + (last - first) * i / kTries;
      const std::vector<float> samples =
          in_.read(place + shift_ + std::min<SampleCount>(jump, 0), fade_ + std::abs(jump));
      best = std::min(
          best, {std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0), place});
    }
    return best.second;
  }

  // Jumps by `jump`, give or take `search`, without using the input from `latest_input` on. Returns
  // false if there is no room for that.
  bool splice(SampleCount jump, SampleCount search, SampleCount latest_input) {
    const SampleCount lowest =
        std::max(out_.length(), earliest_input_ - shift_ - std::min<SampleCount>(jump - search, 0));
    const SampleCount highest =
        latest_input - fade_ - shift_ - std::max<SampleCount>(jump + search, 0);
    if (lowest > highest) return false;
    // The drift is least if the splice comes when it has reached half the jump.
    const auto drift_rate = static_cast<double>(speed_ - 1);
    const double ideal = (static_cast<double>(shift_) + static_cast<double>(jump) / 2) / drift_rate;
    const double reach = kJump * in_.rate() / 3 / std::abs(drift_rate);
    const SampleCount place =
        quietest(std::clamp<SampleCount>(std::llround(ideal - reach), lowest, highest),
                 std::clamp<SampleCount>(std::llround(ideal + reach), lowest, highest), jump);

    const int channels = in_.channels();
    std::vector<float> faded = in_.read(place + shift_, fade_);
    const std::vector<float> later = in_.read(place + shift_ + jump - search, fade_ + 2 * search);
    // In silence every jump is as good, and the one that was asked for wins.
    std::tuple<float, SampleCount, SampleCount> best{INFINITY, 0, 0};
    for (SampleCount offset = 0; offset <= 2 * search; ++offset) {
      const float mismatch =
          std::transform_reduce(faded.begin(), faded.end(), later.begin() + offset * channels, 0.0F,
                                std::plus{}, [](float a, float b) { return (a - b) * (a - b); });
      best = std::min(best, {mismatch, std::abs(offset - search), offset});
    }
    const SampleCount offset = std::get<2>(best);
    for (std::size_t i = 0; i < faded.size(); ++i) {
      const std::size_t at = i / channels;
      const double angle =
          std::numbers::pi / 2 * (static_cast<double>(at) + 0.5) / static_cast<double>(fade_);
      faded[i] = std::lerp(faded[i], later[offset * channels + i],
                           static_cast<float>(std::pow(std::sin(angle), 2)));
    }
    copy_until(place);
    out_.append(faded);
    shift_ += jump - search + offset;
    return true;
  }

  const SoundFile& in_;
  itu::Rational speed_;
  SoundFile out_;
  SampleCount fade_ = std::max<SampleCount>(in_.samples_in(kFade), 1);
  SampleCount shift_ = 0;
  SampleCount earliest_input_ = 0;
};

SoundFile spliced(const SoundFile& sound, const itu::Rational& speed, Console& console) {
  Splicer splicer{sound, speed};
  for (const SampleCount onset : find_onsets(sound, console)) {
    console.minor_progress(kRetiming,
                           static_cast<double>(onset) / static_cast<double>(sound.length()));
    splicer.splice_until(onset, true);
  }
  splicer.splice_until(sound.length(), false);
  return std::move(splicer).finish();
}

SoundFile resampled(const SoundFile& sound, const itu::Rational& speed, Console& console) {
  AVChannelLayout layout{};
  layout.nb_channels = sound.channels();
  // Only the ratio of the two rates matters.
  itu::file::Resampler resampler{{static_cast<int>(speed.num()), layout},
                                 {static_cast<int>(speed.den()), layout}};
  SoundFile result = sound.another();
  // Silence after the end pushes the last samples out of the filter.
  constexpr SampleCount kFilterLength = 256;
  for_each_block(sound.length() + kFilterLength, console, kRetiming,
                 [&](SampleCount first, SampleCount count) {
                   const std::vector<float> in = sound.read(first, count);
                   const std::vector<double> out =
                       resampler.convert(std::vector<double>{in.begin(), in.end()});
                   result.append(std::vector<float>{out.begin(), out.end()});
                 });
  result.set_length(static_cast<SampleCount>((itu::Rational{sound.length()} / speed).round()));
  return result;
}

}  // namespace

SoundFile retimed(const SoundFile& sound, const itu::Rational& speed, Pitch pitch,
                  Console& console) {
  return pitch == Pitch::keep ? spliced(sound, speed, console) : resampled(sound, speed, console);
}

}  // namespace tool
