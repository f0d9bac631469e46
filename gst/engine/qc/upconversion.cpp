// Finds pictures that were enlarged from a smaller size. Along the rows of such a picture, the
// spectrum falls steeply at the highest frequency that the smaller size can hold. The spectrum of
// a picture that is only soft falls at the same rate all the way. If the source was soft too, only
// row_pattern.hpp can tell, and only for the stream as a whole.
#include <gst/fft/gstfftf32.h>

#include <cmath>
#include <deque>
#include <numbers>
#include <numeric>

#include "engine/base/text.hpp"
#include "engine/qc/picture_check.hpp"
#include "engine/qc/row_pattern.hpp"

namespace itu::qc {
namespace {

// The mean power spectrum of short pieces of rows.
class RowSpectrum {
 public:
  static constexpr int kLength = 128;

  RowSpectrum() {
    for (int i = 0; i < kLength; ++i)
      window_[i] =
          static_cast<float>(std::pow(std::sin(std::numbers::pi * (i + 0.5) / kLength), 2));
  }

  // The pieces avoid the edges of a letterbox or a pillarbox, which are sharp in any picture.
  void measure(const LumaPlane& plane) {
    const auto [width, height] = plane.size();
    power_.fill(0);
    for (int piece = 0; piece < kPieces; ++piece) {
      const double across = std::fmod(piece * std::numbers::phi, 1);
      const auto x = static_cast<int>(0.15 * width + across * (0.7 * width - kLength));
      add(plane.row(piece * height / kPieces).subspan(x, kLength));
    }
  }

  // Returns the power in decibels above the noise of rounding to 8 bits. The frequencies are
  // fractions of the highest.
  [[nodiscard]] double level(double from, double to) const {
    constexpr double kRoundingNoise = kPieces * kLength * (3.0 / 8) / 12;
    const auto bin = [&](double frequency) {
      return power_.begin() + std::lround(std::min(frequency, 1.0) * kLength / 2);
    };
    const double sum = std::accumulate(bin(from), bin(to) + 1, 1e-9);
    return 10 * std::log10(sum / static_cast<double>(bin(to) + 1 - bin(from)) / kRoundingNoise);
  }

 private:
  static constexpr int kPieces = 192;

  void add(std::span<const std::uint8_t> codes) {
    const float mean = static_cast<float>(std::accumulate(codes.begin(), codes.end(), 0)) / kLength;
    std::array<float, kLength> samples{};
    for (int i = 0; i < kLength; ++i)
      samples[i] = (static_cast<float>(codes[i]) - mean) * window_[i];
    std::array<GstFFTF32Complex, kLength / 2 + 1> bins{};
    gst_fft_f32_fft(transform_.get(), samples.data(), bins.data());
    for (std::size_t i = 0; i < bins.size(); ++i)
      power_[i] += bins[i].r * bins[i].r + bins[i].i * bins[i].i;
  }

  std::unique_ptr<GstFFTF32, decltype(&gst_fft_f32_free)> transform_{
      gst_fft_f32_new(kLength, FALSE), gst_fft_f32_free};
  std::array<float, kLength> window_{};
  std::array<float, kLength / 2 + 1> power_{};
};

class UpconversionCheck final : public PictureCheck {
 public:
  UpconversionCheck(const Format& format, Findings& findings)
      : findings_{findings},
        size_{format.size},
        patterns_{RowPattern{size_.height, 1}, RowPattern{size_.height, 2}} {
    // 960 is also what 4:3 standard definition amounts to within a pillarbox.
    for (const int width : {720, 960, 1280, 1920}) {
      if (3 * width > 2 * size_.width) break;
      const auto describe = [width, own = size_.width](const Run& /*run*/) {
        return Finding{Check::upconversion, static_cast<double>(width), "pixels",
                       formatted("The picture is {} pixels wide, but has the detail of only about "
                                 "{}, as if it were enlarged.",
                                 own, width)};
      };
      const RunRule rule{findings.rules().upconversion_seconds, 10, 0.9, 3, 30};
      sources_.push_back(
          {static_cast<double>(width) / size_.width, RunFinder{findings, rule, describe}});
    }
  }

  void add(const Picture& picture) override {
    if (sources_.empty()) return;
    spectrum_.measure(picture.luma.full());
    bool is_explained = false;
    for (Source& source : sources_) {
      if (is_explained) source.runs.vote_against(picture.place);
      is_explained = is_explained || judge(source, picture.place) || source.runs.has_run();
      has_finding_ |= source.runs.has_run();
    }
    // Reducing a sharp picture can leave the same pattern, but leaves fine detail too.
    constexpr double kMostFineDetail = 12;  // in dB
    if (spectrum_.level(0.9, 1) < kMostFineDetail) {
      for (RowPattern& pattern : patterns_) pattern.add(picture.luma.full());
    }
    if (!all_) all_ = {picture.place, {}};
    all_->last = picture.place;
  }

  void finish() override {
    constexpr double kLeastStrength = 14;
    for (Source& source : sources_) source.runs.finish();
    if (has_finding_ || !all_ || !all_->lasts(findings_.rules().upconversion_seconds)) return;
    for (const int height : {480, 486, 576, 720}) {
      const auto shows = [&](const RowPattern& one) {
        return one.strength(height) > kLeastStrength;
      };
      if (height >= size_.height || std::ranges::none_of(patterns_, shows)) continue;
      return findings_.add(
          {Check::upconversion, static_cast<double>(height), "lines",
           formatted("The picture has {} lines, but was enlarged from {}, in whole or in part.",
                     size_.height, height)},
          *all_);
    }
  }

 private:
  struct Source {
    double cutoff;
    RunFinder runs;
  };

  // Returns true if the picture looks as if it came from that source. The figures are in dB.
  bool judge(Source& source, const Place& place) {
    constexpr double kLeastFall = 15;
    // The fall across the cut-off must exceed that over the octave before it by so much.
    constexpr double kLeastKnee = 8;
    constexpr double kOnlyNoise = 2;
    const double cutoff = source.cutoff;
    const double coarse = spectrum_.level(0.25 * cutoff, 0.4 * cutoff);
    const double below = spectrum_.level(0.55 * cutoff, 0.85 * cutoff);
    const double above = spectrum_.level(std::min(1.45 * cutoff, 0.9), 2 * cutoff);
    const bool is_enlarged = below - above >= std::max(kLeastFall, coarse - below + kLeastKnee);
    is_enlarged || above > kOnlyNoise ? source.runs.vote(is_enlarged, place)
                                      : source.runs.abstain(place);
    return is_enlarged;
  }

  Findings& findings_;
  Size size_;
  RowSpectrum spectrum_;
  std::deque<Source> sources_;  // The smallest is first.
  std::array<RowPattern, 2> patterns_;
  std::optional<Passage> all_;
  bool has_finding_ = false;
};

}  // namespace

std::unique_ptr<PictureCheck> check_upconversion(const Format& format, Findings& findings) {
  return std::make_unique<UpconversionCheck>(format, findings);
}

}  // namespace itu::qc
