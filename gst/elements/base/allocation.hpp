// Buffer pools, offered upstream and chosen for our own output.
#pragma once

#include <gst/video/video.h>

namespace itu {

// Tells upstream that any strides will do, and offers a pool if it asks for one.
void offer_allocation(GstQuery* query);

void withdraw_meta(GstQuery* query, GType api);

// Leaves a pool first in the query: downstream's, if it offered one. Returns true if it is our own.
bool choose_pool(GstQuery* query, const GstVideoInfo& info);

// Zeroes a buffer of our own pool on its first use, if the layout has padding. A dump of the
// buffer then depends on the picture alone.
void clear_padding_once(GstBuffer* buffer, const GstVideoInfo& info);

}  // namespace itu
