#include "elements/metas/metas.hpp"

namespace itu {

void remove_metas(GstBuffer* buffer, GType api) {
  for (GstMeta* meta : metas_of<GstMeta>(buffer, api)) {
    meta->flags = static_cast<GstMetaFlags>(meta->flags & ~GST_META_FLAG_LOCKED);
    gst_buffer_remove_meta(buffer, meta);
  }
}

void copy_meta(GstBuffer* from, GstMeta* meta, GstBuffer* to) {
  static const GQuark copy = g_quark_from_static_string("gst-copy");
  GstMetaTransformCopy whole{FALSE, 0, static_cast<gsize>(-1)};
  if (meta->info->transform_func != nullptr)
    meta->info->transform_func(to, meta, from, copy, &whole);
}

void copy_buffer_metadata(GstBuffer* from, GstBuffer* to) {
  static const GQuark memory = g_quark_from_static_string(GST_META_TAG_MEMORY_STR);
  gst_buffer_copy_into(
      to, from, static_cast<GstBufferCopyFlags>(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS),
      0, -1);
  gpointer cursor = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(from, &cursor)) {
    const GType api = meta->info->api;
    if (!gst_meta_api_type_has_tag(api, memory) && api != GST_VIDEO_CROP_META_API_TYPE &&
        api != GST_PARENT_BUFFER_META_API_TYPE) {
      copy_meta(from, meta, to);
    }
  }
}

void copy_timestamps(GstBuffer* from, GstBuffer* to) {
  gst_buffer_copy_into(to, from, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  GST_BUFFER_FLAG_SET(to, GST_BUFFER_FLAGS(from) & GST_BUFFER_FLAG_DISCONT);
}

}  // namespace itu
