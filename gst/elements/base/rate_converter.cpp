#include "elements/base/rate_converter.hpp"

#include <utility>

#include "elements/metas/metas.hpp"
#include "elements/wrappers/seek.hpp"

namespace itu {

constexpr const char* kNoReversePlay =
    "Video cannot be played in reverse through deinterlacing, or a change of frame rate or "
    "cadence. Seek with a "
    "positive rate.";

std::optional<Nanoseconds> time_of(GstBuffer* buffer) {
  if (buffer->pts > kMaxTime) return std::nullopt;
  return static_cast<Nanoseconds>(buffer->pts);
}

Rational stream_time_offset(const GstSegment& segment) {
  const bool is_usable =
      segment.format == GST_FORMAT_TIME && segment.start < kMaxTime && segment.time < kMaxTime;
  return is_usable ? Int128{segment.start} - Int128{segment.time} : 0;
}

std::optional<Nanoseconds> RateConverter::unclipped_time_of(GstBuffer* buffer) const {
  const std::optional<Nanoseconds> time = time_of(buffer);
  if (!time || buffer->pts != segment().start || input().frame_rate() <= 0) return time;
  const Rational missing = kSecond / input().frame_rate() - Int128{buffer->duration};
  return missing > kTimestampRounding && missing < *time
             ? *time - static_cast<Nanoseconds>(missing.round())
             : *time;
}

bool RateConverter::handle_upstream_event(Owned<GstEvent> event) {
  if (event->type == GST_EVENT_SEEK && SeekEvent{event.get()}.rate < 0 && !plays_in_reverse()) {
    warn(kNoReversePlay);
    return false;
  }
  return VideoStreamElement::handle_upstream_event(std::move(event));
}

void RateConverter::stop() {
  stream_origin_.reset();
  configured_.reset();
  VideoStreamElement::stop();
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
  if (std::exchange(configured_, configured) == configured || !needs_steady_rate()) return;
  stream_origin_.reset();
  flush_frames();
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
    const Rational offset = stream_time_offset(segment());
    if (stream_origin_ && !plays_in_reverse()) clock_->count_from(*stream_origin_ + offset);
    stream_origin_ = clock_->origin() - offset;
  }
}

void RateConverter::handle_frame(Owned<GstBuffer> buffer) {
  const auto has = [&](unsigned flag) { return GST_BUFFER_FLAG_IS_SET(buffer.get(), flag); };
  const Timing timing = input_timing();
  InputFrame frame;
  if (segment().rate < 0 && !plays_in_reverse()) throw Error{kNoReversePlay};
  const std::optional<Nanoseconds> time = unclipped_time_of(buffer.get());
  if (needs_steady_rate()) check_timestamp(buffer.get(), time);
  if (accepts_soft_pulldown() && has(GST_VIDEO_BUFFER_FLAG_RFF)) {
    frame.fields = 3;
    has_soft_pulldown_ = true;
  }
  frame.field = clock_ ? clock_->place(time, frame.fields)
                       : (unclocked_fields_ += frame.fields) - frame.fields;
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
                         const std::optional<Timecode>& label, bool keeps_captions) {
  next_slot_ = slot + 1;
  Output output{std::move(picture), slot, label, keeps_captions};
  if (is_draining_) std::swap(output, delayed_);
  if (output.picture) push_output(std::move(output), CaptionAmount::share);
}

void RateConverter::drain_frames() {
  is_draining_ = true;
  drain_conversion();
  is_draining_ = false;
  if (!delayed_.picture && last_output_.picture && !captions_.is_empty()) {
    delayed_ = {std::move(last_output_.picture), next_slot_++,
                next_timecode(last_output_.label, output_timing().rate)};
  }
  if (delayed_.picture) push_output(std::exchange(delayed_, {}), CaptionAmount::all);
}

void RateConverter::push_output(Output output, CaptionAmount captions) {
  auto& [picture, slot, label, keeps_captions] = output;
  const Rational& rate = output_timing().rate;
  const auto start_of = [&](FrameNumber frame) {
    return static_cast<GstClockTime>(
        std::max<Int128>((origin() + Rational{Int128{frame} * kSecond} / rate).floor(), 0));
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

  // A timecode that is already right stays as it is, with its daily jam.
  const std::optional<RatedTimecode> own = rated_timecode_of(buffer, 0);
  const bool is_right = own && own->label == label && own->rate == rate;
  const bool was_labelled = timecode_of(buffer).has_value();
  if (!is_right) remove_metas(buffer, GST_VIDEO_TIME_CODE_META_API_TYPE);
  if (label ? !is_right && !add_timecode(buffer, *label, this->output().info()) : was_labelled) {
    warn(
        "The timecode has no valid label at {} frames/s, and is left out. Check the "
        "timecode and both rates.",
        rate_text(rate));
  }
  if (!keeps_captions) captions_.write_to(buffer, rate, captions);
  last_output_ = {!captions_.has_seen_any() ? nullptr : share(buffer), slot, label};
  finish_frame(picture);
  push_frame(std::move(picture));
}

}  // namespace itu
