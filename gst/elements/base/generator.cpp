#include "elements/base/generator.hpp"

#include <utility>

namespace itu {

GType Generator::parent_type() { return Instance::register_type<class_init>("GstItuGenerator"); }

Generator::Generator(GstElement* gst) : Element{gst} {
  gst_base_src_set_format(source(), GST_FORMAT_TIME);
}

void Generator::settings_changed() {
  has_new_settings_ = true;
  if (GST_PAD_MODE(source()->srcpad) == GST_PAD_MODE_NONE) {
    gst_base_src_set_live(source(), pacing().is_live);
  } else if (pacing().is_live != is_live()) {
    warn("is-live cannot change in a running pipeline. It applies from the next start.");
  }
}

Owned<GstBuffer> Generator::new_buffer() {
  GstBuffer* buffer = nullptr;
  const GstFlowReturn flow =
      Instance::parent_class()->alloc(source(), 0, output().info().size, &buffer);
  if (flow == GST_FLOW_FLUSHING) return nullptr;
  if (flow != GST_FLOW_OK) throw Error{"Downstream's pool gives no buffer. Check its memory."};
  allocation_.prepare(buffer, output().info());
  return Owned<GstBuffer>{buffer};
}

bool Generator::negotiate() {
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
  VideoCaps chosen{choose_output(both.get()).get()};
  const bool new_latency = out_ && out_->frame_rate() != chosen.frame_rate();
  out_ = std::move(chosen);
  scheduler_.set_rate(output().frame_rate());
  configure(output());
  if (!gst_base_src_set_caps(source(), output().caps())) return false;
  if (new_latency && is_live()) {
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
  return true;
}

bool Generator::handle_query(GstQuery* query) {
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (type != GST_QUERY_LATENCY && type != GST_QUERY_DURATION && type != GST_QUERY_CONVERT)
    return false;
  const Owned<GstCaps> caps{gst_pad_get_current_caps(source()->srcpad)};
  GstVideoInfo info;
  if (!caps || !gst_video_info_from_caps(&info, caps.get()) || info.fps_n == 0) return false;
  const Timeline timeline{{info.fps_n, info.fps_d}};
  GstFormat from = GST_FORMAT_DEFAULT;
  GstFormat to = GST_FORMAT_TIME;
  gint64 given = 0;
  gint64 result = 0;
  if (type == GST_QUERY_LATENCY) {
    gst_query_set_latency(query, is_live(), timeline.time_of(1), GST_CLOCK_TIME_NONE);
  } else if (type == GST_QUERY_DURATION) {
    gint frames = -1;
    g_object_get(gst(), "num-buffers", &frames, nullptr);
    gst_query_parse_duration(query, &to, nullptr);
    if (frames < 0 || !gst_video_info_convert(&info, from, frames, to, &result)) return false;
    gst_query_set_duration(query, to, result);
  } else {
    gst_query_parse_convert(query, &from, &given, &to, nullptr);
    if (!gst_video_info_convert(&info, from, given, to, &result)) return false;
    // A frame's timestamp is rounded down, so GStreamer would convert it to the frame before.
    if (from == GST_FORMAT_TIME && to == GST_FORMAT_DEFAULT && given >= 0)
      result = timeline.frame_at(given);
    gst_query_set_convert(query, from, given, to, result);
  }
  return true;
}

GstFlowReturn Generator::create(Owned<GstBuffer>& buffer) {
  if (!out_) return GST_FLOW_NOT_NEGOTIATED;
  if (has_new_settings_.exchange(false)) {
    if (!load_settings()) {
      configure(output());
    } else if (!gst_base_src_negotiate(source())) {
      return GST_PAD_IS_FLUSHING(source()->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
    }
  }
  const Pacing pace = pacing();
  const Owned<GstClock> clock{is_live() ? gst_element_get_clock(gst()) : nullptr};
  std::optional<ClockReading> reading;
  if (clock) {
    reading = {static_cast<Nanoseconds>(gst_clock_get_time(clock.get())),
               static_cast<Nanoseconds>(gst_element_get_base_time(gst())), latency_,
               pace.align_to_clock};
  } else if (pace.align_to_clock) {
    warn("align-to-clock does nothing without is-live=true and a pipeline clock.");
  }

  // The scheduler advances on a copy, so that an interrupted frame is made again.
  FrameScheduler advanced = scheduler_;
  const std::optional<ScheduledFrame> frame = advanced.next(reading);
  if (!frame) return GST_FLOW_EOS;
  buffer = make_frame(*frame);
  if (!buffer || (frame->due && !wait_for_clock(clock.get(), *frame->due)))
    return GST_FLOW_FLUSHING;
  scheduler_ = advanced;

  GST_BUFFER_PTS(buffer.get()) = frame->time;
  GST_BUFFER_DURATION(buffer.get()) = frame->duration.value_or(GST_CLOCK_TIME_NONE);
  GST_BUFFER_OFFSET(buffer.get()) = frame->number;
  GST_BUFFER_OFFSET_END(buffer.get()) = frame->number + 1;
  if (frame->gap_from) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    report_gap(*frame);
  }
  ++frames_made_;
  return GST_FLOW_OK;
}

void Generator::report_gap(const ScheduledFrame& frame) {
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
bool Generator::wait_for_clock(GstClock* clock, Nanoseconds until) {
  std::unique_lock lock{wait_mutex_};
  if (interrupted_) return false;
  clock_id_ = gst_clock_new_single_shot_id(clock, until);
  lock.unlock();
  const GstClockReturn result = gst_clock_id_wait(clock_id_, nullptr);
  lock.lock();
  gst_clock_id_unref(std::exchange(clock_id_, nullptr));
  return result != GST_CLOCK_UNSCHEDULED;
}

void Generator::set_interrupted(bool interrupted) {
  const std::scoped_lock lock{wait_mutex_};
  interrupted_ = interrupted;
  if (interrupted && clock_id_ != nullptr) gst_clock_id_unschedule(clock_id_);
}

void Generator::install_negotiation(GstBaseSrcClass* klass) {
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
    Generator& self = Instance::of(base);
    return self.guarded([&] { self.allocation_.choose_pool(query, self.output().info()); }) &&
           Instance::parent_class()->decide_allocation(base, query);
  };
  klass->query = [](GstBaseSrc* base, GstQuery* query) -> gboolean {
    Generator& self = Instance::of(base);
    return self.guarded_or(false, [&] { return self.handle_query(query); }) ||
           Instance::parent_class()->query(base, query);
  };
}

void Generator::class_init(GstBaseSrcClass* klass) {
  install_negotiation(klass);
  GST_PUSH_SRC_CLASS(klass)->create = [](GstPushSrc* base, GstBuffer** result) {
    Generator& self = Instance::of(base);
    Owned<GstBuffer> buffer;
    const GstFlowReturn flow = self.guarded_or(GST_FLOW_ERROR, [&] { return self.create(buffer); });
    if (flow == GST_FLOW_OK) *result = buffer.release();
    return flow;
  };
  klass->is_seekable = [](GstBaseSrc* base) -> gboolean {
    return !(Instance::of(base).is_live() && Instance::of(base).pacing().align_to_clock);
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
    Generator& self = Instance::of(base);
    GstSegment whole;
    gst_segment_init(&whole, GST_FORMAT_TIME);
    self.scheduler_.seek(whole);
    self.frames_made_ = self.frames_skipped_ = 0;
    self.set_interrupted(false);
    return TRUE;
  };
  klass->stop = [](GstBaseSrc* base) -> gboolean {
    Generator& self = Instance::of(base);
    self.out_.reset();
    self.allocation_ = {};
    self.latency_ = 0;
    gst_base_src_set_live(base, self.pacing().is_live);
    self.clear_posted_messages();
    return self.guarded([&] { self.stop(); });
  };
}

}  // namespace itu
