#include "elements/base/generator.hpp"

#include <utility>

namespace itu {
namespace {

GstBaseSrcClass* source_class() {
  return static_cast<GstBaseSrcClass*>(g_type_class_peek(GST_TYPE_PUSH_SRC));
}

Generator& generator_of(gpointer instance) {
  return *static_cast<Generator::Instance*>(instance)->state;
}

}  // namespace

GType Generator::parent_type() {
  static const GType type =
      g_type_register_static_simple(GST_TYPE_PUSH_SRC, "GstItuGenerator", sizeof(GstPushSrcClass),
                                    class_init, sizeof(Instance), nullptr, G_TYPE_FLAG_ABSTRACT);
  return type;
}

Generator::Generator(GstElement* gst) : Element{gst} {
  gst_base_src_set_format(source(), GST_FORMAT_TIME);
}

void Generator::settings_changed() {
  new_settings_ = true;
  if (GST_PAD_MODE(source()->srcpad) == GST_PAD_MODE_NONE) {
    gst_base_src_set_live(source(), pacing().is_live);
  } else if (pacing().is_live != is_live()) {
    warn("is-live cannot change in a running pipeline. It applies from the next start.");
  }
}

Owned<GstBuffer> Generator::new_buffer() {
  GstBuffer* buffer = nullptr;
  const GstFlowReturn flow = source_class()->alloc(source(), 0, output().info().size, &buffer);
  if (flow == GST_FLOW_FLUSHING) return nullptr;
  if (flow != GST_FLOW_OK) throw Error{"Downstream's pool gives no buffer. Check its memory."};
  policy_.prepare(buffer, output().info());
  return Owned<GstBuffer>{buffer};
}

bool Generator::negotiate() {
  GstPad* pad = source()->srcpad;
  new_settings_ = false;
  adopt_settings();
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
  schedule_.set_rate(output().frame_rate());
  configure(output());
  if (!gst_base_src_set_caps(source(), output().caps())) return false;
  if (new_latency && is_live()) {
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
  return true;
}

bool Generator::answer(GstQuery* query) {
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
    // GStreamer would put a frame's own time, which is rounded down, in the frame before.
    if (from == GST_FORMAT_TIME && to == GST_FORMAT_DEFAULT && given >= 0)
      result = timeline.frame_at(given);
    gst_query_set_convert(query, from, given, to, result);
  }
  return true;
}

GstFlowReturn Generator::create(Owned<GstBuffer>& buffer) {
  if (!out_) return GST_FLOW_NOT_NEGOTIATED;
  if (new_settings_.exchange(false)) {
    if (!adopt_settings()) {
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

  // An interrupted frame is made again.
  Schedule ahead = schedule_;
  const std::optional<Slot> slot = ahead.next(reading);
  if (!slot) return GST_FLOW_EOS;
  buffer = produce(*slot);
  if (!buffer || (slot->due && !wait(clock.get(), *slot->due))) return GST_FLOW_FLUSHING;
  schedule_ = ahead;

  GST_BUFFER_PTS(buffer.get()) = slot->time;
  GST_BUFFER_DURATION(buffer.get()) = slot->duration.value_or(GST_CLOCK_TIME_NONE);
  GST_BUFFER_OFFSET(buffer.get()) = slot->number;
  GST_BUFFER_OFFSET_END(buffer.get()) = slot->number + 1;
  if (slot->gap_from) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_BUFFER_FLAG_DISCONT);
    report_gap(*slot);
  }
  ++made_;
  return GST_FLOW_OK;
}

void Generator::report_gap(const Slot& slot) {
  const Nanoseconds from = slot.gap_from.value();
  gst_pad_push_event(source()->srcpad, gst_event_new_gap(from, slot.time - from));
  if (slot.skipped == 0) return;
  skipped_ += slot.skipped;
  GstMessage* message = gst_message_new_qos(GST_OBJECT(gst()), TRUE, GST_CLOCK_TIME_NONE, from,
                                            from, slot.time - from);
  gst_message_set_qos_stats(message, GST_FORMAT_BUFFERS, made_, skipped_);
  gst_element_post_message(gst(), message);
  warn(
      "The live source fell behind the clock, and skipped to the present. Put a queue after it, or "
      "lighten the pipeline.");
}

// GstBaseSrc's own waiting would add the first buffer's running time to every timestamp.
bool Generator::wait(GstClock* clock, Nanoseconds until) {
  std::unique_lock lock{wait_mutex_};
  if (interrupted_) return false;
  waiting_ = gst_clock_new_single_shot_id(clock, until);
  lock.unlock();
  const GstClockReturn result = gst_clock_id_wait(waiting_, nullptr);
  lock.lock();
  gst_clock_id_unref(std::exchange(waiting_, nullptr));
  return result != GST_CLOCK_UNSCHEDULED;
}

void Generator::set_interrupted(bool interrupted) {
  const std::scoped_lock lock{wait_mutex_};
  interrupted_ = interrupted;
  if (interrupted && waiting_ != nullptr) gst_clock_id_unschedule(waiting_);
}

void Generator::class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete &generator_of(object);
    G_OBJECT_CLASS(source_class())->finalize(object);
  };
  install_negotiation(GST_BASE_SRC_CLASS(klass));
  install_streaming(GST_BASE_SRC_CLASS(klass));
  GST_PUSH_SRC_CLASS(klass)->create = [](GstPushSrc* base, GstBuffer** result) {
    Owned<GstBuffer> buffer;
    GstFlowReturn flow = GST_FLOW_ERROR;
    generator_of(base).guarded([&] { flow = generator_of(base).create(buffer); });
    if (flow == GST_FLOW_OK) *result = buffer.release();
    return flow;
  };
}

void Generator::install_negotiation(GstBaseSrcClass* klass) {
  klass->get_caps = [](GstBaseSrc* base, GstCaps* filter) {
    Owned<GstCaps> caps{gst_caps_new_empty()};
    generator_of(base).guarded([&] { caps = generator_of(base).offered_caps(); });
    return filter != nullptr ? gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST)
                             : caps.release();
  };
  klass->negotiate = [](GstBaseSrc* base) -> gboolean {
    bool agreed = false;
    generator_of(base).guarded([&] { agreed = generator_of(base).negotiate(); });
    return agreed;
  };
  klass->decide_allocation = [](GstBaseSrc* base, GstQuery* query) -> gboolean {
    Generator& self = generator_of(base);
    return self.guarded([&] { self.policy_.choose_pool(query, self.output().info()); }) &&
           source_class()->decide_allocation(base, query);
  };
  klass->query = [](GstBaseSrc* base, GstQuery* query) -> gboolean {
    bool answered = false;
    generator_of(base).guarded([&] { answered = generator_of(base).answer(query); });
    return answered || source_class()->query(base, query);
  };
}

void Generator::install_streaming(GstBaseSrcClass* klass) {
  klass->is_seekable = [](GstBaseSrc* base) -> gboolean {
    return !(generator_of(base).is_live() && generator_of(base).pacing().align_to_clock);
  };
  klass->event = [](GstBaseSrc* base, GstEvent* event) {
    if (GST_EVENT_TYPE(event) == GST_EVENT_LATENCY) {
      GstClockTime latency = 0;
      gst_event_parse_latency(event, &latency);
      generator_of(base).latency_ =
          static_cast<Nanoseconds>(std::min<guint64>(latency, INT64_MAX / 2));
    }
    return source_class()->event(base, event);
  };
  klass->do_seek = [](GstBaseSrc* base, GstSegment* segment) -> gboolean {
    // Backwards from an end that is not given: there is none.
    if (!GST_CLOCK_TIME_IS_VALID(segment->position)) return FALSE;
    segment->time = segment->start;
    generator_of(base).schedule_.seek(*segment);
    return TRUE;
  };
  klass->unlock = [](GstBaseSrc* base) -> gboolean {
    generator_of(base).set_interrupted(true);
    return TRUE;
  };
  klass->unlock_stop = [](GstBaseSrc* base) -> gboolean {
    generator_of(base).set_interrupted(false);
    return TRUE;
  };
  klass->start = [](GstBaseSrc* base) -> gboolean {
    Generator& self = generator_of(base);
    GstSegment whole;
    gst_segment_init(&whole, GST_FORMAT_TIME);
    self.schedule_.seek(whole);
    self.made_ = self.skipped_ = 0;
    self.set_interrupted(false);
    return TRUE;
  };
  klass->stop = [](GstBaseSrc* base) -> gboolean {
    Generator& self = generator_of(base);
    self.out_.reset();
    self.policy_ = {};
    self.latency_ = 0;
    gst_base_src_set_live(base, self.pacing().is_live);
    self.clear_posted_messages();
    return self.guarded([&] { self.stop(); });
  };
}

}  // namespace itu
