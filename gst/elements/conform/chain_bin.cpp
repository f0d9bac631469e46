#include "elements/conform/chain_bin.hpp"

#include "elements/wrappers/pads.hpp"

namespace itu {
namespace {

ChainBin& chain_bin_of(gpointer instance) {
  return *static_cast<ChainBin::Instance*>(instance)->state;
}

GstElementClass* bin_class() {
  return static_cast<GstElementClass*>(g_type_class_peek(GST_TYPE_BIN));
}

GstPad* new_ghost(GstElement* bin, const char* name) {
  return gst_ghost_pad_new_no_target_from_template(name, gst_element_get_pad_template(bin, name));
}

// A new chain is sent the stream's start and segment again, and downstream has those already.
bool is_repeat(GstEvent* event, GstPad* source) {
  if (event->type != GST_EVENT_STREAM_START && event->type != GST_EVENT_SEGMENT) return false;
  const Owned<GstEvent> known{gst_pad_get_sticky_event(source, event->type, 0)};
  if (!known || event->type == GST_EVENT_STREAM_START) return known.get() == event;
  const GstSegment* old = nullptr;
  const GstSegment* segment = nullptr;
  gst_event_parse_segment(known.get(), &old);
  gst_event_parse_segment(event, &segment);
  return known->seqnum == event->seqnum && gst_segment_is_equal(old, segment);
}

}  // namespace

GType ChainBin::parent_type() {
  static const GType type =
      g_type_register_static_simple(GST_TYPE_BIN, "GstItuChainBin", sizeof(GstBinClass), class_init,
                                    sizeof(Instance), nullptr, G_TYPE_FLAG_ABSTRACT);
  return type;
}

void ChainBin::class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete &chain_bin_of(object);
    G_OBJECT_CLASS(bin_class())->finalize(object);
  };
  GST_ELEMENT_CLASS(klass)->change_state = [](GstElement* element, GstStateChange change) {
    ChainBin& self = chain_bin_of(element);
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED &&
        !self.guarded([&] { self.install_placeholder(); })) {
      return GST_STATE_CHANGE_FAILURE;
    }
    const GstStateChangeReturn result = bin_class()->change_state(element, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) {
      self.guarded([&] { self.install({}); });
      self.in_.reset();
      self.end_time_.reset();
      self.is_planned_ = false;
      self.clear_posted_messages();
      self.stop();
    }
    return result;
  };
}

ChainBin::ChainBin(GstElement* gst)
    : Element{gst}, sink_{new_ghost(gst, "sink")}, source_{new_ghost(gst, "src")} {
  const GstPadChainFunction on_buffer = [](GstPad* /*pad*/, GstObject* self, GstBuffer* buffer) {
    return chain_bin_of(self).chain(buffer);
  };
  const GstPadEventFunction on_event = [](GstPad* pad, GstObject* parent,
                                          GstEvent* given) -> gboolean {
    Owned<GstEvent> event{given};
    ChainBin& self = chain_bin_of(parent);
    GstCaps* caps = caps_of(given);
    const bool is_new =
        caps != nullptr && !(self.is_planned_ && gst_caps_is_equal(caps, self.in_.get()));
    if (is_new && !self.replan(Owned<GstCaps>{gst_caps_ref(caps)})) return FALSE;
    return gst_pad_event_default(pad, parent, event.release());
  };
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* self, GstQuery* query) {
    bool answered = false;
    chain_bin_of(self).guarded([&] { answered = chain_bin_of(self).answer(pad, query); });
    return static_cast<gboolean>(answered);
  };
  gst_pad_set_chain_function(sink_, on_buffer);
  gst_pad_set_chain_list_function(sink_, nullptr);
  gst_pad_set_event_function(sink_, on_event);
  for (GstPad* pad : {sink_, source_}) {
    gst_pad_set_query_function(pad, on_query);
    gst_element_add_pad(gst, pad);
  }
  on_rejected_caps(sink_, [this](GstCaps* caps) { guarded([&] { plan(caps); }); });
  // Any input will do. A needless allocation query behind a tee would wait for a prerolled sink.
  const auto keep_in = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    return GST_PAD_PROBE_INFO_EVENT(info)->type == GST_EVENT_RECONFIGURE ? GST_PAD_PROBE_DROP
                                                                         : GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(sink_, GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, keep_in, nullptr, nullptr);
  const Owned<GstPad> inside{GST_PAD(gst_proxy_pad_get_internal(GST_PROXY_PAD(source_)))};
  gst_pad_add_probe(inside.get(),
                    static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM |
                                                 GST_PAD_PROBE_TYPE_EVENT_FLUSH),
                    on_output, this, nullptr);
}

GstPadProbeReturn ChainBin::on_output(GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
  auto& self = *static_cast<ChainBin*>(data);
  if ((info->type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
    const GstBuffer* buffer = GST_PAD_PROBE_INFO_BUFFER(info);
    if (std::max(buffer->pts, buffer->duration) < INT64_MAX / 2)
      self.end_time_ = buffer->pts + buffer->duration;
  } else if ((info->type & GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM) != 0) {
    GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
    if ((event->type == GST_EVENT_EOS && self.is_draining_) || is_repeat(event, self.source_)) {
      return GST_PAD_PROBE_DROP;
    }
    if (event->type == GST_EVENT_SEGMENT) self.end_time_.reset();
  }
  return GST_PAD_PROBE_OK;
}

bool ChainBin::answer(GstPad* pad, GstQuery* query) {
  if (query->type == GST_QUERY_ACCEPT_CAPS) return accept_by_template(pad, query);
  if (query->type != GST_QUERY_CAPS)
    return gst_pad_query_default(pad, GST_OBJECT(gst()), query) != FALSE;
  GstCaps* filter = nullptr;
  gst_query_parse_caps(query, &filter);
  Owned<GstCaps> caps =
      pad == sink_ ? Owned<GstCaps>{gst_pad_get_pad_template_caps(pad)} : offered_caps();
  if (filter != nullptr)
    caps.reset(gst_caps_intersect_full(filter, caps.get(), GST_CAPS_INTERSECT_FIRST));
  gst_query_set_caps_result(query, caps.get());
  return true;
}

GstFlowReturn ChainBin::chain(GstBuffer* buffer) {
  Owned<GstBuffer> held{buffer};
  if (!in_) return GST_FLOW_NOT_NEGOTIATED;
  bool is_stale = upsets_plan(buffer) || !is_planned_ || is_stale_;
  if (gst_pad_check_reconfigure(source_)) {
    const Owned<GstCaps> current{gst_pad_get_current_caps(source_)};
    is_stale = is_stale || (current && !gst_pad_peer_query_accept_caps(source_, current.get()));
  }
  if (is_stale && !replan(std::move(in_))) return GST_FLOW_NOT_NEGOTIATED;
  if (!guarded([&] { before_buffer(); })) return GST_FLOW_ERROR;
  return gst_proxy_pad_chain_default(sink_, GST_OBJECT(gst()), held.release());
}

bool ChainBin::replan(Owned<GstCaps> caps) {
  if (const Owned<GstPad> first{gst_ghost_pad_get_target(GST_GHOST_PAD(sink_))};
      first && is_planned_) {
    is_draining_ = true;
    gst_pad_send_event(first.get(), gst_event_new_eos());
    is_draining_ = false;
  }
  is_stale_ = false;
  in_ = std::move(caps);
  is_planned_ = guarded([&] { install(plan(in_.get())); });
  if (!is_planned_) guarded([&] { install_placeholder(); });
  gst_element_post_message(gst(), gst_message_new_latency(GST_OBJECT(gst())));
  return is_planned_;
}

// Without a plan, events and queries must still get through.
void ChainBin::install_placeholder() {
  GstElement* identity = gst_element_factory_make("identity", nullptr);
  if (identity == nullptr) throw Error{"GStreamer's core elements are missing. Install them."};
  std::vector<Owned<GstElement>> alone;
  alone.emplace_back(GST_ELEMENT(gst_object_ref_sink(identity)));
  install(std::move(alone));
}

void ChainBin::install(std::vector<Owned<GstElement>> elements) {
  for (GstPad* ghost : {sink_, source_}) gst_ghost_pad_set_target(GST_GHOST_PAD(ghost), nullptr);
  for (const Owned<GstElement>& element : elements_) {
    gst_element_set_locked_state(element.get(), TRUE);
    gst_element_set_state(element.get(), GST_STATE_NULL);
    gst_bin_remove(GST_BIN(gst()), element.get());
  }
  elements_ = std::move(elements);
  if (elements_.empty()) return;
  GstElement* before = nullptr;
  for (const Owned<GstElement>& element : elements_) {
    gst_bin_add(GST_BIN(gst()), element.get());
    if (before != nullptr) {
      gst_element_link_pads_full(before, "src", element.get(), "sink", GST_PAD_LINK_CHECK_NOTHING);
    }
    before = element.get();
  }
  gst_ghost_pad_set_target(GST_GHOST_PAD(source_), GST_PAD(before->srcpads->data));
  std::for_each(elements_.rbegin(), elements_.rend(),
                [](const auto& element) { gst_element_sync_state_with_parent(element.get()); });
  gst_ghost_pad_set_target(GST_GHOST_PAD(sink_), GST_PAD(elements_.front()->sinkpads->data));
}

}  // namespace itu
