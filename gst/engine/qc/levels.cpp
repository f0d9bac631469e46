// Turns the measurements of itumeter into findings: EBU R 103, the range tag, the light levels of
// HDR, and the bits in use.
#include <map>

#include "engine/base/text.hpp"
#include "engine/levels/light_meter.hpp"
#include "engine/levels/range_check.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {
namespace {

Finding describe_levels(const Run& run) {
  return {Check::levels,
          run.worst,
          "%",
          formatted("Up to {:.1f}% of the picture is outside the legal levels.", run.worst),
          {"--legalize"}};
}

Finding describe_range(const RangeCheck& range) {
  const auto finding = [&](const char* claim, const char* cure) {
    return Finding{Check::range,
                   static_cast<double>(range.span.high - range.span.low),
                   "codes",
                   formatted("The video {}, because its luma runs from {} to {} in 8-bit codes.",
                             claim, range.span.low, range.span.high),
                   {cure}};
  };
  if (range.doubt == RangeDoubt::full_tagged_limited)
    return finding("is tagged as limited range but looks full", "--set in-range=0-255");
  if (range.doubt == RangeDoubt::limited_tagged_full)
    return finding("is tagged as full range but looks limited", "--set in-range=16-235");
  return finding("looks squeezed to limited range twice", "");
}

class LevelCheck final : public PictureCheck {
 public:
  LevelCheck(const Format& format, Findings& findings, ThreadPool& threads)
      : format_{format},
        findings_{findings},
        threads_{threads},
        depth_{LevelModel::depth_of(format.encoding)},
        illegal_{findings, {.ending_votes = 5}, describe_levels},
        padded_{findings, {findings.rules().upconversion_seconds}, [this](const Run& /*run*/) {
                  return Finding{
                      Check::upconversion, 8, "bits",
                      formatted("The video has {} bits, but uses only 8 of them.", depth_)};
                }} {}

  void add(const Picture& picture) override {
    Meters& meters = meters_.try_emplace(picture.structure, *this, picture.structure).first->second;
    const Measurement found = meters.levels.measure(picture.planes, luma_);
    const double area = 100.0 * found.outside / found.pixels;
    illegal_.vote(area > findings_.rules().levels_area, picture.place, area);
    if (depth_ > 8) judge_depth(picture, found.bits_in_use(depth_));
    if (meters.light) light_ += meters.light->measure(picture.planes);
    if (!all_) all_ = {picture.place, {}};
    all_->last = picture.place;
    // A live feed never ends, so its range is also judged on the way.
    constexpr FrameNumber kFramesBetweenJudgements = 50;
    if (++frames_ % kFramesBetweenJudgements == 0 && !is_range_announced_)
      is_range_announced_ = judge_range(true);
  }

  void finish() override {
    illegal_.finish();
    padded_.finish();
    if (!all_) return;
    judge_range(false);
    if (!light_.exceeds(format_.max_cll, format_.max_fall)) return;
    findings_.add({Check::range, light_.max_cll, "cd/m2",
                   formatted("The HDR metadata says MaxCLL {:g} and MaxFALL {:g}, but the pictures "
                             "reach {:.0f} and {:.0f} cd/m2.",
                             format_.max_cll, format_.max_fall, light_.max_cll, light_.max_fall())},
                  *all_);
  }

 private:
  struct Meters {
    Meters(const LevelCheck& check, PictureStructure structure)
        : model{check.format_.encoding, check.format_.size, structure},
          levels{model, check.bounds(), check.threads_, Extremes::skip} {
      const Format& format = check.format_;
      if (is_high_dynamic_range(format.encoding.colorimetry.transfer) &&
          format.max_cll + format.max_fall > 0)
        light.emplace(format.encoding, format.size, structure, check.threads_);
    }

    LevelModel model;
    Meter levels;
    std::optional<LightMeter> light;
  };

  [[nodiscard]] LevelBounds bounds() const {
    const auto at_depth = [&](double code) { return static_cast<Level>(code) << depth_ >> 10; };
    LevelBounds limits;
    limits.fill({at_depth(findings_.rules().levels_low), at_depth(findings_.rules().levels_high)});
    return limits;
  }

  // Black and plain graphics need only a few codes, so they say nothing about the source.
  void judge_depth(const Picture& picture, int bits) {
    constexpr int kLeastCodes = 24;
    if (bits > 8) return padded_.vote_against(picture.place);
    std::array<bool, 256> is_used{};
    const LumaPlane& luma = picture.luma.full();
    for (const int third : {1, 2}) {
      for (const std::uint8_t code : luma.row(third * luma.size().height / 3))
        is_used.at(code) = true;
    }
    std::ranges::count(is_used, true) >= kLeastCodes ? padded_.vote(true, picture.place)
                                                     : padded_.abstain(picture.place);
  }

  bool judge_range(bool is_ongoing) {
    const RangeCheck range{luma_, format_.encoding.colorimetry.range};
    if (range.doubt == RangeDoubt::none) return false;
    Finding finding = describe_range(range);
    finding.is_ongoing = is_ongoing;
    findings_.add(std::move(finding), all_.value());
    return true;
  }

  const Format& format_;
  Findings& findings_;
  ThreadPool& threads_;
  int depth_;
  RunFinder illegal_;
  RunFinder padded_;
  std::map<PictureStructure, Meters> meters_;
  Histogram luma_{};
  LightLevels light_;
  std::optional<Passage> all_;
  FrameNumber frames_ = 0;
  bool is_range_announced_ = false;
};

}  // namespace

std::unique_ptr<PictureCheck> check_levels(const Format& format, Findings& findings,
                                           ThreadPool& threads) {
  return std::make_unique<LevelCheck>(format, findings, threads);
}

}  // namespace itu::qc
