// The stage that repeats and drops whole frames to reach a steady rate.
#include <cmath>
#include <utility>

#include "elements/base/rate_converter.hpp"
#include "elements/conform/stage.hpp"

namespace itu {
namespace {

class Pace final : public ConformStage<RateConverter> {
 public:
  static constexpr ElementInfo kInfo = stage_info("GstItuConformPace", "Repeats and drops frames");
  using ConformStage::ConformStage;

 private:
  // A longer hole in the timestamps stays a hole.
  static constexpr double kLongestHold = 600.0 * kSecond;

  [[nodiscard]] bool needs_steady_rate() const override { return false; }
  [[nodiscard]] Rational origin() const override { return origin_.value(); }

  void configure_conversion() override {
    resume_ = obey().resume;
    // A frame waits for the next, and may be shown up to half a frame early.
    set_latency_in_frames(2);
  }

  void reset_conversion() override {
    // What was resumed belongs to the segment that was playing.
    if (std::exchange(origin_, {})) resume_.reset();
    held_ = {};
    timecodes_ = TimecodeMapper{output_timing().rate};
  }

  [[nodiscard]] double slot_length() const {
    return static_cast<double>(kSecond / output_timing().rate);
  }
  [[nodiscard]] double usual_length() const {
    return input().frame_rate() > 0 ? static_cast<double>(kSecond / input().frame_rate())
                                    : slot_length();
  }

  // From the origin. Containers round times, which must not make repeats and drops flutter.
  [[nodiscard]] double time_of_frame(GstBuffer* buffer) const {
    constexpr double kRounding = 2e6;
    const std::optional<Nanoseconds> stamp = time_of(buffer);
    if (!stamp) return held_.buffer ? held_time_ + held_length() : slot_ * slot_length();
    const auto time = static_cast<double>(*stamp - origin());
    const double even = std::round(time / usual_length()) * usual_length();
    return std::abs(time - even) < kRounding ? even : time;
  }

  [[nodiscard]] double held_length() const {
    const GstClockTime duration = held_.buffer->duration;
    return duration > 0 && static_cast<double>(duration) < kLongestHold ? duration : usual_length();
  }

  void convert_frame(InputFrame frame) override {
    if (segment().rate < 0) drain_and_restart();
    if (!origin_) {
      const Nanoseconds first = time_of(frame.buffer.get()).value_or(resume_.value_or(0));
      const bool resumes = resume_ && std::abs(first - *resume_) < kSecond / 10;
      origin_ = resumes ? exact_time(*resume_, output_timing().rate)
                        : exact_time(first, input().frame_rate());
      slot_ = 0;
    }
    const double time = time_of_frame(frame.buffer.get());
    if (held_.buffer && time - held_time_ > kLongestHold) {
      warn(
          "The timestamps jump by more than ten minutes, and the hole is not filled. Check the "
          "source.");
      drain_conversion();
    }
    if (held_.buffer) {
      show_until(time - 0.45 * std::clamp(time - held_time_, 0.0, slot_length()));
    } else if (next_slot() > 0) {
      slot_ = std::max<FrameNumber>(next_slot(), std::llround(time / slot_length()));
    }
    queue_captions(frame.buffer.get());
    held_ = std::move(frame);
    held_time_ = time;
  }

  void show_until(double time) {
    const FrameNumber first = slot_;
    for (; slot_ * slot_length() < time - 1 && is_flowing(); ++slot_) {
      emit(share(held_.buffer.get()), slot_, timecodes_.label(source_position({held_}), slot_));
    }
    if (slot_ != first + 1 && input().frame_rate() == output_timing().rate)
      inform("The frame times are uneven, so some frames are repeated or dropped.");
  }

  void drain_conversion() override {
    if (!held_.buffer) return;
    // Even the shortest stream gives a frame.
    show_until(
        std::max(held_time_ + held_length() - 0.45 * std::min(held_length(), slot_length()), 2.0));
    held_ = {};
  }

  std::optional<Nanoseconds> resume_;
  std::optional<Rational> origin_;
  TimecodeMapper timecodes_;
  FrameNumber slot_ = 0;
  InputFrame held_;
  double held_time_ = 0;
};

}  // namespace

GstElement* make_pacer(const Orders& orders) { return make_stage<Pace>(orders); }

}  // namespace itu
