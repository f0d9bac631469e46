#include "common/pipeline.hpp"

#include <gst/video/video.h>

#include <csignal>

#include <atomic>
#include "common/own_properties.hpp"
#include "elements/wrappers/property_text.hpp"

namespace tool {
namespace {

std::atomic<bool> interrupted = false;

std::string text_of(GstMessage* message) {
  GError* error = nullptr;
  gst_structure_get(gst_message_get_structure(message), "gerror", G_TYPE_ERROR, &error, nullptr);
  return error != nullptr ? Owned<GError> { error } -> message : "";
}

}  // namespace

void catch_interrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE})
    std::signal(number, [](int /*number*/) { interrupted = true; });
  std::signal(SIGXFSZ, SIG_IGN);  // A write past the file size limit then fails with a message.
}

bool was_interrupted() { return interrupted; }

void throw_if_interrupted() {
  if (was_interrupted()) throw itu::Error{"It was interrupted."};
}

Pipeline::Pipeline(const std::string& description) {
  GError* error = nullptr;
  GstElement* made =
      gst_parse_launch_full(description.c_str(), nullptr, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  if (made == nullptr)
    throw itu::Error{"GStreamer lacks a plugin: {}", Owned<GError>{error} -> message};
  pipeline_.reset(GST_ELEMENT(gst_object_ref_sink(made)));
  // The elements skip messages if too many stay on the pipeline's bus. We move each one at once, so
  // that none is lost even while a pager blocks our output.
  const auto move = [](GstBus* bus, GstMessage* message, gpointer inbox) {
    gst_bus_sync_signal_handler(bus, message, nullptr);
    gst_bus_post(static_cast<GstBus*>(inbox), message);
    return GST_BUS_DROP;
  };
  gst_bus_set_sync_handler(GST_ELEMENT_BUS(made), move, inbox_.get(), nullptr);
}

Pipeline::~Pipeline() {
  gst_element_set_state(pipeline_.get(), GST_STATE_NULL);
  gst_bus_set_sync_handler(GST_ELEMENT_BUS(pipeline_.get()), nullptr, nullptr, nullptr);
}

GstPad* Pipeline::add_fakesink() const {
  GstElement* sink = gst_element_factory_make_full("fakesink", "async", FALSE, nullptr);
  gst_bin_add(GST_BIN(pipeline_.get()), sink);
  gst_element_sync_state_with_parent(sink);
  return GST_PAD(sink->sinkpads->data);
}

Owned<GstElement> Pipeline::element(const char* name) const {
  return Owned<GstElement>{gst_bin_get_by_name(GST_BIN(pipeline_.get()), name)};
}

Owned<GstPad> Pipeline::pad(const char* element_name, const char* pad_name) const {
  return Owned<GstPad>{gst_element_get_static_pad(element(element_name).get(), pad_name)};
}

void Pipeline::set(const char* element_name, const std::string& property,
                   const std::string& value) const {
  const Owned<GstElement> owner = element(element_name);
  std::vector<std::string> writable;
  for (GParamSpec* spec : own_properties(owner.get())) {
    if ((spec->flags & G_PARAM_WRITABLE) == 0) continue;
    if (spec->name == property)
      return g_object_set_property(G_OBJECT(owner.get()), spec->name,
                                   itu::ParsedPropertyValue{spec, value}.get());
    writable.emplace_back(spec->name);
  }
  throw itu::Error{"{} has no setting '{}'. Use one of: {}.",
                   GST_OBJECT_NAME(gst_element_get_factory(owner.get())), property,
                   itu::joined(writable, ", ")};
}

void Pipeline::set(const char* element_name, const PropertySettings& settings) const {
  for (const std::string& setting : settings) {
    const std::size_t sign = setting.find('=');
    if (sign == std::string::npos) throw itu::Error{"--set needs NAME=VALUE, not '{}'.", setting};
    set(element_name, setting.substr(0, sign), setting.substr(sign + 1));
  }
}

bool Pipeline::guarded(const std::function<void()>& work) const {
  try {
    work();
    return true;
  } catch (const std::exception& failure) {
    const Owned<GError> error{
        g_error_new_literal(GST_STREAM_ERROR, GST_STREAM_ERROR_FAILED, failure.what())};
    gst_bus_post(inbox_.get(), gst_message_new_error(nullptr, error.get(), nullptr));
    return false;
  }
}

void Pipeline::on_sync_message(const char* name, MessageHandler handler) const {
  using Filter = std::pair<std::string, MessageHandler>;
  const auto call = [](GstBus* /*bus*/, GstMessage* message, Filter* filter) {
    if (gst_message_has_name(message, filter->first.c_str()))
      filter->second(gst_message_get_structure(message));
  };
  const Owned<GstBus> bus{gst_element_get_bus(pipeline_.get())};
  g_signal_connect_data(
      bus.get(), "sync-message::element", G_CALLBACK(+call),
      new Filter{name, [this, handler = std::move(handler)](
                           const GstStructure* fields) { guarded([&] { handler(fields); }); }},
      [](gpointer filter, GClosure* /*closure*/) { delete static_cast<Filter*>(filter); }, {});
}

void Pipeline::add_probe(GstPad* pad, GstPadProbeType type, Probe probe) {
  const auto call = [](GstPad* passed, GstPadProbeInfo* info, gpointer data) {
    return (*static_cast<Probe*>(data))(passed, info);
  };
  gst_pad_add_probe(pad, type, call, new Probe{std::move(probe)},
                    [](gpointer data) { delete static_cast<Probe*>(data); });
}

void Pipeline::on_output_buffer(const char* element_name, BufferHandler handler) const {
  on_buffer(pad(element_name, "src").get(), std::move(handler));
}

void Pipeline::on_buffer(GstPad* pad, BufferHandler handler) const {
  add_probe(pad, GST_PAD_PROBE_TYPE_BUFFER,
            [this, handler = std::move(handler)](GstPad* passed, GstPadProbeInfo* info) {
              Owned<GstBuffer> buffer{GST_PAD_PROBE_INFO_BUFFER(info)};
              const bool is_handled = guarded([&] { handler(passed, buffer); });
              info->data = buffer.release();
              return is_handled ? GST_PAD_PROBE_OK : GST_PAD_PROBE_DROP;
            });
}

void Pipeline::on_event(GstPad* pad, EventHandler handler) const {
  add_probe(pad, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
            [this, handler = std::move(handler)](GstPad* /*passed*/, GstPadProbeInfo* info) {
              guarded([&] { handler(GST_PAD_PROBE_INFO_EVENT(info)); });
              return GST_PAD_PROBE_OK;
            });
}

void Pipeline::run(const Callbacks& callbacks) const {
  const auto stop = [](GstElement* pipeline) { gst_element_set_state(pipeline, GST_STATE_NULL); };
  const std::unique_ptr<GstElement, decltype(stop)> stop_on_return{pipeline_.get()};
  constexpr auto kWanted =
      static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING |
                                  GST_MESSAGE_INFO | GST_MESSAGE_ELEMENT);
  gst_element_set_state(pipeline_.get(), GST_STATE_PLAYING);
  while (true) {
    throw_if_interrupted();
    const Owned<GstMessage> message{
        gst_bus_timed_pop_filtered(inbox_.get(), 100 * GST_MSECOND, kWanted)};
    if (callbacks.on_tick) callbacks.on_tick();
    if (callbacks.is_done && callbacks.is_done()) return;
    if (!message) continue;
    if (message->type == GST_MESSAGE_EOS) return;
    if (message->type == GST_MESSAGE_ERROR) throw itu::Error{text_of(message.get())};
    if (message->type == GST_MESSAGE_ELEMENT) {
      if (callbacks.on_element_message)
        callbacks.on_element_message(gst_message_get_structure(message.get()));
    } else if (callbacks.on_note) {
      callbacks.on_note(message.get(), text_of(message.get()));
    }
  }
}

void Pipeline::run_on(GstSample* frame) const {
  const Owned<GstElement> source = element("in");
  GstFlowReturn flow = GST_FLOW_OK;
  gst_element_set_state(pipeline_.get(), GST_STATE_PAUSED);
  g_signal_emit_by_name(source.get(), "push-sample", frame, &flow);
  g_signal_emit_by_name(source.get(), "end-of-stream", &flow);
  run({});
}

Owned<GstSample> sample_of(GstPad* pad, GstBuffer* buffer) {
  const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
  return Owned<GstSample>{gst_sample_new(buffer, caps.get(), nullptr, nullptr)};
}

void write_png(GstSample* frame, const std::filesystem::path& file, const std::string& chain,
               const PropertySettings& settings) {
  const Pipeline pipeline{"appsrc name=in format=time ! " + chain +
                          " ituscale"
                          " ! video/x-raw,format=RGB,colorimetry=sRGB,pixel-aspect-ratio=1/1 ! "
                          "pngenc compression-level=1 ! filesink name=out sync=false"};
  pipeline.set("out", "location", file);
  pipeline.set("first", settings);
  pipeline.run_on(frame);
}

}  // namespace tool
