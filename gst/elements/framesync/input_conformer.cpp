#include "elements/framesync/input_conformer.hpp"

namespace itu {
namespace {

Owned<GstPad> new_private_pad(GstPadDirection direction) {
  return Owned<GstPad>{GST_PAD(gst_object_ref_sink(gst_pad_new(nullptr, direction)))};
}

InputConformer& conformer_of(GstPad* pad) {
  return *static_cast<InputConformer*>(gst_pad_get_element_private(pad));
}

}  // namespace

InputConformer::InputConformer(Element& owner, Sink sink)
    : owner_{owner},
      sink_{std::move(sink)},
      conformer_{GST_ELEMENT(
          gst_object_ref_sink(g_object_new(g_type_from_name("GstItuConform"), nullptr)))},
      input_{new_private_pad(GST_PAD_SRC)},
      output_{new_private_pad(GST_PAD_SINK)} {
  const Owned<GstBus> bus{
      GST_BUS(gst_object_ref_sink(g_object_new(GST_TYPE_BUS, "enable-async", FALSE, nullptr)))};
  const GstBusSyncHandler on_message = [](GstBus* /*bus*/, GstMessage* message, gpointer data) {
    auto* self = static_cast<InputConformer*>(data);
    self->owner_.guarded([&] { self->pass_on(Owned<GstMessage>{message}.get()); });
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(bus.get(), on_message, this, nullptr);
  gst_element_set_bus(conformer_.get(), bus.get());

  const GstPadChainFunction on_frame = [](GstPad* pad, GstObject* /*parent*/, GstBuffer* given) {
    Owned<GstBuffer> frame{given};
    InputConformer& self = conformer_of(pad);
    return self.owner_.guarded([&] { self.sink_(std::move(frame)); }) ? GST_FLOW_OK
                                                                      : GST_FLOW_ERROR;
  };
  const GstPadEventFunction on_event = [](GstPad* /*pad*/, GstObject* /*parent*/,
                                          GstEvent* event) -> gboolean {
    gst_event_unref(event);
    return TRUE;
  };
  // An allocation query gets no answer, so every frame has the default layout of its caps.
  const GstPadQueryFunction on_query = [](GstPad* pad, GstObject* /*parent*/,
                                          GstQuery* query) -> gboolean {
    if (query->type == GST_QUERY_CAPS)
      gst_query_set_caps_result(query, conformer_of(pad).out_.get());
    if (query->type == GST_QUERY_ACCEPT_CAPS) gst_query_set_accept_caps_result(query, TRUE);
    return query->type == GST_QUERY_CAPS || query->type == GST_QUERY_ACCEPT_CAPS;
  };
  const GstPadQueryFunction on_upstream_query = [](GstPad* pad, GstObject* parent,
                                                   GstQuery* query) -> gboolean {
    return query->type == GST_QUERY_LATENCY || gst_pad_query_default(pad, parent, query);
  };
  gst_pad_set_query_function(input_.get(), on_upstream_query);
  gst_pad_set_element_private(output_.get(), this);
  gst_pad_set_chain_function(output_.get(), on_frame);
  gst_pad_set_event_function(output_.get(), on_event);
  gst_pad_set_query_function(output_.get(), on_query);
  gst_pad_link_full(input_.get(),
                    Owned<GstPad>{gst_element_get_static_pad(conformer_.get(), "sink")}.get(),
                    GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_link_full(Owned<GstPad>{gst_element_get_static_pad(conformer_.get(), "src")}.get(),
                    output_.get(), GST_PAD_LINK_CHECK_NOTHING);
  gst_pad_set_active(input_.get(), TRUE);
  gst_pad_set_active(output_.get(), TRUE);
  gst_element_set_state(conformer_.get(), GST_STATE_PLAYING);
  gst_pad_push_event(input_.get(), gst_event_new_stream_start("input"));
}

InputConformer::~InputConformer() {
  gst_element_set_state(conformer_.get(), GST_STATE_NULL);
  gst_element_set_bus(conformer_.get(), nullptr);
}

void InputConformer::pass_on(GstMessage* message) {
  if (message->type == GST_MESSAGE_ELEMENT) {
    return owner_.post_bounded(Owned<GstMessage>{gst_message_new_element(
        GST_OBJECT(owner_.gst()), gst_structure_copy(gst_message_get_structure(message)))});
  }
  if (message->type == GST_MESSAGE_LATENCY) {
    const Owned<GstQuery> query{gst_query_new_latency()};
    GstClockTime least = 0;
    if (gst_pad_peer_query(output_.get(), query.get()))
      gst_query_parse_latency(query.get(), nullptr, &least, nullptr);
    latency_ = static_cast<Nanoseconds>(least);
  }
  GError* given = nullptr;
  if (message->type == GST_MESSAGE_INFO) gst_message_parse_info(message, &given, nullptr);
  if (message->type == GST_MESSAGE_WARNING) gst_message_parse_warning(message, &given, nullptr);
  if (message->type == GST_MESSAGE_ERROR) gst_message_parse_error(message, &given, nullptr);
  const Owned<GError> text{given};
  if (message->type == GST_MESSAGE_INFO) owner_.inform(text->message);
  if (message->type == GST_MESSAGE_WARNING) owner_.warn(text->message);
  if (message->type == GST_MESSAGE_ERROR)
    owner_.warn("The input cannot be shown. {}", text->message);
}

void InputConformer::configure(const ConformedOutput& output, bool may_retime) {
  out_.reset(gst_caps_ref(output.caps.get()));
  guint count = 0;
  const std::unique_ptr<GParamSpec*, decltype(&g_free)> all{
      g_object_class_list_properties(G_OBJECT_GET_CLASS(conformer_.get()), &count), g_free};
  for (const GParamSpec* property : std::span{all.get(), count}) {
    if (property->owner_type != G_OBJECT_TYPE(conformer_.get())) continue;
    GValue value = G_VALUE_INIT;
    g_object_get_property(G_OBJECT(owner_.gst()), property->name, &value);
    g_object_set_property(G_OBJECT(conformer_.get()), property->name, &value);
    g_value_unset(&value);
  }
  g_object_set(conformer_.get(), "system", choice_of(*output.system), "aspect",
               output.variant.aspect, "dynamic-range", output.variant.dynamic_range, nullptr);
  if (!may_retime) g_object_set(conformer_.get(), "allow-retime", FALSE, nullptr);
}

bool InputConformer::add(Owned<GstBuffer> frame, GstCaps* caps) {
  if (!in_ || (in_.get() != caps && !gst_caps_is_equal(in_.get(), caps))) {
    gst_pad_push_event(input_.get(), gst_event_new_caps(caps));
    if (!in_) {
      GstSegment whole;
      gst_segment_init(&whole, GST_FORMAT_TIME);
      gst_pad_push_event(input_.get(), gst_event_new_segment(&whole));
    }
    in_.reset(gst_caps_ref(caps));
  }
  return gst_pad_push(input_.get(), frame.release()) == GST_FLOW_OK;
}

void InputConformer::drain(Nanoseconds next) {
  if (in_) gst_pad_push_event(input_.get(), gst_event_new_gap(next, 0));
}

}  // namespace itu
