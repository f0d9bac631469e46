#include "elements/base/filter.hpp"

#include "elements/metas/metas.hpp"
#include "elements/wrappers/pads.hpp"

namespace itu {
namespace {

// If upstream were offered the PsF field, it would stay in the caps even of true interlace.
void remove_segmented_field(GstQuery* query) {
  GstCaps* result = nullptr;
  gst_query_parse_caps_result(query, &result);
  if (result == nullptr) return;
  gst_query_set_caps_result(query, without_fields(result, {kSegmentedField}).get());
}

}  // namespace

GType Filter::parent_type() { return Instance::register_type<class_init>("GstItuFilter"); }

Filter::Filter(GstElement* gst) : Element{gst} {
  on_rejected_caps(transform()->sinkpad, [this](GstCaps* caps) { check_input_caps(caps); });
  const GstPadChainFunction on_buffer = [](GstPad* pad, GstObject* self, GstBuffer* buffer) {
    return unless_flushing(pad, Instance::of(self).base_chain_(pad, self, buffer));
  };
  gst_pad_set_chain_function(transform()->sinkpad, on_buffer);
}

void Filter::settings_changed() {
  has_new_settings_ = true;
  gst_base_transform_reconfigure_sink(transform());
}

bool Filter::check_input_caps(GstCaps* caps) {
  has_new_settings_ = false;
  needs_configure_ = true;
  return guarded([&] {
    load_settings();
    check_input(VideoCaps{caps});
  });
}

// Without this, upstream would say only "not negotiated", and a short stream would end silently.
void Filter::report_downstream_conflict(GstCaps* caps) {
  GstPad* source = transform()->srcpad;
  if (has_posted_error() || GST_PAD_IS_FLUSHING(source) || !gst_pad_is_linked(source)) return;
  guarded([&] {
    const Owned<GstCaps> ours = transform_caps(GST_PAD_SINK, caps, nullptr);
    const Owned<GstCaps> theirs{gst_pad_peer_query_caps(source, nullptr)};
    throw Error{
        "Downstream takes nothing that can be made from '{}'{}. {} A muxer may also refuse caps "
        "that change in mid-stream.",
        take_string(gst_caps_to_string(caps)), describe_caps_conflict(ours.get(), theirs.get()),
        limitation()};
  });
}

bool Filter::set_caps(GstCaps* in, GstCaps* out) {
  needs_configure_ = true;
  strides_.forget();
  return guarded([&] {
    VideoCaps new_in{in};
    VideoCaps new_out{out};
    mode_ = configure(new_in, new_out);
    in_ = std::move(new_in);
    out_ = std::move(new_out);
    gst_base_transform_set_passthrough(transform(), mode_ == Mode::pass_through);
    needs_configure_ = false;
  });
}

// GstBaseTransform skips set_caps() if the caps stay the same, but new settings still need it.
bool Filter::renegotiate() {
  GstPad* source = transform()->srcpad;
  gst_pad_mark_reconfigure(source);
  if (!gst_base_transform_reconfigure(transform())) return false;
  if (!needs_configure_) return true;
  // The new mode may need a pool, so the next buffer repeats the allocation query.
  gst_pad_mark_reconfigure(source);
  return set_caps(in_.value().caps(), out_.value().caps());
}

GstFlowReturn Filter::prepare_input(Owned<GstBuffer>& buffer) {
  if (!in_) return GST_FLOW_NOT_NEGOTIATED;
  if (has_new_settings_ && can_load_settings_now() && !check_input_caps(in_->caps())) {
    return GST_FLOW_NOT_NEGOTIATED;
  }
  if (needs_configure_ && !renegotiate()) return GST_FLOW_NOT_NEGOTIATED;
  const bool is_valid = guarded([&] {
    if (input().is_in_system_memory()) check_buffer(buffer.get(), input().info());
    handle_buffer(buffer);
  });
  if (is_valid) clear_last_error();
  return is_valid ? GST_FLOW_OK : GST_FLOW_ERROR;
}

// Upstream may still send the strides that we accepted while we converted. The result is null if
// the buffer can pass as it is.
Owned<GstBuffer> Filter::copy_if_layout_is_unusable(GstBuffer* buffer) {
  const GstVideoInfo& info = input().info();
  if (!has_offered_strides_ || !input().is_in_system_memory() || has_default_layout(buffer, info) ||
      strides_.are_free(transform()->srcpad))
    return nullptr;
  Owned<GstBuffer> copy = new_zeroed_buffer(info);
  copy_buffer_metadata(buffer, copy.get());
  copy_picture(buffer, copy.get(), info);
  return copy;
}

GstFlowReturn Filter::process_buffer(GstBuffer* in, GstBuffer* out) {
  const bool done = guarded([&] {
    const GstVideoInfo& out_info = out_.value().info();
    if (in == out) {
      const MappedFrame both{in, out_info, GST_MAP_READWRITE};
      process(both, both);
      return both.fill_spare_chroma_row();
    }
    allocation_.prepare(out, out_info);
    const MappedFrame source = map_input(in);
    const MappedFrame target{out, out_info, GST_MAP_WRITE};
    process(source, target);
    target.fill_spare_chroma_row();
  });
  return done ? GST_FLOW_OK : GST_FLOW_ERROR;
}

void Filter::install_negotiation(GstBaseTransformClass* klass) {
  klass->transform_caps = [](GstBaseTransform* base, GstPadDirection direction, GstCaps* caps,
                             GstCaps* filter) {
    Filter& self = Instance::of(base);
    Owned<GstCaps> result{gst_caps_new_empty()};
    self.guarded([&] { result = self.transform_caps(direction, caps, filter); });
    return filter != nullptr
               ? gst_caps_intersect_full(filter, result.get(), GST_CAPS_INTERSECT_FIRST)
               : result.release();
  };
  klass->accept_caps = [](GstBaseTransform* base, GstPadDirection direction,
                          GstCaps* caps) -> gboolean {
    Filter& self = Instance::of(base);
    return Instance::parent_class()->accept_caps(base, direction, caps) &&
           (direction != GST_PAD_SINK ||
            self.guarded_or(true, [&] { return self.accepts_input(caps); }));
  };
  klass->query = [](GstBaseTransform* base, GstPadDirection direction,
                    GstQuery* query) -> gboolean {
    if (direction == GST_PAD_SINK && Instance::of(base).handle_query(query)) return TRUE;
    const gboolean answered = Instance::parent_class()->query(base, direction, query);
    if (answered && direction == GST_PAD_SINK && GST_QUERY_TYPE(query) == GST_QUERY_CAPS) {
      remove_segmented_field(query);
    }
    return answered;
  };
  klass->sink_event = [](GstBaseTransform* base, GstEvent* event) -> gboolean {
    Filter& self = Instance::of(base);
    const Owned<GstEvent> held{event};
    GstCaps* caps = caps_of(event);
    if (is_serialized(event)) self.guarded([&] { self.handle_event(event); });
    if (caps != nullptr && !self.check_input_caps(caps)) return FALSE;
    const gboolean handled = Instance::parent_class()->sink_event(base, gst_event_ref(event));
    if (caps == nullptr || handled) return handled;
    // GstBaseTransform negotiates again before the first buffer after the flush.
    if (GST_PAD_IS_FLUSHING(base->sinkpad)) return TRUE;
    self.report_downstream_conflict(caps);
    return FALSE;
  };
  klass->fixate_caps = [](GstBaseTransform* base, GstPadDirection /*direction*/, GstCaps* caps,
                          GstCaps* other) {
    const Owned<GstCaps> candidates{other};
    Owned<GstCaps> chosen{gst_caps_new_empty()};
    Instance::of(base).guarded(
        [&] { chosen = Instance::of(base).choose_output(VideoCaps{caps}, other); });
    return chosen.release();
  };
  klass->set_caps = [](GstBaseTransform* base, GstCaps* in, GstCaps* out) -> gboolean {
    return Instance::of(base).set_caps(in, out);
  };
}

void Filter::install_allocation(GstBaseTransformClass* klass) {
  klass->propose_allocation = [](GstBaseTransform* base, GstQuery* decided,
                                 GstQuery* query) -> gboolean {
    if (!Instance::parent_class()->propose_allocation(base, decided, query)) return FALSE;
    if (decided != nullptr) {
      answer_allocation_query(query);
      Instance::of(base).has_offered_strides_ = true;
    }
    // Processing may start at any buffer, and some formats cannot be cropped at every position.
    remove_allocation_meta(query, GST_VIDEO_CROP_META_API_TYPE);
    return TRUE;
  };
  klass->decide_allocation = [](GstBaseTransform* base, GstQuery* query) -> gboolean {
    Filter& self = Instance::of(base);
    return self.guarded([&] { self.allocation_.choose_pool(query, self.out_.value().info()); }) &&
           Instance::parent_class()->decide_allocation(base, query);
  };
  klass->prepare_output_buffer = [](GstBaseTransform* base, GstBuffer* in, GstBuffer** out) {
    Filter& self = Instance::of(base);
    if (self.mode_ == Mode::pass_through) {
      Owned<GstBuffer> copy;
      if (!self.guarded([&] { copy = self.copy_if_layout_is_unusable(in); })) return GST_FLOW_ERROR;
      *out = copy ? copy.release() : in;
      return GST_FLOW_OK;
    }
    if (self.mode_ != Mode::process_in_place ||
        !self.allocation_.can_reuse(in, self.input().info())) {
      return Instance::parent_class()->prepare_output_buffer(base, in, out);
    }
    *out = in;
    return GST_FLOW_OK;
  };
  klass->filter_meta = [](GstBaseTransform* /*base*/, GstQuery* /*query*/, GType /*api*/,
                          const GstStructure* /*params*/) -> gboolean { return TRUE; };
}

void Filter::class_init(GstBaseTransformClass* klass) {
  install_negotiation(klass);
  install_allocation(klass);
  klass->submit_input_buffer = [](GstBaseTransform* base, gboolean discont, GstBuffer* buffer) {
    Filter& self = Instance::of(base);
    Owned<GstBuffer> held{buffer};
    const GstFlowReturn flow =
        self.guarded_or(GST_FLOW_ERROR, [&] { return self.prepare_input(held); });
    if (flow != GST_FLOW_OK) return flow;
    return Instance::parent_class()->submit_input_buffer(base, discont, held.release());
  };
  klass->transform = [](GstBaseTransform* base, GstBuffer* in, GstBuffer* out) {
    return Instance::of(base).process_buffer(in, out);
  };
  // Metas about the format of the old pixels become untrue. A scaler moves the others in process().
  klass->transform_meta = [](GstBaseTransform* base, GstBuffer* /*out*/, GstMeta* meta,
                             GstBuffer* in) -> gboolean {
    const void* crop = applied_crop(in, Instance::of(base).input().info());
    return meta != crop && !depends_on_pixel_format(*meta);
  };
  klass->start = [](GstBaseTransform* base) -> gboolean {
    Instance::of(base).clear_last_error();
    return Instance::of(base).guarded([&] { Instance::of(base).start(); });
  };
  klass->stop = [](GstBaseTransform* base) -> gboolean {
    Filter& self = Instance::of(base);
    self.in_.reset();
    self.out_.reset();
    self.allocation_ = {};
    self.has_offered_strides_ = false;
    self.clear_posted_messages();
    return self.guarded([&] { self.stop(); });
  };
}

}  // namespace itu
