#include "elements/base/rate_converter.hpp"

#include <utility>

#include "elements/metas/metas.hpp"

namespace itu {

std::optional<Nanoseconds> time_of(GstBuffer* buffer) {
  if (buffer->pts > INT64_MAX / 2) return std::nullopt;
  return static_cast<Nanoseconds>(buffer->pts);
}

void RateConverter::set_up() {
  constexpr int kMostRate = 1000;
  const Rational rate = input().frame_rate();
  if (needs_steady_rate() && (rate <= 0 || rate > kMostRate)) {
    throw Error{
        "This element needs a steady frame rate of up to {}, not {}. Put videorate before it, or "
        "use ituconform.",
        kMostRate, rate_text(rate)};
  }
  plan();
  const std::pair planned{rate, output_timing()};
  if (std::exchange(planned_, planned) != planned) forget_frames();
}

void RateConverter::forget_frames() {
  clock_.reset();
  unclocked_fields_ = next_slot_ = 0;
  is_soft_ = is_draining_ = false;
  captions_ = {};
  last_released_.reset();
  delayed_ = {};
  spare_ = {};
  start_over();
}

void RateConverter::follow_time(GstBuffer* buffer, std::optional<Nanoseconds> time) {
  using enum FieldClock::Step;
  const FieldClock::Step step = clock_ ? clock_->step_to(time) : follows;
  if (step == jumps) drain_frames();
  if (step == lags && (GST_BUFFER_IS_DISCONT(buffer) || segment().rate < 0)) {
    start_again();
  } else if (step == lags) {
    warn(
        "The timestamps fall behind the frame rate of the caps, and the output follows the rate. "
        "Correct the caps, or put videorate before this element.");
  }
  if (!clock_) {
    const bool in_time = segment().format == GST_FORMAT_TIME && segment().start < INT64_MAX / 2;
    clock_.emplace(input().frame_rate(), time.value_or(in_time ? segment().start : 0));
  }
}

void RateConverter::take_frame(Owned<GstBuffer> buffer) {
  const auto has = [&](unsigned flag) { return GST_BUFFER_FLAG_IS_SET(buffer.get(), flag); };
  const Timing timing = input_timing();
  Frame frame;
  const std::optional<Nanoseconds> time = time_of(buffer.get());
  if (needs_steady_rate()) follow_time(buffer.get(), time);
  if (repeats_fields() && has(GST_VIDEO_BUFFER_FLAG_RFF)) {
    frame.fields = 3;
    is_soft_ = true;
  }
  frame.field = clock_ ? clock_->place(time, frame.fields) : (unclocked_fields_ += 2) - 2;
  frame.first = !is_soft_                        ? first_parity(order_of(buffer.get()))
                : has(GST_VIDEO_BUFFER_FLAG_TFF) ? Parity::top
                                                 : Parity::bottom;
  frame.is_interlaced = timing.mode == GST_VIDEO_INTERLACE_MODE_MIXED
                            ? has(GST_VIDEO_BUFFER_FLAG_INTERLACED)
                            : !timing.is_progressive() && !timing.is_segmented;
  frame.buffer = std::move(buffer);
  take_counted(std::move(frame));
}

SourcePosition RateConverter::provenance(const Field& field) const {
  return {rated_timecode_of(field.buffer(), input().frame_rate()), field.frame.field / 2,
          field.index};
}

void RateConverter::take_captions(GstBuffer* frame) {
  if (!captions_.read_from(frame)) {
    warn("Some caption data is malformed, and is left out. Check the caption type at the source.");
  }
}

void RateConverter::emit(Owned<GstBuffer> picture, FrameNumber slot,
                         const std::optional<Timecode>& label, CaptionAmount captions) {
  next_slot_ = slot + 1;
  Output made{std::move(picture), slot, label};
  if (is_draining_) std::swap(made, delayed_);
  if (made.picture) release(std::move(made), is_draining_ ? CaptionAmount::share : captions);
}

void RateConverter::drain_frames() {
  is_draining_ = true;
  finish();
  is_draining_ = false;
  if (!delayed_.picture && spare_.picture && !captions_.is_empty()) {
    delayed_ = {std::move(spare_.picture), next_slot_++, spare_.label};
    if (delayed_.label) {
      const TimecodeCounter counter{output_timing().rate, delayed_.label->drop_frame};
      delayed_.label = counter.label_of(counter.count_of(*delayed_.label).value_or(0) + 1);
    }
  }
  if (delayed_.picture) release(std::exchange(delayed_, {}), CaptionAmount::all);
}

void RateConverter::release(Output output, CaptionAmount captions) {
  auto& [picture, slot, label] = output;
  const Rational& rate = output_timing().rate;
  const auto start_of = [&](FrameNumber frame) {
    return static_cast<GstClockTime>((origin() + Rational{Int128{frame} * kSecond} / rate).floor());
  };
  make_writable(picture);
  GstBuffer* buffer = picture.get();
  buffer->pts = start_of(slot);
  buffer->duration = start_of(slot + 1) - buffer->pts;
  buffer->dts = GST_CLOCK_TIME_NONE;
  buffer->offset = slot;
  buffer->offset_end = slot + 1;
  GST_BUFFER_FLAG_UNSET(buffer, GST_BUFFER_FLAG_DISCONT);
  if (std::exchange(last_released_, slot) != slot - 1)
    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);

  const bool was_labelled = timecode_of(buffer).has_value();
  remove_metas(buffer, GST_VIDEO_TIME_CODE_META_API_TYPE);
  if (label ? !add_timecode(buffer, *label, this->output().info()) : was_labelled) {
    warn(
        formatted("The timecode has no valid label at {} frames/s, and is left out. Check the "
                  "timecode and both rates.",
                  rate_text(rate)));
  }
  captions_.write_to(buffer, rate, captions);
  spare_ = {!captions_.has_seen_any() ? nullptr : share(buffer), slot, label};
  send(std::move(picture));
}

}  // namespace itu
