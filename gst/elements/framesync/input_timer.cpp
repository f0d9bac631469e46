#include "elements/framesync/input_timer.hpp"

namespace itu {

void InputTimer::set_caps(GstCaps* caps, const Rational& output_rate) {
  caps_.reset();
  timing_ = Timing::of(VideoCaps{caps});
  frame_period_ =
      timing_.rate > 0 ? Timeline{std::max<Rational>(timing_.rate, {1, 600})}.time_of(1) : 0;
  is_uneven_ = timing_.rate < 10 || timing_.rate > 1000;
  if (is_uneven_) timing_.rate = output_rate;
  caps_ = is_uneven_ ? timing_.applied_to(caps) : Owned<GstCaps>{gst_caps_ref(caps)};
  if (fields_.rate == 2 * timing_.rate) return;
  fields_ = {2 * timing_.rate, 0, next_stamp()};
  next_field_ = 0;
}

bool InputTimer::breaks_run(std::optional<Nanoseconds> time, Nanoseconds now,
                            Nanoseconds timeout) const {
  if (!last_arrival_) return true;
  const Nanoseconds pause = now - *last_arrival_;
  const Nanoseconds step = time.value_or(last_time_) - last_time_;
  return pause > timeout + frame_period_ || step < -kSecond / 10 ||
         step > pause + timeout + frame_period_;
}

bool InputTimer::stamp(GstBuffer* buffer, std::optional<Nanoseconds> time, Nanoseconds now) {
  const bool repeats_field =
      !timing_.is_progressive() && GST_BUFFER_FLAG_IS_SET(buffer, GST_VIDEO_BUFFER_FLAG_RFF);
  const bool starts_frame = !timing_.is_alternate() || next_field_ % 2 == 0;
  const Nanoseconds stamp = next_stamp();
  next_field_ += timing_.is_alternate() ? 1 : repeats_field ? 3 : 2;
  buffer->pts = stamp;
  buffer->duration = next_stamp() - stamp;
  if (time) difference_ = *time - stamp;
  last_time_ = stamp + difference_;
  last_arrival_ = now;
  return starts_frame;
}

}  // namespace itu
