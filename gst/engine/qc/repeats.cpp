// Finds frames that are repeated at regular intervals, as a crude change of rate leaves them.
#include <deque>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {
namespace {

Finding describe_repeats(const Run& run) {
  return {Check::cadence, run.mean(), "frames",
          formatted("One frame in {:.3g} is a repeat, as after a crude change of frame rate.",
                    run.mean())};
}

class RepeatCheck final : public PictureCheck {
 public:
  explicit RepeatCheck(Findings& findings)
      : runs_{findings,
              {.least_seconds = 0.8, .least_votes = 2, .least_share = 0.7, .ending_votes = 3},
              describe_repeats} {}

  void add(const Picture& picture) override {
    // Nothing is known of the change into the first frame. A flash or a fade is no motion.
    const double energy = picture.change.energy;
    const double fade = picture.luma.mean() - picture.previous.mean();
    const bool may_move = !steps_.empty() && fade * fade < energy / 10;
    steps_.push_back({picture.place, picture.change, may_move ? energy : 0});
    if (steps_.size() > 2 * kReach + 1) steps_.pop_front();
    if (steps_.size() > kReach) judge(steps_.size() - 1 - kReach);
  }

  void finish() override { runs_.finish(); }

 private:
  // From 24 to 60 frames/s, two repeats follow each other, so the motion is two frames away.
  static constexpr std::size_t kReach = 2;
  // From 24 to 25 frames/s, or to 50 by way of 48, the repeats are 25 frames apart.
  static constexpr FrameNumber kLongestInterval = 60;

  struct Step {
    Place place;
    Change change;
    double motion;
  };

  [[nodiscard]] bool is_repeat(std::size_t index) const {
    constexpr double kLeastMotion = 0.2;
    constexpr double kLargestShare = 0.08;
    // The energy misses a shift of fine lines by one pixel.
    constexpr double kLargestNoiseShare = 0.7;
    const auto moves = [&](int offset) {
      const std::size_t other = index + offset;
      return other < steps_.size() && steps_[other].motion > kLeastMotion &&
             steps_[index].change.energy < kLargestShare * steps_[other].motion &&
             steps_[index].change.noise < kLargestNoiseShare * steps_[other].change.noise;
    };
    return (moves(-1) && (moves(1) || moves(2))) || (moves(-2) && moves(1));
  }

  void judge(std::size_t index) {
    const Place& place = steps_[index].place;
    ++since_repeat_;
    if (!is_repeat(index)) return runs_.abstain(place);
    const FrameNumber interval = std::exchange(since_repeat_, 0);
    if (repeats_.size() == 2) {
      // A freeze of two or three frames is not regular.
      const bool is_regular = std::max(interval, last_interval_) <= kLongestInterval &&
                              std::abs(interval - last_interval_) <= 1;
      is_regular ? runs_.vote_for({repeats_.front(), place}, static_cast<double>(interval))
                 : runs_.vote_against(place);
      repeats_.pop_front();
    }
    repeats_.push_back(place);
    last_interval_ = interval;
  }

  RunFinder runs_;
  std::deque<Step> steps_;
  std::deque<Place> repeats_;  // These are the last two.
  FrameNumber since_repeat_ = 0;
  FrameNumber last_interval_ = 0;
};

}  // namespace

std::unique_ptr<PictureCheck> check_repeats(Findings& findings) {
  return std::make_unique<RepeatCheck>(findings);
}

}  // namespace itu::qc
