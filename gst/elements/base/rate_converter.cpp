#include "elements/base/rate_converter.hpp"

#include <utility>

#include "elements/metas/metas.hpp"

namespace itu {

std::optional<Nanoseconds> time_of(GstBuffer* buffer) {
  if (buffer->pts > kMaxTime) return std::nullopt;
  return static_cast<Nanoseconds>(buffer->pts);
}

void RateConverter::configure_video() {
  constexpr int kMaxRate = 1000;
  const Rational rate = input().frame_rate();
  if (needs_steady_rate() && (rate <= 0 || rate > kMaxRate)) {
    throw Error{
        "This element needs a steady frame rate of up to {}, not {}. Put videorate before it, or "
        "use ituconform.",
        kMaxRate, rate_text(rate)};
  }
  configure_conversion();
  const std::pair configured{rate, output_timing()};
  if (std::exchange(configured_, configured) != configured) flush_frames();
}

void RateConverter::flush_frames() {
  clock_.reset();
  unclocked_fields_ = next_slot_ = 0;
  has_soft_pulldown_ = is_draining_ = false;
  captions_ = {};
  last_pushed_.reset();
  delayed_ = {};
  last_output_ = {};
  reset_conversion();
}

void RateConverter::check_timestamp(GstBuffer* buffer, std::optional<Nanoseconds> time) {
  using enum FieldClock::Step;
  const FieldClock::Step step = clock_ ? clock_->step_to(time) : follows;
  if (step == jumps) drain_frames();
  if (step == lags && (GST_BUFFER_IS_DISCONT(buffer) || segment().rate < 0)) {
    drain_and_restart();
  } else if (step == lags) {
    warn(
        "The timestamps fall behind the frame rate of the caps, and the output follows the rate. "
        "Correct the caps, or put videorate before this element.");
  }
  if (!clock_) {
    const bool in_time = segment().format == GST_FORMAT_TIME && segment().start < kMaxTime;
    clock_.emplace(input().frame_rate(), time.value_or(in_time ? segment().start : 0));
  }
}

void RateConverter::handle_frame(Owned<GstBuffer> buffer) {
  const auto has = [&](unsigned flag) { return GST_BUFFER_FLAG_IS_SET(buffer.get(), flag); };
  const Timing timing = input_timing();
  InputFrame frame;
  const std::optional<Nanoseconds> time = time_of(buffer.get());
  if (needs_steady_rate()) check_timestamp(buffer.get(), time);
  if (accepts_soft_pulldown() && has(GST_VIDEO_BUFFER_FLAG_RFF)) {
    frame.fields = 3;
    has_soft_pulldown_ = true;
  }
  frame.field = clock_ ? clock_->place(time, frame.fields) : (unclocked_fields_ += 2) - 2;
  frame.first = !has_soft_pulldown_              ? first_parity(field_order_of(buffer.get()))
                : has(GST_VIDEO_BUFFER_FLAG_TFF) ? Parity::top
                                                 : Parity::bottom;
  frame.is_interlaced = timing.mode == GST_VIDEO_INTERLACE_MODE_MIXED
                            ? has(GST_VIDEO_BUFFER_FLAG_INTERLACED)
                            : !timing.is_progressive() && !timing.is_segmented;
  frame.buffer = std::move(buffer);
  convert_frame(std::move(frame));
}

SourcePosition RateConverter::source_position(const InputField& field) const {
  return {rated_timecode_of(field.buffer(), input().frame_rate()), field.frame.field / 2,
          field.index};
}

void RateConverter::queue_captions(GstBuffer* frame) {
  if (!captions_.read_from(frame)) {
    warn("Some caption data is malformed, and is left out. Check the caption type at the source.");
  }
}

void RateConverter::emit(Owned<GstBuffer> picture, FrameNumber slot,
                         const std::optional<Timecode>& label) {
  next_slot_ = slot + 1;
  Output output{std::move(picture), slot, label};
  if (is_draining_) std::swap(output, delayed_);
  if (output.picture) push_output(std::move(output), CaptionAmount::share);
}

void RateConverter::drain_frames() {
  is_draining_ = true;
  drain_conversion();
  is_draining_ = false;
  if (!delayed_.picture && last_output_.picture && !captions_.is_empty()) {
    delayed_ = {std::move(last_output_.picture), next_slot_++, last_output_.label};
    if (delayed_.label) {
      const TimecodeCounter counter{output_timing().rate, delayed_.label->drop_frame};
      delayed_.label = counter.label_of(counter.count_of(*delayed_.label).value_or(0) + 1);
    }
  }
  if (delayed_.picture) push_output(std::exchange(delayed_, {}), CaptionAmount::all);
}

void RateConverter::push_output(Output output, CaptionAmount captions) {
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
  if (std::exchange(last_pushed_, slot) != slot - 1)
    GST_BUFFER_FLAG_SET(buffer, GST_BUFFER_FLAG_DISCONT);

  const bool was_labelled = timecode_of(buffer).has_value();
  remove_metas(buffer, GST_VIDEO_TIME_CODE_META_API_TYPE);
  if (label ? !add_timecode(buffer, *label, this->output().info()) : was_labelled) {
    warn(
        "The timecode has no valid label at {} frames/s, and is left out. Check the "
        "timecode and both rates.",
        rate_text(rate));
  }
  captions_.write_to(buffer, rate, captions);
  last_output_ = {!captions_.has_seen_any() ? nullptr : share(buffer), slot, label};
  push_frame(std::move(picture));
}

}  // namespace itu
