// Finds, copies and removes the metas of a buffer, whatever their type.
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

// This also removes locked metas. The buffer must be writable.
void remove_metas(GstBuffer* buffer, GType api);
void copy_meta(GstBuffer* from, GstMeta* meta, GstBuffer* to);

// Use this when a new buffer replaces an old one. It copies the flags, the timestamps, and every
// meta except those that describe the old buffer's memory or its crop.
void copy_buffer_metadata(GstBuffer* from, GstBuffer* to);

// Use this when the new buffer holds another kind of content, such as a waveform. It copies only
// the timestamps and the DISCONT flag.
void copy_timestamps(GstBuffer* from, GstBuffer* to);

}  // namespace itu
