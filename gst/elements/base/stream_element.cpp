#include "elements/base/stream_element.hpp"

#include <numeric>
#include <utility>

#include "elements/caps/video_caps.hpp"
#include "engine/cadence/field_clock.hpp"

namespace itu {
namespace {

GstPad* new_pad(GstElement* element, const char* name) {
  return gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
}

// A buffer without a duration counts as very short. One without a timestamp has no end.
GstClockTime end_of(const GstBuffer& buffer) {
  if (buffer.pts > kMaxTime) return GST_CLOCK_TIME_NONE;
  return buffer.pts + (buffer.duration < kMaxTime ? buffer.duration : 1);
}

}  // namespace

GType StreamElement::parent_type() {
  return Instance::register_type<class_init>("GstItuStreamElement");
}

void StreamElement::class_init(GstElementClass* klass) {
  klass->change_state = [](GstElement* element, GstStateChange change) {
    const GstStateChangeReturn result = Instance::parent_class()->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) Instance::of(element).reset();
    return result;
  };
}

StreamElement::StreamElement(GstElement* gst)
    : Element{gst}, sink_{new_pad(gst, "sink")}, source_{new_pad(gst, "src")} {
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  const GstPadChainFunction on_buffer = [](GstPad* pad, GstObject* self, GstBuffer* buffer) {
    return unless_flushing(pad, Instance::of(self).chain(Owned<GstBuffer>{buffer}));
  };
  const GstPadEventFunction on_event = [](GstPad* pad, GstObject* self, GstEvent* given) {
    Owned<GstEvent> event{given};
    StreamElement& element = Instance::of(self);
    return element.guarded_or<gboolean>(FALSE, [&] {
      return pad == element.sink_ ? element.handle_downstream_event(std::move(event))
                                  : element.handle_upstream_event(std::move(event));
    });
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* self, GstQuery* query) {
    StreamElement& element = Instance::of(self);
    return element.guarded_or<gboolean>(FALSE, [&] { return element.handle_query(pad, query); });
  };
  gst_pad_set_chain_function(sink_, on_buffer);
  for (GstPad* pad : {sink_, source_}) {
    gst_pad_set_event_function(pad, on_event);
    gst_pad_set_query_function(pad, on_query);
    gst_element_add_pad(gst, pad);
  }
  on_rejected_caps(sink_, [this](GstCaps* caps) { guarded([&] { configure(caps); }); });
}

void StreamElement::reset() {
  guarded([&] {
    flush();
    stop();
  });
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  in_.reset();
  is_configured_ = has_output_ = false;
  strides_.forget();
  pending_events_.clear();
  held_events_.clear();
  input_end_ = output_end_ = 0;
  pool_.clear();
  clear_posted_messages();
}

void StreamElement::drain_for(GstEventType cause) {
  drain_cause_ = cause;
  if (is_configured_) guarded([&] { drain(); });
  drain_cause_ = GST_EVENT_CAPS;
  forward_held_events(GST_CLOCK_TIME_NONE);
  input_end_ = output_end_ = 0;
}

void StreamElement::forward_held_events(GstClockTime until) {
  for (; !held_events_.empty() && held_events_.front().time <= until; held_events_.pop_front())
    forward_event(std::move(held_events_.front().event));
}

bool StreamElement::reconfigure(Owned<GstCaps> caps) {
  drain_for(GST_EVENT_CAPS);
  has_new_settings_ = false;
  in_ = std::move(caps);
  return is_configured_ = guarded([&] { configure(in_.get()); });
}

GstFlowReturn StreamElement::chain(Owned<GstBuffer> buffer) {
  flow_ = GST_FLOW_OK;
  bool needs_configure = !is_configured_ || has_new_settings_;
  if (gst_pad_check_reconfigure(source_)) {
    strides_.forget();
    const Owned<GstCaps> current{gst_pad_get_current_caps(source_)};
    needs_configure = needs_configure ||
                      (current && !gst_caps_can_intersect(current.get(), downstream_caps().get()));
  }
  if (needs_configure && !reconfigure(std::move(in_))) return GST_FLOW_NOT_NEGOTIATED;
  const bool is_handled = guarded([&] {
    if (const GstClockTime end = end_of(*buffer); end < kMaxTime)
      input_end_ = output_time_of(static_cast<Nanoseconds>(end));
    handle_buffer(std::move(buffer));
  });
  if (!is_handled) return GST_FLOW_ERROR;
  clear_last_error();
  return flow_;
}

bool StreamElement::handle_downstream_event(Owned<GstEvent> event) {
  const GstEventType type = event->type;
  if (!is_serialized(event.get())) return gst_pad_push_event(source_, event.release());
  flow_ = GST_FLOW_OK;
  if (GstCaps* caps = caps_of(event.get())) {
    return (is_configured_ && in_ && gst_caps_is_equal(caps, in_.get())) ||
           reconfigure(Owned<GstCaps>{gst_caps_ref(caps)});
  }
  GstSegment segment = segment_;
  if (type == GST_EVENT_SEGMENT) gst_event_copy_segment(event.get(), &segment);
  const bool is_new_segment = !gst_segment_is_equal(&segment, &segment_);
  const bool ends = type == GST_EVENT_EOS || type == GST_EVENT_SEGMENT_DONE ||
                    type == GST_EVENT_STREAM_GROUP_DONE;
  if (is_new_segment || ends || type == GST_EVENT_GAP || type == GST_EVENT_STREAM_START) {
    drain_for(type);
  } else if (type == GST_EVENT_FLUSH_STOP) {
    return handle_flush_stop(std::move(event));
  } else if (!held_events_.empty() ||
             (latency_ > 0 && input_end_ > output_end_ + kTimestampRounding)) {
    held_events_.push_back({input_end_, std::move(event)});
    return true;
  }
  if (is_new_segment || type == GST_EVENT_EOS) flush();
  segment_ = segment;
  return forward_event(std::move(event));
}

// A flush discards the held events too, except the sticky ones, which describe the stream.
bool StreamElement::handle_flush_stop(Owned<GstEvent> event) {
  flush();
  const bool is_forwarded = forward_event(std::move(event));
  std::erase_if(held_events_, [](const HeldEvent& held) {
    return (gst_event_type_get_flags(held.event->type) & GST_EVENT_TYPE_STICKY) == 0 ||
           held.event->type == GST_EVENT_SEGMENT;
  });
  forward_held_events(GST_CLOCK_TIME_NONE);
  input_end_ = output_end_ = 0;
  return is_forwarded;
}

bool StreamElement::forward_event(Owned<GstEvent> event) {
  const GstEventType type = event->type;
  const auto drop_pending = [&](GstEventType kind) {
    std::erase_if(pending_events_,
                  [kind](const Owned<GstEvent>& other) { return other->type == kind; });
  };
  if (type == GST_EVENT_FLUSH_STOP) {
    drop_pending(GST_EVENT_SEGMENT);
    drop_pending(GST_EVENT_GAP);
  } else if (type == GST_EVENT_EOS) {
    pending_events_.clear();
  } else if (!has_output_ && type != GST_EVENT_STREAM_START) {
    if (type == GST_EVENT_GAP || type == GST_EVENT_SEGMENT) drop_pending(type);
    pending_events_.push_back(std::move(event));
    return true;
  }
  if (Owned<GstEvent> replacement = rewrite_event(event.get())) {
    gst_event_set_seqnum(replacement.get(), gst_event_get_seqnum(event.get()));
    event = std::move(replacement);
  }
  return gst_pad_push_event(source_, event.release()) != FALSE;
}

bool StreamElement::handle_upstream_event(Owned<GstEvent> event) {
  return gst_pad_push_event(sink_, event.release()) != FALSE;
}

Owned<GstCaps> StreamElement::downstream_caps() const {
  return Owned<GstCaps>{gst_pad_peer_query_caps(source_, nullptr)};
}

Owned<GstCaps> StreamElement::intersect_with_downstream(GstCaps* ours, std::string_view what,
                                                        std::string_view advice) const {
  const Owned<GstCaps> wanted = downstream_caps();
  Owned<GstCaps> both{gst_caps_intersect_full(ours, wanted.get(), GST_CAPS_INTERSECT_FIRST)};
  if (!gst_caps_is_empty(both.get())) return both;
  throw Error{"Downstream does not take {}{}. {}", what, describe_caps_conflict(ours, wanted.get()),
              advice};
}

void StreamElement::set_output_caps(GstCaps* caps) {
  if (const Owned<GstCaps> current{gst_pad_get_current_caps(source_)};
      !current || !gst_caps_is_equal(current.get(), caps)) {
    strides_.forget();
    if (!gst_pad_peer_query_accept_caps(source_, caps) && !GST_PAD_IS_FLUSHING(source_)) {
      throw Error{
          "Downstream does not take '{}'{}. Change the caps after this element. A muxer may also "
          "refuse caps that change in mid-stream.",
          take_string(gst_caps_to_string(caps)),
          describe_caps_conflict(caps, downstream_caps().get())};
    }
    // The event is stored first, because a flushing pad would lose an event that is only pushed.
    const Owned<GstEvent> event{gst_event_new_caps(caps)};
    gst_pad_store_sticky_event(source_, event.get());
    gst_pad_push_event(source_, gst_event_ref(event.get()));
  }
  has_output_ = true;
  for (Owned<GstEvent>& event : std::exchange(pending_events_, {})) forward_event(std::move(event));
}

void StreamElement::set_latency(Nanoseconds latency, int held_buffers) {
  held_buffers_ = held_buffers;
  if (latency_.exchange(latency) != latency) {
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
}

void StreamElement::push(Owned<GstBuffer> buffer) {
  // An event goes before the first frame that lies mostly after it.
  output_end_ = end_of(*buffer);
  forward_held_events(output_end_ > kMaxTime ? output_end_
                                             : std::midpoint(buffer->pts, output_end_));
  if (output_end_ > kMaxTime) output_end_ = input_end_;
  if (is_flowing()) flow_ = gst_pad_push(source_, buffer.release());
}

void StreamElement::handle_caps_query(GstPad* pad, GstQuery* query) {
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  const auto within = [](const Owned<GstCaps>& caps, GstCaps* bounds) {
    return Owned<GstCaps>{gst_caps_intersect_full(caps.get(), bounds, GST_CAPS_INTERSECT_FIRST)};
  };
  GstPad* other = pad == sink_ ? source_ : sink_;
  const Owned<GstCaps> theirs = within(Owned<GstCaps>{gst_pad_peer_query_caps(other, nullptr)},
                                       Owned<GstCaps>{gst_pad_get_pad_template_caps(other)}.get());
  const Owned<GstCaps> possible{gst_pad_get_pad_template_caps(pad)};
  Owned<GstCaps> ours =
      within(transform_caps(GST_PAD_DIRECTION(other), theirs.get()), possible.get());
  if (pad == sink_ && (filter == nullptr || !gst_caps_can_intersect(ours.get(), filter))) {
    ours.reset(gst_caps_merge(ours.release(),
                              within(fallback_input_caps(theirs.get()), possible.get()).release()));
  }
  if (filter != nullptr) ours = within(Owned<GstCaps>{gst_caps_ref(filter)}, ours.get());
  gst_query_set_caps_result(query, ours.get());
}

bool StreamElement::handle_query(GstPad* pad, GstQuery* query) {
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (type == GST_QUERY_CAPS) {
    handle_caps_query(pad, query);
    return true;
  }
  if (type == GST_QUERY_ACCEPT_CAPS) return accept_by_template(pad, query);
  if (type == GST_QUERY_ALLOCATION) {
    answer_allocation_query(query, held_buffers_);
    if (forwards_input_buffers() && !downstream_takes_strides())
      remove_allocation_meta(query, GST_VIDEO_META_API_TYPE);
    return true;
  }
  if (!gst_pad_query_default(pad, GST_OBJECT(gst()), query)) return false;
  if (type == GST_QUERY_LATENCY && pad == source_) add_latency(query, latency_);
  return true;
}

}  // namespace itu
