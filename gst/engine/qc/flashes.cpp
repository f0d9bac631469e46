// Finds harmful flashes by the rule of ITU-R BT.1702. Each point of a grid counts its own changes
// of luminance, and its own changes to and from saturated red. A picture fails if the points that
// flash too often, and in step with each other, cover too much of it.
#include <cmath>
#include <deque>
#include <numeric>

#include "engine/base/text.hpp"
#include "engine/qc/colour_samples.hpp"
#include "engine/qc/picture_check.hpp"
#include "engine/standard/primaries.hpp"
#include "engine/standard/transfer.hpp"

namespace itu::qc {
namespace {

// Counts frames, or for interlaced video fields. The first is number one.
using PictureNumber = std::uint32_t;

// Turns signal values into the light of a display, in cd/m2.
class Display {
 public:
  explicit Display(const Colorimetry& colour)
      : is_hlg_{colour.transfer == Transfer::hlg},
        to_bt709_{primaries_matrix(colour.primaries, Primaries::bt709).as<float>()} {
    std::ranges::copy(luminance_weights(colour.primaries), weights_.begin());
    for (int step = 0; step <= kLastStep; ++step) {
      const double signal = static_cast<double>(step) / kStepsToWhite;
      light_.push_back(static_cast<float>(light_of(colour.transfer, signal)));
    }
  }

  // Returns the luminance, and replaces the signal values by light in BT.709's primaries.
  float show(Rgb& colour) const {
    for (float& value : colour) {
      const auto half_steps = static_cast<int>(value * (2 * kStepsToWhite));
      value = light_[std::clamp((half_steps + 1) >> 1, 0, kLastStep)];
    }
    const float luminance =
        weights_[0] * colour[0] + weights_[1] * colour[1] + weights_[2] * colour[2];
    // HLG's display has a system gamma of 1.2.
    const float gain = is_hlg_ ? float{kNominalHlgPeak} * std::pow(luminance, 0.2F) : 1;
    colour = to_bt709_ * colour;
    for (float& value : colour) value = std::max(value * gain, 0.0F);
    return luminance * gain;
  }

 private:
  // Every 8-bit and 10-bit grey has a step of its own.
  static constexpr int kStepsToWhite = 876;
  static constexpr int kLastStep = 1019 - 64;

  static double light_of(Transfer transfer, double signal) {
    constexpr Luminance kSdrWhite = 200;
    if (transfer == Transfer::pq) {
      const double root = std::pow(std::min(signal, 1.0), 1 / pq::kM2);
      return pq::kPeak *
             std::pow(std::max(root - pq::kC1, 0.0) / (pq::kC3 + 1 - pq::kC1 - pq::kC3 * root),
                      1 / pq::kM1);
    }
    if (transfer == Transfer::hlg)
      return signal <= 0.5 ? signal * signal / 3
                           : (std::exp((signal - hlg::kC) / hlg::kA) + hlg::kB) / 12;
    return kSdrWhite * curve_of(transfer, LightReference::display).value().light_of(signal);
  }

  bool is_hlg_;
  Matrix3<float> to_bt709_;
  Vector3<float> weights_{};
  std::vector<float> light_;
};

// The latest changes of one point.
class Changes {
 public:
  static constexpr unsigned kKept = 16;

  void add(PictureNumber now) {
    pictures_[count_++ % kKept] = now;
    last_moving_ = now;
  }
  // A slow change goes on for some pictures after it has become large enough to count.
  void go_on(PictureNumber now) { last_moving_ = now; }

  // Returns the picture of a change, where 1 is the latest. It is zero if there were not so many.
  [[nodiscard]] PictureNumber picture_of(unsigned back) const {
    return pictures_[(count_ - back) % kKept];
  }
  [[nodiscard]] PictureNumber last_moving() const { return last_moving_; }

 private:
  PictureNumber last_moving_ = 0;
  unsigned count_ = 0;
  std::array<PictureNumber, kKept> pictures_{};
};

struct Contrast {
  float least = 0;  // in cd/m2
  bool is_hdr = false;

  [[nodiscard]] bool is_flash(float dark, float bright) const {
    constexpr float kBrightestDarkState = 160;
    if (dark < kBrightestDarkState) return bright - dark >= least;
    return is_hdr && 17 * (bright - dark) > bright + dark;
  }
};

// Follows the luminance of one point from one extreme to the next.
class LuminancePoint {
 public:
  void add(float light, const Contrast& contrast, PictureNumber now, Changes& changes) {
    const float least_step = contrast.least / 8;
    if (now == 1) low_ = high_ = light;
    if ((direction_ > 0 && light > high_ + least_step) ||
        (direction_ < 0 && light < low_ - least_step))
      changes.go_on(now);
    low_ = std::min(low_, light);
    high_ = std::max(high_, light);
    const bool rises = direction_ <= 0 && contrast.is_flash(low_, light);
    if (!rises && !(direction_ >= 0 && contrast.is_flash(light, high_))) return;
    direction_ = rises ? 1 : -1;
    low_ = high_ = light;
    changes.add(now);
  }

 private:
  float low_ = 0;  // These are the extremes since the last change.
  float high_ = 0;
  int direction_ = 0;
};

// Follows one point to and from saturated red. BT.1702 gives no figures for that, so these are
// WCAG 2.2's: red is at least 0.8 of R + G + B, and the colour moves by more than 0.2 in u'v'.
class RedPoint {
 public:
  void add(Rgb light, PictureNumber now, Changes& changes) {
    // This much white light gives black a chromaticity, and hides the colour of noise near it.
    constexpr float kFlare = 0.05F;  // in cd/m2
    for (float& value : light) value += kFlare;
    const auto [r, g, b] = light;
    const bool is_red = r >= 0.8F * (r + g + b);
    // These are 4X and 9Y over X + 15Y + 3Z, for BT.709's primaries.
    const float scale = 1 / (3.6594F * r + 11.4432F * g + 4.1150F * b);
    const float u = scale * (1.6496F * r + 1.4304F * g + 0.7220F * b);
    const float v = scale * (1.9134F * r + 6.4368F * g + 0.6498F * b);
    const auto distance = [](float across, float up) { return across * across + up * up; };
    const float from_red = distance(u - 0.4507F, v - 0.5229F);
    const bool has_changed =
        now > 1 && (is_red_ || is_red) && distance(u - u_, v - v_) > 0.2F * 0.2F;
    if (has_changed) changes.add(now);
    if (has_changed || now == 1) {
      is_red_ = is_red;
    } else if ((from_red < from_red_) != is_red_) {
      return;
    }
    u_ = u;
    v_ = v;
    from_red_ = from_red;
  }

 private:
  bool is_red_ = false;
  // This is the reddest colour since the point became red, or the least red since it ceased to be.
  float u_ = 0;
  float v_ = 0;
  float from_red_ = 0;
};

class FlashCheck final : public PictureCheck {
 public:
  FlashCheck(const Format& format, Findings& findings)
      : rules_{findings.rules()},
        contrast_{static_cast<float>(rules_.flashes_contrast),
                  is_high_dynamic_range(format.encoding.colorimetry.transfer)},
        sampler_{format.encoding, format.size},
        display_{format.encoding.colorimetry},
        luminance_{findings, "The brightness flashes"},
        red_{findings, "Saturated red flashes"} {}

  void add(const Picture& picture) override {
    if (!picture.order) return add_picture(picture, {}, picture.place.start);
    const Parity first = first_parity(*picture.order);
    add_picture(picture, first, picture.place.start);
    add_picture(picture, opposite(first), std::midpoint(picture.place.start, picture.place.end));
  }

  void finish() override {
    luminance_.runs.finish();
    red_.runs.finish();
  }

 private:
  static constexpr int kPoints = ColourSampler::kGrid.width * ColourSampler::kGrid.height;

  struct Kind {
    Kind(Findings& findings, const char* subject)
        : runs{findings,
               {.ending_votes = INT32_MAX, .longest_pause = 1},
               [subject, &findings](const Run& run) {
                 return Finding{
                     Check::flashes, run.worst, "%",
                     formatted("{} more than {:g} times a second over {:.0f}% of the picture, "
                               "which can cause seizures.",
                               subject, findings.rules().flashes_per_second, run.worst)};
               }} {}

    RunFinder runs;
    std::vector<Changes> changes{kPoints};
  };
  struct Shown {
    Nanoseconds time;
    Place frame;
  };

  void add_picture(const Picture& picture, std::optional<Parity> field, Nanoseconds time) {
    // Exactly three flashes a second pass, even if the container has rounded their times.
    constexpr Nanoseconds kWindow = kSecond - 2 * kSecond / 1000;
    constexpr std::size_t kMostPictures = 2000;
    ++now_;
    last_second_.push_back({time, picture.place});
    while (time - last_second_.front().time >= kWindow || last_second_.size() > kMostPictures)
      last_second_.pop_front();
    const std::span points = sampler_.read(picture.planes, field);
    for (int i = 0; i < kPoints; ++i) {
      Rgb colour = points[i];
      luminance_points_[i].add(display_.show(colour), contrast_, now_, luminance_.changes[i]);
      red_points_[i].add(colour, now_, red_.changes[i]);
    }
    judge(luminance_);
    judge(red_);
  }

  void judge(Kind& kind) {
    // A flash is two changes, so one more change exceeds the limit.
    const auto too_many = static_cast<unsigned>(2 * rules_.flashes_per_second) + 1;
    constexpr Nanoseconds kSameMoment = 21 * kSecond / 1000;
    const auto shown = static_cast<PictureNumber>(last_second_.size());
    const PictureNumber oldest = now_ + 1 - shown;
    const auto is_now = [&](const Shown& one) {
      return last_second_.back().time - one.time <= kSameMoment;
    };
    const PictureNumber moment = now_ + 1 - std::ranges::count_if(last_second_, is_now);
    starts_.clear();
    bool is_changing = false;
    for (const Changes& changes : kind.changes) {
      if (changes.last_moving() < moment || changes.picture_of(too_many) < oldest) continue;
      starts_.push_back(changes.picture_of(too_many));
      is_changing |= changes.last_moving() == now_;
    }
    const Place& frame = last_second_.back().frame;
    const auto area_of = [](std::ptrdiff_t points) {
      return 100.0 * static_cast<double>(points) / kPoints;
    };
    if (area_of(std::ssize(starts_)) <= rules_.flashes_area || !is_changing)
      return kind.runs.abstain(frame);
    // Fast motion also changes many points often, but those began at all sorts of times.
    constexpr Nanoseconds kSameStart = 85 * kSecond / 1000;
    std::ranges::sort(starts_);
    const auto shown_at = [&](PictureNumber number) -> const Shown& {
      return last_second_.at(number - oldest);
    };
    std::span<const PictureNumber> together;
    for (auto first = starts_.begin(), last = first; last != starts_.end(); ++last) {
      while (shown_at(*last).time - shown_at(*first).time > kSameStart) ++first;
      if (last + 1 - first > std::ssize(together)) together = {first, last + 1};
    }
    const double area = area_of(std::ssize(together));
    if (area <= rules_.flashes_area) return kind.runs.abstain(frame);
    kind.runs.vote_for({shown_at(together[together.size() / 2]).frame, frame}, area);
  }

  const Rules& rules_;
  Contrast contrast_;
  ColourSampler sampler_;
  Display display_;
  std::vector<LuminancePoint> luminance_points_{kPoints};
  std::vector<RedPoint> red_points_{kPoints};
  Kind luminance_;
  Kind red_;
  PictureNumber now_ = 0;
  std::deque<Shown> last_second_;
  std::vector<PictureNumber> starts_;  // This is when each of the failing points began to flash.
};

}  // namespace

std::unique_ptr<PictureCheck> check_flashes(const Format& format, Findings& findings) {
  return std::make_unique<FlashCheck>(format, findings);
}

}  // namespace itu::qc
