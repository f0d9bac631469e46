#include "elements/base/stream_element.hpp"

#include <utility>

#include "elements/caps/video_caps.hpp"

namespace itu {
namespace {

StreamElement& relay_of(gpointer instance) {
  return *static_cast<StreamElement::Instance*>(instance)->state;
}

GstElementClass* plain_element_class() {
  return static_cast<GstElementClass*>(g_type_class_peek(GST_TYPE_ELEMENT));
}

GstPad* new_pad(GstElement* element, const char* name) {
  return gst_pad_new_from_template(gst_element_get_pad_template(element, name), name);
}

}  // namespace

GType StreamElement::parent_type() {
  static const GType type =
      g_type_register_static_simple(GST_TYPE_ELEMENT, "GstItuRelay", sizeof(GstElementClass),
                                    class_init, sizeof(Instance), nullptr, G_TYPE_FLAG_ABSTRACT);
  return type;
}

void StreamElement::class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete &relay_of(object);
    G_OBJECT_CLASS(plain_element_class())->finalize(object);
  };
  GST_ELEMENT_CLASS(klass)->change_state = [](GstElement* element, GstStateChange change) {
    const GstStateChangeReturn result = plain_element_class()->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) relay_of(element).restart();
    return result;
  };
}

StreamElement::StreamElement(GstElement* gst)
    : Element{gst}, sink_{new_pad(gst, "sink")}, source_{new_pad(gst, "src")} {
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  const GstPadChainFunction on_buffer = [](GstPad* /*pad*/, GstObject* self, GstBuffer* buffer) {
    return relay_of(self).chain(Owned<GstBuffer>{buffer});
  };
  const GstPadEventFunction on_event = [](GstPad* pad, GstObject* self, GstEvent* given) {
    Owned<GstEvent> event{given};
    StreamElement& relay = relay_of(self);
    bool handled = false;
    relay.guarded([&] {
      handled = pad == relay.sink_ ? relay.take_event(std::move(event))
                                   : relay.send_upstream(std::move(event));
    });
    return static_cast<gboolean>(handled);
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* self, GstQuery* query) {
    bool answered = false;
    relay_of(self).guarded([&] { answered = relay_of(self).answer(pad, query); });
    return static_cast<gboolean>(answered);
  };
  gst_pad_set_chain_function(sink_, on_buffer);
  for (GstPad* pad : {sink_, source_}) {
    gst_pad_set_event_function(pad, on_event);
    gst_pad_set_query_function(pad, on_query);
    gst_element_add_pad(gst, pad);
  }
  on_rejected_caps(sink_, [this](GstCaps* caps) { guarded([&] { configure(caps); }); });
}

void StreamElement::restart() {
  guarded([&] {
    forget();
    stop();
  });
  gst_segment_init(&segment_, GST_FORMAT_TIME);
  in_.reset();
  is_configured_ = has_output_ = false;
  takes_strides_.reset();
  waiting_.clear();
  supply_.clear();
  clear_posted_messages();
}

bool StreamElement::reconfigure(Owned<GstCaps> caps) {
  if (is_configured_) guarded([&] { drain(); });
  new_settings_ = false;
  in_ = std::move(caps);
  return is_configured_ = guarded([&] { configure(in_.get()); });
}

GstFlowReturn StreamElement::chain(Owned<GstBuffer> buffer) {
  flow_ = GST_FLOW_OK;
  bool is_stale = !is_configured_ || new_settings_;
  if (gst_pad_check_reconfigure(source_)) {
    takes_strides_.reset();
    const Owned<GstCaps> current{gst_pad_get_current_caps(source_)};
    is_stale =
        is_stale || (current && !gst_caps_can_intersect(current.get(), downstream_caps().get()));
  }
  if (is_stale && !reconfigure(std::move(in_))) return GST_FLOW_NOT_NEGOTIATED;
  if (!guarded([&] { take(std::move(buffer)); })) return GST_FLOW_ERROR;
  clear_last_error();
  return flow_;
}

bool StreamElement::take_event(Owned<GstEvent> event) {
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
  if (is_new_segment || type == GST_EVENT_EOS || type == GST_EVENT_FLUSH_STOP) forget();
  segment_ = segment;
  return send_on(std::move(event));
}

bool StreamElement::send_on(Owned<GstEvent> event) {
  const GstEventType type = event->type;
  const auto drop_waiting = [&](GstEventType kind) {
    std::erase_if(waiting_, [kind](const Owned<GstEvent>& other) { return other->type == kind; });
  };
  if (type == GST_EVENT_FLUSH_STOP) {
    drop_waiting(GST_EVENT_SEGMENT);
    drop_waiting(GST_EVENT_GAP);
  } else if (type == GST_EVENT_EOS) {
    waiting_.clear();
  } else if (!has_output_ && type != GST_EVENT_STREAM_START) {
    if (type == GST_EVENT_GAP || type == GST_EVENT_SEGMENT) drop_waiting(type);
    waiting_.push_back(std::move(event));
    return true;
  }
  translate(event);
  return gst_pad_push_event(source_, event.release()) != FALSE;
}

bool StreamElement::send_upstream(Owned<GstEvent> event) {
  return gst_pad_push_event(sink_, event.release()) != FALSE;
}

Owned<GstCaps> StreamElement::downstream_caps() const {
  return Owned<GstCaps>{gst_pad_peer_query_caps(source_, nullptr)};
}

Owned<GstCaps> StreamElement::wanted_of(GstCaps* ours, std::string_view what,
                                        std::string_view cure) const {
  const Owned<GstCaps> wanted = downstream_caps();
  Owned<GstCaps> both{gst_caps_intersect_full(ours, wanted.get(), GST_CAPS_INTERSECT_FIRST)};
  if (!gst_caps_is_empty(both.get())) return both;
  throw Error{"Downstream does not take {}{}. {}", what, describe_caps_conflict(ours, wanted.get()),
              cure};
}

void StreamElement::set_output(GstCaps* caps) {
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
    // Stored first, since a flushing pad would lose what is pushed.
    const Owned<GstEvent> event{gst_event_new_caps(caps)};
    gst_pad_store_sticky_event(source_, event.get());
    gst_pad_push_event(source_, gst_event_ref(event.get()));
  }
  has_output_ = true;
  for (Owned<GstEvent>& event : std::exchange(waiting_, {})) send_on(std::move(event));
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

void StreamElement::set_delay(Nanoseconds delay, int held) {
  held_ = held;
  if (delay_.exchange(delay) != delay) {
    gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  }
}

void StreamElement::push(Owned<GstBuffer> buffer) {
  if (!is_flowing()) return;
  flow_ = gst_pad_push(source_, buffer.release());
}

void StreamElement::answer_caps(GstPad* pad, GstQuery* query) {
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  const auto within = [](const Owned<GstCaps>& caps, GstCaps* bounds) {
    return Owned<GstCaps>{gst_caps_intersect_full(caps.get(), bounds, GST_CAPS_INTERSECT_FIRST)};
  };
  GstPad* other = pad == sink_ ? source_ : sink_;
  const Owned<GstCaps> theirs = within(Owned<GstCaps>{gst_pad_peer_query_caps(other, nullptr)},
                                       Owned<GstCaps>{gst_pad_get_pad_template_caps(other)}.get());
  const Owned<GstCaps> possible{gst_pad_get_pad_template_caps(pad)};
  Owned<GstCaps> ours = within(other_side(GST_PAD_DIRECTION(other), theirs.get()), possible.get());
  if (pad == sink_ && (filter == nullptr || !gst_caps_can_intersect(ours.get(), filter))) {
    ours.reset(
        gst_caps_merge(ours.release(), within(tolerated(theirs.get()), possible.get()).release()));
  }
  if (filter != nullptr) ours = within(Owned<GstCaps>{gst_caps_ref(filter)}, ours.get());
  gst_query_set_caps_result(query, ours.get());
}

bool StreamElement::answer(GstPad* pad, GstQuery* query) {
  const GstQueryType type = GST_QUERY_TYPE(query);
  if (type == GST_QUERY_CAPS) {
    answer_caps(pad, query);
    return true;
  }
  if (type == GST_QUERY_ACCEPT_CAPS) return accept_by_template(pad, query);
  if (type == GST_QUERY_ALLOCATION) {
    answer_allocation_query(query, held_);
    if (passes_buffers_on() && !downstream_takes_strides())
      remove_allocation_meta(query, GST_VIDEO_META_API_TYPE);
    return true;
  }
  if (!gst_pad_query_default(pad, GST_OBJECT(gst()), query)) return false;
  if (type == GST_QUERY_LATENCY && pad == source_) {
    gboolean is_live = FALSE;
    GstClockTime least = 0;
    GstClockTime most = 0;
    gst_query_parse_latency(query, &is_live, &least, &most);
    const GstClockTime delay = delay_;
    gst_query_set_latency(query, is_live, least + delay,
                          GST_CLOCK_TIME_IS_VALID(most) ? most + delay : most);
  }
  return true;
}

}  // namespace itu
