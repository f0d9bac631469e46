#include "elements/base/stream_element.hpp"

#include <utility>

#include "elements/caps/video_caps.hpp"

namespace itu {
namespace {

GstPad* new_pad(GstElement* element, const char* name) {
  return gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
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
  const GstPadChainFunction on_buffer = [](GstPad* /*pad*/, GstObject* self, GstBuffer* buffer) {
    return Instance::of(self).chain(Owned<GstBuffer>{buffer});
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
  takes_strides_.reset();
  pending_events_.clear();
  pool_.clear();
  clear_posted_messages();
}

bool StreamElement::reconfigure(Owned<GstCaps> caps) {
  if (is_configured_) guarded([&] { drain(); });
  has_new_settings_ = false;
  in_ = std::move(caps);
  return is_configured_ = guarded([&] { configure(in_.get()); });
}

GstFlowReturn StreamElement::chain(Owned<GstBuffer> buffer) {
  flow_ = GST_FLOW_OK;
  bool needs_configure = !is_configured_ || has_new_settings_;
  if (gst_pad_check_reconfigure(source_)) {
    takes_strides_.reset();
    const Owned<GstCaps> current{gst_pad_get_current_caps(source_)};
    needs_configure = needs_configure ||
                      (current && !gst_caps_can_intersect(current.get(), downstream_caps().get()));
  }
  if (needs_configure && !reconfigure(std::move(in_))) return GST_FLOW_NOT_NEGOTIATED;
  if (!guarded([&] { handle_buffer(std::move(buffer)); })) return GST_FLOW_ERROR;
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
  if (is_configured_ && (is_new_segment || ends || type == GST_EVENT_GAP)) {
    guarded([&] { drain(); });
  }
  if (is_new_segment || type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP) flush();
  segment_ = segment;
  return forward_event(std::move(event));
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
    takes_strides_.reset();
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

bool StreamElement::downstream_takes_strides() {
  const Owned<GstCaps> caps{gst_pad_get_current_caps(source_)};
  if (!takes_strides_ && caps) {
    const Owned<GstQuery> query{gst_query_new_allocation(caps.get(), FALSE)};
    takes_strides_ = gst_pad_peer_query(source_, query.get()) &&
                     gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr);
  }
  return takes_strides_.value_or(false);
}

void StreamElement::set_latency(Nanoseconds latency, int held_buffers) {
  held_buffers_ = held_buffers;
  if (latency_.exchange(latency) != latency) {
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
}

void StreamElement::push(Owned<GstBuffer> buffer) {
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
  if (type == GST_QUERY_LATENCY && pad == source_) {
    gboolean is_live = FALSE;
    GstClockTime least = 0;
    GstClockTime most = 0;
    gst_query_parse_latency(query, &is_live, &least, &most);
    const GstClockTime latency = latency_;
    gst_query_set_latency(query, is_live, least + latency,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + latency : most);
  }
  return true;
}

}  // namespace itu
