// What tells PsF from interlace, beside the caps field.
#pragma once

#include <gst/gst.h>

namespace itu {

// A meta without tags or content, which filters copy. A caps field sticks to whatever negotiates
// with it; this stays with the pictures that it is true of.
void mark_segmented(GstBuffer* buffer);
void unmark_segmented(GstBuffer* buffer);

// Sink pads do not offer the caps field, so a source with a free choice asks with a query.
bool downstream_wants_segments(GstPad* source);
// False if it is another query.
bool answer_segments_query(GstQuery* query, bool wanted);

}  // namespace itu
