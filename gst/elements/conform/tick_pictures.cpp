#include "elements/conform/tick_pictures.hpp"

namespace itu {

// A tick that is this near a picture meets it.
constexpr double kSameInstant = 1e-5 * kSecond;
// Pictures that are further apart than this are stills, or lie on both sides of a hole.
constexpr double kLongestInterval = 0.26 * kSecond;

TickPictures::TickPictures(Sink sink, double period, const MakeInput& make_input)
    : PictureSource{std::move(sink)},
      period_{period},
      input_{make_input([this](TimedPicture timed) { take(std::move(timed)); })} {}

void TickPictures::take(TimedPicture later) {
  const auto time_of = [&](std::int64_t tick) { return static_cast<double>(tick) * period_; };
  if (last_ && later.time - last_->time > kLongestInterval) hold_last();
  if (!last_) {
    // The tick that is nearest to a first picture shows it.
    next_tick_ = static_cast<std::int64_t>(std::ceil(later.time / period_ - 0.45));
  }
  for (; last_ && time_of(next_tick_) < later.time - kSameInstant; ++next_tick_) {
    const double fraction = (time_of(next_tick_) - last_->time) / (later.time - last_->time);
    const motion::Phase phase{
        std::clamp(static_cast<int>(std::lround(fraction * motion::Phase::kWhole)), 0,
                   motion::Phase::kWhole - 1)};
    Picture picture{(fraction <= 0.5 ? *last_ : later).picture->field};
    picture.between = Between{last_->picture, later.picture, phase};
    give(std::move(picture), time_of(next_tick_), period_);
  }
  for (std::shared_ptr<GstBuffer>& frame : std::exchange(later.captioned_frames, {}))
    pass_captions(std::move(frame));
  if (time_of(next_tick_) <= later.time + kSameInstant)
    give(later.picture, time_of(next_tick_++), period_);
  last_ = std::move(later);
}

// Nothing follows the last picture, so it stays for the rest of its time.
void TickPictures::hold_last() {
  const std::optional<TimedPicture> last = std::exchange(last_, {});
  const double time = static_cast<double>(next_tick_) * period_;
  if (!last) return;
  if (const double left = last->time + last->duration - time;
      left > 0.45 * std::min(last->duration, period_))
    give(last->picture, time, left);
}

void TickPictures::drain() {
  input_->drain();
  hold_last();
}

void TickPictures::flush() {
  input_->flush();
  last_.reset();
  PictureSource::flush();
}

std::vector<std::shared_ptr<GstBuffer>> TickPictures::take_captioned_frames() {
  for (std::shared_ptr<GstBuffer>& frame : input_->take_captioned_frames())
    pass_captions(std::move(frame));
  return PictureSource::take_captioned_frames();
}

}  // namespace itu
