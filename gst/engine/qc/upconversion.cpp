// Finds pictures that were enlarged from a smaller size. Along the rows of such a picture, the
// spectrum falls steeply at the highest frequency that the smaller size can hold. The spectrum of
// a picture that is only soft falls at the same rate all the way.
#include <gst/fft/gstfftf32.h>

#include <cmath>
#include <deque>
#include <numbers>
#include <numeric>

#include "engine/base/text.hpp"
#include "engine/qc/picture_check.hpp"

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
  UpconversionCheck(const Format& format, Findings& findings) {
    // 960 is also what 4:3 standard definition amounts to within a pillarbox.
    for (const int width : {kStandardWidth, 960, 1280, 1920}) {
      if (3 * width > 2 * format.size.width) break;
      const auto describe = [width, own = format.size.width](const Run& /*run*/) {
        return Finding{Check::upconversion, static_cast<double>(width), "pixels",
                       formatted("The picture is {} pixels wide, but has the detail of only about "
                                 "{}, as if it were enlarged.",
                                 own, width)};
      };
      const RunRule rule{findings.rules().upconversion_seconds, 10, 0.9, 3, 30, kLeastKnee};
      sources_.push_back({width, static_cast<double>(width) / format.size.width,
                          RunFinder{findings, rule, describe}});
    }
  }

  void add(const Picture& picture) override {
    if (sources_.empty()) return;
    spectrum_.measure(picture.luma.full());
    bool is_explained = false;
    for (Source& source : sources_) {
      if (is_explained) source.runs.vote_against(picture.place);
      is_explained = is_explained || judge(source, picture.place) || source.runs.has_run();
    }
  }

  void finish() override {
    for (Source& source : sources_) source.runs.finish();
  }

 private:
  static constexpr int kStandardWidth = 720;
  // The fall across the cut-off exceeds that over the octave before it by so many decibels.
  static constexpr double kLeastKnee = 8;

  struct Source {
    int width;
    double cutoff;
    RunFinder runs;
  };

  // Returns true if the picture looks as if it came from that source.
  bool judge(Source& source, const Place& place) {
    const double cutoff = source.cutoff;
    const double coarse = spectrum_.level(0.25 * cutoff, 0.4 * cutoff);
    const double below = spectrum_.level(0.55 * cutoff, 0.85 * cutoff);
    const double above = spectrum_.level(std::min(1.45 * cutoff, 0.9), 2 * cutoff);
    const double fall = below - above;
    const double knee = fall - (coarse - below);
    // A soft source leaves no clear knee. It counts only if the whole stream has no finer detail.
    const bool is_empty_above = above <= 2;
    const bool lacks_detail =
        source.width == kStandardWidth && (fall >= 19 || (is_empty_above && fall >= 13));
    if ((fall >= 15 && knee >= kLeastKnee) || lacks_detail) {
      source.runs.vote_for({place, place}, knee);
      return true;
    }
    is_empty_above ? source.runs.abstain(place) : source.runs.vote_against(place);
    return false;
  }

  RowSpectrum spectrum_;
  std::deque<Source> sources_;  // The smallest is first.
};

}  // namespace

std::unique_ptr<PictureCheck> check_upconversion(const Format& format, Findings& findings) {
  return std::make_unique<UpconversionCheck>(format, findings);
}

}  // namespace itu::qc
