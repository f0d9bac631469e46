// Finds black and freezes.
//
// A still run lasts for as long as every tile keeps the level that it had in the run's first frame.
// That holds through noise and coding, and ends with any small movement or slow fade. A camera that
// looks at a still scene also makes such a run, so it is a freeze only if its noise is frozen too,
// or if motion has stopped dead within a shot.
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {
namespace {

class StillnessCheck final : public PictureCheck {
 public:
  explicit StillnessCheck(Findings& findings)
      : findings_{findings}, black_{findings, {findings.rules().black_seconds}, [](const Run& run) {
                                      return Finding{Check::black, run.seconds(), "s",
                                                     formatted("The picture is black for {:.1f} s.",
                                                               run.seconds())};
                                    }} {}

  void add(const Picture& picture) override {
    black_.vote(picture.is_black, picture.place);
    if (still_ && !picture.is_black && stays_still(picture)) {
      extend(picture);
    } else {
      end_still();
      if (!picture.is_black) begin_still(picture);
    }
    std::shift_left(steps_.begin(), steps_.end(), 1);
    steps_.back() = {has_previous_ ? picture.change.energy : HUGE_VAL,
                     share_changed(picture.previous.tiles(), picture.luma.tiles(), kTileTolerance)};
    has_previous_ = true;
  }

  void finish() override {
    black_.finish();
    end_still();
  }

 private:
  // A new key frame can move the level of a tile by so many codes.
  static constexpr double kTileTolerance = 3;
  // A change with less energy than this is no motion, whatever came before it.
  static constexpr double kLeastEnergy = 0.01;

  struct Step {
    double energy = HUGE_VAL;
    double moving_share = 0;
  };
  struct Still : Passage {
    std::int64_t repeats = 0;
    double total_noise = 0;
    double total_energy = 0;
    double energy_before = 0;  // This is zero unless steady motion led up to the run.
    bool is_announced = false;
  };

  void begin_still(const Picture& picture) {
    still_ = Still{{picture.place, picture.place}};
    first_tiles_ = picture.luma.tiles();
    first_mean_ = picture.luma.mean();
  }

  [[nodiscard]] bool stays_still(const Picture& picture) const {
    constexpr double kLevelTolerance = 0.5;
    const Change& change = picture.change;
    // Slow motion also stays within the tolerance for some frames, but its energy does not drop.
    if (still_.value().repeats == 0 &&
        change.energy > std::max(steps_.back().energy / 3, kLeastEnergy))
      return false;
    const std::vector<float>& tiles = picture.luma.tiles();
    return share_changed(first_tiles_, tiles, kTileTolerance + change.noise / 2) == 0 &&
           std::abs(picture.luma.mean() - first_mean_) < kLevelTolerance;
  }

  // A cut is one step with much more energy than the others.
  [[nodiscard]] double energy_of_steady_motion() const {
    constexpr double kLeastMovingShare = 0.03;
    const auto [least, most] = std::ranges::minmax(steps_, {}, &Step::energy);
    const bool all_move = std::ranges::all_of(
        steps_, [](const Step& step) { return step.moving_share >= kLeastMovingShare; });
    return all_move && most.energy < 4 * least.energy ? least.energy : 0;
  }

  void extend(const Picture& picture) {
    Still& still = still_.value();
    if (still.repeats == 0) still.energy_before = energy_of_steady_motion();
    // The first frames of slow motion must not count as frozen.
    if (still.repeats == 0 ||
        picture.change.energy <= 4 * still.total_energy / still.repeats + kLeastEnergy)
      still.last = picture.place;
    ++still.repeats;
    still.total_noise += picture.change.noise;
    still.total_energy += picture.change.energy;
    if (still.is_announced || !is_freeze(still)) return;
    still.is_announced = true;
    report(still, true);
  }

  [[nodiscard]] bool is_freeze(const Still& still) const {
    const Rules& rules = findings_.rules();
    return still.lasts(rules.freeze_seconds) &&
           (still.total_noise <= rules.freeze_noise * still.repeats ||
            4 * still.total_energy < still.energy_before * still.repeats);
  }

  void report(const Still& still, bool is_ongoing) {
    findings_.add({.check = Check::freeze,
                   .size = still.seconds(),
                   .unit = "s",
                   .message = formatted("The picture is frozen for {:.1f} s.", still.seconds()),
                   .is_ongoing = is_ongoing},
                  still);
  }

  void end_still() {
    if (still_ && still_->is_announced) report(*still_, false);
    still_.reset();
  }

  Findings& findings_;
  RunFinder black_;
  std::optional<Still> still_;
  std::vector<float> first_tiles_;
  double first_mean_ = 0;
  std::array<Step, 3> steps_;  // These led to the latest frames, and the last is the newest.
  bool has_previous_ = false;
};

}  // namespace

std::unique_ptr<PictureCheck> check_stillness(Findings& findings) {
  return std::make_unique<StillnessCheck>(findings);
}

}  // namespace itu::qc
