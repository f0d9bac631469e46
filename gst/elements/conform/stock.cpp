#include "elements/conform/stock.hpp"

#include "elements/metas/metas.hpp"
#include "engine/base/error.hpp"

namespace itu {
namespace {

// videoscale gives one buffer for each, at once, and loses bar data.
void restore_metas(GstElement* scaler) {
  const auto keep = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer kept) {
    static_cast<Owned<GstBuffer>*>(kept)->reset(gst_buffer_new());
    copy_buffer_metadata(GST_PAD_PROBE_INFO_BUFFER(info),
                         static_cast<Owned<GstBuffer>*>(kept)->get());
    return GST_PAD_PROBE_OK;
  };
  const auto restore = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer kept) {
    const Owned<GstBuffer> old = std::move(*static_cast<Owned<GstBuffer>*>(kept));
    GstBuffer* scaled = gst_buffer_make_writable(GST_PAD_PROBE_INFO_BUFFER(info));
    info->data = scaled;
    if (gst_buffer_get_video_bar_meta(scaled) != nullptr) return GST_PAD_PROBE_OK;
    for (GstMeta* meta : metas_of<GstMeta>(old.get(), GST_VIDEO_BAR_META_API_TYPE)) {
      copy_meta(old.get(), meta, scaled);
    }
    return GST_PAD_PROBE_OK;
  };
  auto* kept = new Owned<GstBuffer>;
  gst_pad_add_probe(GST_PAD(scaler->sinkpads->data), GST_PAD_PROBE_TYPE_BUFFER, keep, kept,
                    [](gpointer data) { delete static_cast<Owned<GstBuffer>*>(data); });
  gst_pad_add_probe(GST_PAD(scaler->srcpads->data), GST_PAD_PROBE_TYPE_BUFFER, restore, kept,
                    nullptr);
}

}  // namespace

GstElement* make_element(const char* name) {
  GstElement* element = gst_element_factory_make(name, nullptr);
  if (element == nullptr) {
    throw Error{"The element {} is missing. Install GStreamer's base plugins.", name};
  }
  return element;
}

GstElement* make_filter(GstCaps* caps) {
  GstElement* filter = make_element("capsfilter");
  g_object_set(filter, "caps", caps, nullptr);
  return filter;
}

GstElement* make_filter(const std::string& caps) {
  return make_filter(Owned<GstCaps>{gst_caps_from_string(caps.c_str())}.get());
}

GstElement* make_converter(const ColourSettings& colour, const ThreadSettings& threads) {
  GstElement* converter = make_element("ituconvert");
  for (const Property<ColourSettings>& row : ColourSettings::rows()) {
    GValue value = G_VALUE_INIT;
    row.get(colour, g_value_init(&value, row.spec->value_type));
    g_object_set_property(G_OBJECT(converter), row.spec->name, &value);
  }
  g_object_set(converter, "n-threads", threads.n_threads, nullptr);
  return converter;
}

GstElement* make_scaler(const ThreadSettings& threads) {
  GstElement* scaler = make_element("videoscale");
  gst_util_set_object_arg(G_OBJECT(scaler), "method", "catrom");
  gst_util_set_object_arg(G_OBJECT(scaler), "dither", "none");
  g_object_set(scaler, "add-borders", FALSE, "qos", FALSE, "n-threads",
               std::min<guint>(threads.n_threads, ThreadPool::kMaxThreads), nullptr);
  restore_metas(scaler);
  return scaler;
}

}  // namespace itu
