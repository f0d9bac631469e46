// A meta and a query that tell progressive segmented frames (PsF) from interlaced video, where the
// `segmented-frame` field of the caps cannot.
#pragma once

#include <gst/gst.h>

namespace itu {

// The meta has no tags and no content, so filters copy it. A caps field spreads to every element
// that negotiates with it, but the meta stays with the pictures that are really PsF.
void mark_segmented(GstBuffer* buffer);
void unmark_segmented(GstBuffer* buffer);

// Sink pads never offer the caps field, so a source that could make either scan asks with a query.
bool downstream_wants_segments(GstPad* source);
// Returns false if `query` is another query.
bool answer_segments_query(GstQuery* query, bool wanted);

}  // namespace itu
