#include "elements/base/timed_source.hpp"

#include <utility>

#include "elements/caps/fields.hpp"

namespace itu {

GType TimedSource::parent_type() { return Instance::register_type<class_init>("GstItuGenerator"); }

TimedSource::TimedSource(GstElement* gst) : Element{gst} {
  gst_base_src_set_format(source(), GST_FORMAT_TIME);
}

void TimedSource::settings_changed() {
  has_new_settings_ = true;
  if (GST_PAD_MODE(source()->srcpad) == GST_PAD_MODE_NONE) {
    gst_base_src_set_live(source(), pacing().is_live);
  } else if (pacing().is_live != is_live()) {
    warn("is-live cannot change in a running pipeline. It applies from the next start.");
  }
}

bool TimedSource::negotiate() {
  GstPad* pad = source()->srcpad;
  has_new_settings_ = false;
  load_settings();
  const Owned<GstCaps> ours = offered_caps();
  const Owned<GstCaps> theirs{gst_pad_peer_query_caps(pad, ours.get())};
  const Owned<GstCaps> both{
      gst_caps_intersect_full(theirs.get(), ours.get(), GST_CAPS_INTERSECT_FIRST)};
  if (gst_caps_is_empty(both.get())) {
    if (GST_PAD_IS_FLUSHING(pad)) return false;
    const Owned<GstCaps> wanted{gst_pad_peer_query_caps(pad, nullptr)};
    throw Error{
        "Downstream takes nothing that this source makes{}. Change the system property, or the "
        "caps after this element.",
        describe_caps_conflict(ours.get(), wanted.get())};
  }
  const std::optional<Rational> old_rate = rate_.get();
  if (!gst_base_src_set_caps(source(), negotiate_output(both.get()).get())) return false;
  if (old_rate && old_rate != rate_.get() && is_live()) {
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
  return true;
}

void TimedSource::set_frame_rate(const Rational& rate) {
  rate_.set(rate);
  scheduler_.set_rate(rate);
}

void TimedSource::restart_at_present() {
  gst_element_send_event(gst(), gst_event_new_flush_start());
  GST_PAD_STREAM_LOCK(source()->srcpad);
  rewind();
  GST_PAD_STREAM_UNLOCK(source()->srcpad);
  gst_element_send_event(gst(), gst_event_new_flush_stop(FALSE));
}

void TimedSource::rewind() {
  GstSegment whole;
  gst_segment_init(&whole, GST_FORMAT_TIME);
  scheduler_.seek(whole);
  pushed_at_.reset();
}

bool TimedSource::handle_query(GstQuery* query) {
  const Timeline timeline{rate_.get().value_or(0)};
  if (timeline.rate == 0) return false;
  if (query->type == GST_QUERY_LATENCY) {
    gst_query_set_latency(query, is_live(), timeline.time_of(1), GST_CLOCK_TIME_NONE);
    return true;
  }
  if (query->type != GST_QUERY_DURATION) return false;
  gint frames = -1;
  GstFormat format = GST_FORMAT_TIME;
  gint64 result = 0;
  g_object_get(gst(), "num-buffers", &frames, nullptr);
  gst_query_parse_duration(query, &format, nullptr);
  if (frames < 0 || !gst_pad_query_convert(source()->srcpad, GST_FORMAT_TIME,
                                           timeline.time_of(frames), format, &result))
    return false;
  gst_query_set_duration(query, format, result);
  return true;
}

std::optional<ClockReading> TimedSource::read_clock(GstClock* clock,
                                                    std::optional<Nanoseconds> delay) {
  const bool aligned = pacing().align_to_clock;
  if (clock == nullptr) {
    if (aligned) warn("align-to-clock does nothing without is-live=true and a pipeline clock.");
    return std::nullopt;
  }
  const auto now = static_cast<Nanoseconds>(gst_clock_get_time(clock));
  ClockReading reading{now - delay.value_or(0),
                       static_cast<Nanoseconds>(gst_element_get_base_time(gst())), latency_,
                       aligned};
  if (delay) {
    // Every tick gets its frame, however late, unless downstream has blocked or cannot keep up.
    constexpr Nanoseconds kLongestPush = kSecond;
    constexpr Nanoseconds kLongestCatchUp = 10 * kSecond;
    const bool was_flowing = pushed_at_ && now - *pushed_at_ < latency_ + kLongestPush;
    reading.latency += was_flowing ? kLongestCatchUp : kLongestPush;
  }
  return reading;
}

GstFlowReturn TimedSource::create(Owned<GstBuffer>& buffer) {
  if (!rate_.get()) return GST_FLOW_NOT_NEGOTIATED;
  const Owned<GstClock> clock{is_live() ? gst_element_get_clock(gst()) : nullptr};
  FrameScheduler advanced;
  std::optional<ScheduledFrame> frame;
  std::optional<Nanoseconds> delay;
  do {
    if (has_new_settings_.exchange(false)) {
      if (!load_settings()) {
        apply_settings();
      } else if (!gst_base_src_negotiate(source())) {
        return GST_PAD_IS_FLUSHING(source()->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
      }
    }
    delay = input_delay();
    if (delay && !clock) throw Error{"This element needs a clock. Let the pipeline choose one."};
    // The scheduler advances on a copy, so that an interrupted frame is made again.
    advanced = scheduler_;
    frame = advanced.next(read_clock(clock.get(), delay));
    if (!frame || has_ended()) return GST_FLOW_EOS;
    if (delay && frame->lead > 0 && !wait_for_clock(clock.get(), frame->due.value() + *delay))
      return GST_FLOW_FLUSHING;
  } while (delay && has_new_settings_);
  if (has_ended()) return GST_FLOW_EOS;
  buffer = make_frame(*frame);
  if (!buffer || (!delay && frame->due && !wait_for_clock(clock.get(), *frame->due)))
    return GST_FLOW_FLUSHING;
  scheduler_ = advanced;
  if (delay) pushed_at_ = static_cast<Nanoseconds>(gst_clock_get_time(clock.get()));

  if (!GST_BUFFER_PTS_IS_VALID(buffer.get())) {
    GST_BUFFER_PTS(buffer.get()) = frame->time;
    GST_BUFFER_DURATION(buffer.get()) = frame->duration.value_or(GST_CLOCK_TIME_NONE);
    GST_BUFFER_OFFSET(buffer.get()) = frame->number;
    GST_BUFFER_OFFSET_END(buffer.get()) = frame->number + 1;
  }
  if (frame->gap_from) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    report_gap(*frame);
  }
  ++frames_made_;
  return GST_FLOW_OK;
}

void TimedSource::report_gap(const ScheduledFrame& frame) {
  const Nanoseconds from = frame.gap_from.value();
  gst_pad_push_event(source()->srcpad, gst_event_new_gap(from, frame.time - from));
  if (frame.skipped == 0) return;
  frames_skipped_ += frame.skipped;
  GstMessage* message = gst_message_new_qos(GST_OBJECT(gst()), TRUE, GST_CLOCK_TIME_NONE, from,
                                            from, frame.time - from);
  gst_message_set_qos_stats(message, GST_FORMAT_BUFFERS, frames_made_, frames_skipped_);
  post_bounded(Owned<GstMessage>{message});
  warn(
      "The live source fell behind the clock, and skipped to the present. Put a queue after it, or "
      "lighten the pipeline.");
}

// GstBaseSrc's own waiting would add the first buffer's running time to every timestamp.
bool TimedSource::wait_for_clock(GstClock* clock, Nanoseconds until) {
  std::unique_lock lock{wait_mutex_};
  if (interrupted_) return false;
  clock_id_ = gst_clock_new_single_shot_id(clock, until);
  lock.unlock();
  const GstClockReturn result = gst_clock_id_wait(clock_id_, nullptr);
  lock.lock();
  gst_clock_id_unref(std::exchange(clock_id_, nullptr));
  return result != GST_CLOCK_UNSCHEDULED;
}

void TimedSource::set_interrupted(bool interrupted) {
  const std::scoped_lock lock{wait_mutex_};
  interrupted_ = interrupted;
  if (interrupted && clock_id_ != nullptr) gst_clock_id_unschedule(clock_id_);
}

void TimedSource::install_negotiation(GstBaseSrcClass* klass) {
  klass->get_caps = [](GstBaseSrc* base, GstCaps* filter) {
    Owned<GstCaps> caps{gst_caps_new_empty()};
    Instance::of(base).guarded([&] { caps = Instance::of(base).offered_caps(); });
    return filter != nullptr ? gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST)
                             : caps.release();
  };
  klass->negotiate = [](GstBaseSrc* base) -> gboolean {
    return Instance::of(base).guarded_or(false, [&] { return Instance::of(base).negotiate(); });
  };
  klass->decide_allocation = [](GstBaseSrc* base, GstQuery* query) -> gboolean {
    TimedSource& self = Instance::of(base);
    return self.guarded([&] { self.choose_allocation(query); }) &&
           Instance::parent_class()->decide_allocation(base, query);
  };
  klass->query = [](GstBaseSrc* base, GstQuery* query) -> gboolean {
    TimedSource& self = Instance::of(base);
    return self.guarded_or(false, [&] { return self.handle_query(query); }) ||
           Instance::parent_class()->query(base, query);
  };
}

void TimedSource::class_init(GstBaseSrcClass* klass) {
  install_negotiation(klass);
  GST_PUSH_SRC_CLASS(klass)->create = [](GstPushSrc* base, GstBuffer** result) {
    TimedSource& self = Instance::of(base);
    Owned<GstBuffer> buffer;
    const GstFlowReturn flow = self.guarded_or(GST_FLOW_ERROR, [&] { return self.create(buffer); });
    if (flow == GST_FLOW_OK) *result = buffer.release();
    return flow;
  };
  klass->is_seekable = [](GstBaseSrc* base) -> gboolean {
    return Instance::of(base).is_seekable();
  };
  klass->event = [](GstBaseSrc* base, GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_LATENCY) {
      GstClockTime latency = 0;
      gst_event_parse_latency(event, &latency);
      Instance::of(base).latency_ = static_cast<Nanoseconds>(std::min(latency, kMaxTime));
    }
    return Instance::parent_class()->event(base, event);
  };
  klass->do_seek = [](GstBaseSrc* base, GstSegment* segment) -> gboolean {
    // A reverse seek needs a stop position, because the stream itself has no end.
    if (!GST_CLOCK_TIME_IS_VALID(segment->position)) return FALSE;
    segment->time = segment->start;
    Instance::of(base).scheduler_.seek(*segment);
    return TRUE;
  };
  klass->unlock = [](GstBaseSrc* base) -> gboolean {
    Instance::of(base).set_interrupted(true);
    return TRUE;
  };
  klass->unlock_stop = [](GstBaseSrc* base) -> gboolean {
    Instance::of(base).set_interrupted(false);
    return TRUE;
  };
  klass->start = [](GstBaseSrc* base) -> gboolean {
    TimedSource& self = Instance::of(base);
    self.rewind();
    self.frames_made_ = self.frames_skipped_ = 0;
    self.set_interrupted(false);
    return self.guarded([&] { self.start(); });
  };
  GST_ELEMENT_CLASS(klass)->send_event = [](GstElement* element, GstEvent* event) {
    if (event->type == GST_EVENT_EOS) Instance::of(element).on_ending();
    return GST_ELEMENT_CLASS(Instance::parent_class())->send_event(element, event);
  };
  GST_ELEMENT_CLASS(klass)->change_state = [](GstElement* element, GstStateChange change) {
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) Instance::of(element).on_ending();
    return GST_ELEMENT_CLASS(Instance::parent_class())->change_state(element, change);
  };
  klass->stop = [](GstBaseSrc* base) -> gboolean {
    TimedSource& self = Instance::of(base);
    self.rate_.set({});
    self.latency_ = 0;
    gst_base_src_set_live(base, self.pacing().is_live);
    self.clear_posted_messages();
    return self.guarded([&] { self.stop(); });
  };
}

}  // namespace itu
