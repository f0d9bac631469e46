// Finding, copying and removing metas of any kind.
#pragma once

#include <gst/video/video.h>

#include <vector>

namespace itu {

template <class Meta>
std::vector<Meta*> metas_of(GstBuffer* buffer, GType api) {
  std::vector<Meta*> found;
  gpointer cursor = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta_filtered(buffer, &cursor, api)) {
    found.push_back(reinterpret_cast<Meta*>(meta));
  }
  return found;
}

void remove_metas(GstBuffer* buffer, GType api);
void copy_meta(GstBuffer* from, GstMeta* meta, GstBuffer* to);

// For a new buffer that stands for an old one: flags, times, and every meta but those about the
// old one's memory.
void copy_buffer_metadata(GstBuffer* from, GstBuffer* to);

// For a new buffer that is no picture of the same kind: its times, and whether it follows a break.
void copy_timestamps(GstBuffer* from, GstBuffer* to);

}  // namespace itu
