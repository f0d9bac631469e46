#include "elements/base/filter.hpp"

#include "elements/wrappers/pads.hpp"

namespace itu {
namespace {

GstBaseTransformClass* transform_class() {
  return static_cast<GstBaseTransformClass*>(g_type_class_peek(GST_TYPE_BASE_TRANSFORM));
}

Filter& filter_of(gpointer instance) { return *static_cast<Filter::Instance*>(instance)->state; }

// A field offered upstream would stick to whatever negotiates with it, true interlace included.
void withhold_segmented_field(GstQuery* query) {
  GstCaps* result = nullptr;
  gst_query_parse_caps_result(query, &result);
  if (result == nullptr) return;
  gst_query_set_caps_result(query, without_fields(result, {kSegmentedField}).get());
}

}  // namespace

GType Filter::parent_type() {
  static const GType type = g_type_register_static_simple(
      GST_TYPE_BASE_TRANSFORM, "GstItuFilter", sizeof(GstBaseTransformClass), class_init,
      sizeof(Instance), nullptr, G_TYPE_FLAG_ABSTRACT);
  return type;
}

Filter::Filter(GstElement* gst) : Element{gst} {
  on_rejected_caps(transform()->sinkpad, [this](GstCaps* caps) { take_caps(caps); });
}

void Filter::settings_changed() {
  new_settings_ = true;
  gst_base_transform_reconfigure_sink(transform());
}

bool Filter::take_caps(GstCaps* caps) {
  new_settings_ = false;
  stale_ = true;
  return guarded([&] {
    adopt_settings();
    check_input(VideoCaps{caps});
  });
}

// Upstream would report only "not negotiated", and a short stream would just end without a frame.
void Filter::blame_downstream(GstCaps* caps) {
  GstPad* source = transform()->srcpad;
  if (has_posted_error() || GST_PAD_IS_FLUSHING(source) || !gst_pad_is_linked(source)) return;
  guarded([&] {
    const Owned<GstCaps> ours = other_side(GST_PAD_SINK, caps, nullptr);
    const Owned<GstCaps> theirs{gst_pad_peer_query_caps(source, nullptr)};
    throw Error{
        "Downstream takes nothing that can be made from '{}'{}. This element changes neither size, "
        "rate nor scan: add videoscale, videorate or deinterlace. A muxer may also refuse caps "
        "that change in mid-stream.",
        take_string(gst_caps_to_string(caps)), describe_caps_conflict(ours.get(), theirs.get())};
  });
}

bool Filter::set_caps(GstCaps* in, GstCaps* out) {
  stale_ = true;
  return guarded([&] {
    VideoCaps new_in{in};
    VideoCaps new_out{out};
    work_ = configure(new_in, new_out);
    in_ = std::move(new_in);
    out_ = std::move(new_out);
    gst_base_transform_set_passthrough(transform(), work_ == Work::pass_through);
    stale_ = false;
  });
}

// GstBaseTransform skips set_caps when the caps come out as they were, though the work may differ.
bool Filter::renegotiate() {
  GstPad* source = transform()->srcpad;
  gst_pad_mark_reconfigure(source);
  if (!gst_base_transform_reconfigure(transform())) return false;
  if (!stale_) return true;
  // Passing through needs no pool and processing does, so the next buffer asks again.
  gst_pad_mark_reconfigure(source);
  return set_caps(in_.value().caps(), out_.value().caps());
}

GstFlowReturn Filter::admit(Owned<GstBuffer>& buffer) {
  if (!in_) return GST_FLOW_NOT_NEGOTIATED;
  if (new_settings_ && adopts_settings_now() && !take_caps(in_->caps())) {
    return GST_FLOW_NOT_NEGOTIATED;
  }
  if (stale_ && !renegotiate()) {
    return GST_PAD_IS_FLUSHING(transform()->srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
  }
  const bool sound = guarded([&] {
    if (input().is_in_system_memory()) check_buffer(buffer.get(), input().info());
    inspect(buffer);
  });
  if (sound) clear_last_error();
  return sound ? GST_FLOW_OK : GST_FLOW_ERROR;
}

GstFlowReturn Filter::convert(GstBuffer* in, GstBuffer* out) {
  const bool done = guarded([&] {
    const GstVideoInfo& out_info = out_.value().info();
    if (in == out) {
      const MappedFrame both{in, out_info, GST_MAP_READWRITE};
      process(both, both);
      return both.fill_spare_chroma_row();
    }
    output_.prepare(out, out_info);
    const MappedFrame source{in, input().info(), GST_MAP_READ};
    const MappedFrame target{out, out_info, GST_MAP_WRITE};
    process(source, target);
    target.fill_spare_chroma_row();
  });
  return done ? GST_FLOW_OK : GST_FLOW_ERROR;
}

void Filter::class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete &filter_of(object);
    G_OBJECT_CLASS(transform_class())->finalize(object);
  };
  install_negotiation(GST_BASE_TRANSFORM_CLASS(klass));
  install_allocation(GST_BASE_TRANSFORM_CLASS(klass));
  install_streaming(GST_BASE_TRANSFORM_CLASS(klass));
}

void Filter::install_negotiation(GstBaseTransformClass* klass) {
  klass->transform_caps = [](GstBaseTransform* base, GstPadDirection direction, GstCaps* caps,
                             GstCaps* filter) {
    Owned<GstCaps> result{gst_caps_new_empty()};
    filter_of(base).guarded([&] { result = filter_of(base).other_side(direction, caps, filter); });
    return filter != nullptr
               ? gst_caps_intersect_full(filter, result.get(), GST_CAPS_INTERSECT_FIRST)
               : result.release();
  };
  klass->accept_caps = [](GstBaseTransform* base, GstPadDirection direction,
                          GstCaps* caps) -> gboolean {
    bool accepted = transform_class()->accept_caps(base, direction, caps) != FALSE;
    if (accepted && direction == GST_PAD_SINK) {
      filter_of(base).guarded([&] { accepted = filter_of(base).accepts(caps); });
    }
    return accepted;
  };
  klass->query = [](GstBaseTransform* base, GstPadDirection direction,
                    GstQuery* query) -> gboolean {
    if (direction == GST_PAD_SINK && filter_of(base).answer(query)) return TRUE;
    const gboolean answered = transform_class()->query(base, direction, query);
    if (answered && direction == GST_PAD_SINK && GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
      withhold_segmented_field(query);
    }
    return answered;
  };
  klass->sink_event = [](GstBaseTransform* base, GstEvent* event) -> gboolean {
    const Owned<GstEvent> held{event};
    GstCaps* caps = caps_of(event);
    if (is_serialized(event)) filter_of(base).guarded([&] { filter_of(base).notice(event); });
    if (caps != nullptr && !filter_of(base).take_caps(caps)) return FALSE;
    const gboolean handled = transform_class()->sink_event(base, gst_event_ref(event));
    if (caps != nullptr && !handled) filter_of(base).blame_downstream(caps);
    return handled;
  };
  klass->fixate_caps = [](GstBaseTransform* base, GstPadDirection /*direction*/, GstCaps* caps,
                          GstCaps* other) {
    const Owned<GstCaps> candidates{other};
    Owned<GstCaps> chosen{gst_caps_new_empty()};
    filter_of(base).guarded(
        [&] { chosen = filter_of(base).choose_output(VideoCaps{caps}, other); });
    return chosen.release();
  };
  klass->set_caps = [](GstBaseTransform* base, GstCaps* in, GstCaps* out) -> gboolean {
    return filter_of(base).set_caps(in, out);
  };
}

void Filter::install_allocation(GstBaseTransformClass* klass) {
  klass->propose_allocation = [](GstBaseTransform* base, GstQuery* decided,
                                 GstQuery* query) -> gboolean {
    if (!transform_class()->propose_allocation(base, decided, query)) return FALSE;
    if (decided != nullptr) answer_allocation_query(query);
    // We may start processing at any buffer, and not every format can be read from any corner.
    remove_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE);
    return TRUE;
  };
  klass->decide_allocation = [](GstBaseTransform* base, GstQuery* query) -> gboolean {
    Filter& self = filter_of(base);
    return self.guarded([&] { self.output_.choose_pool(query, self.out_.value().info()); }) &&
           transform_class()->decide_allocation(base, query);
  };
  klass->prepare_output_buffer = [](GstBaseTransform* base, GstBuffer* in, GstBuffer** out) {
    Filter& self = filter_of(base);
    if (self.work_ != Work::process_in_place || !self.output_.can_reuse(in, self.input().info())) {
      return transform_class()->prepare_output_buffer(base, in, out);
    }
    *out = in;
    return GST_FLOW_OK;
  };
  klass->filter_meta = [](GstBaseTransform* /*base*/, GstQuery* /*query*/, GType /*api*/,
                          const GstStructure* /*params*/) -> gboolean { return TRUE; };
}

void Filter::install_streaming(GstBaseTransformClass* klass) {
  klass->submit_input_buffer = [](GstBaseTransform* base, gboolean discont, GstBuffer* buffer) {
    Owned<GstBuffer> held{buffer};
    GstFlowReturn flow = GST_FLOW_ERROR;
    filter_of(base).guarded([&] { flow = filter_of(base).admit(held); });
    return flow == GST_FLOW_OK
               ? transform_class()->submit_input_buffer(base, discont, held.release())
               : flow;
  };
  klass->transform = [](GstBaseTransform* base, GstBuffer* in, GstBuffer* out) {
    return filter_of(base).convert(in, out);
  };
  // The geometry stays, so every meta stays true but those about the old pixels' form.
  klass->transform_meta = [](GstBaseTransform* base, GstBuffer* /*out*/, GstMeta* meta,
                             GstBuffer* in) -> gboolean {
    const void* crop = applied_crop(in, filter_of(base).input().info());
    return meta != crop && !depends_on_pixel_format(*meta);
  };
  klass->start = [](GstBaseTransform* base) -> gboolean {
    filter_of(base).clear_last_error();
    return filter_of(base).guarded([&] { filter_of(base).start(); });
  };
  klass->stop = [](GstBaseTransform* base) -> gboolean {
    Filter& self = filter_of(base);
    self.in_.reset();
    self.out_.reset();
    self.workers_.stop();
    self.output_ = {};
    self.clear_posted_messages();
    return self.guarded([&] { self.stop(); });
  };
}

}  // namespace itu
