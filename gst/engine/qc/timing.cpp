// Finds uneven frame times, and breaks in timecode.
#include <cmath>

#include <utility>
#include "engine/base/text.hpp"
#include "engine/qc/picture_check.hpp"

namespace itu::qc {
namespace {

class TimingCheck final : public PictureCheck {
 public:
  TimingCheck(const Format& format, Findings& findings)
      : findings_{findings},
        period_{format.rate > 0 ? static_cast<double>(1 / format.rate) : 0},
        uneven_{findings, {.ending_votes = 50}, [&format](const Run& run) {
                  return Finding{Check::timing,
                                 1000 * run.worst,
                                 "ms",
                                 formatted("The frame times are uneven, by up to {:.0f} ms.",
                                           1000 * run.worst),
                                 {"", format.best_system}};
                }} {}

  void add(const Picture& picture) override {
    if (last_) {
      const double interval = in_seconds(picture.place.start - last_->place.start);
      check_interval(*last_, interval);
      if (picture.timecode && last_->timecode)
        check_label(*last_->timecode, *picture.timecode, interval, picture.place);
    }
    has_pulldown_ |= picture.repeats_field;
    last_ = picture;
  }

  void finish() override { uneven_.finish(); }

 private:
  // At a variable rate, a frame should last as long as the one before. Cameras often hold their
  // first frame while they start, and nobody sees that.
  void check_interval(const Frame& frame, double interval) {
    if (std::exchange(is_first_, false)) return;
    const double expected =
        period_ > 0 ? period_ * (frame.repeats_field ? 1.5 : 1) : last_interval_.value_or(interval);
    const double error = std::abs(interval - expected);
    uneven_.vote(error > std::max(expected / 4, 0.002), frame.place, error);
    last_interval_ = interval;
  }

  void check_label(const RatedTimecode& before, const RatedTimecode& now, double interval,
                   const Place& place) {
    const std::optional<FrameNumber> from = before.count();
    const std::optional<FrameNumber> to = now.count();
    if (!from || !to) return;
    // The step wraps at midnight, as timecode does.
    const TimecodeCounter counter{now.rate, now.label.drop_frame};
    const FrameNumber day = counter.count_of(counter.label_of(-1)).value() + 1;
    const double jump =
        std::remainder(static_cast<double>(*to - *from) - interval * static_cast<double>(now.rate),
                       static_cast<double>(day));
    // With soft pull-down or a variable rate, a frame gets the nearest label.
    if (std::abs(jump) < (has_pulldown_ || period_ == 0 ? 1.9 : 0.9)) return;
    findings_.add({Check::timing,
                   std::round(jump),
                   "frames",
                   formatted("The timecode breaks, from {} to {}.", before.label.to_string(),
                             now.label.to_string()),
                   {"--timecode 10:00:00:00"}},
                  {place, place});
  }

  Findings& findings_;
  double period_;  // This is in seconds, and zero at a variable rate.
  RunFinder uneven_;
  std::optional<Frame> last_;
  std::optional<double> last_interval_;
  bool is_first_ = true;
  bool has_pulldown_ = false;
};

}  // namespace

std::unique_ptr<PictureCheck> check_timing(const Format& format, Findings& findings) {
  return std::make_unique<TimingCheck>(format, findings);
}

}  // namespace itu::qc
