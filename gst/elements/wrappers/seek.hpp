// The fields of a seek event, for an element that reads them or sends a changed seek upstream.
#pragma once

#include "elements/wrappers/owned.hpp"

namespace itu {

struct SeekEvent {
  explicit SeekEvent(GstEvent* event) : number{gst_event_get_seqnum(event)} {
    gst_event_parse_seek(event, &rate, &format, &flags, &start_type, &start, &stop_type, &stop);
  }

  // Makes a new event from the fields. It keeps the sequence number of the original.
  [[nodiscard]] Owned<GstEvent> event() const {
    Owned<GstEvent> made{
        gst_event_new_seek(rate, format, flags, start_type, start, stop_type, stop)};
    gst_event_set_seqnum(made.get(), number);
    return made;
  }

  guint32 number;  // This is the event's sequence number.
  gdouble rate = 1;
  GstFormat format{};
  GstSeekFlags flags{};
  GstSeekType start_type{};
  GstSeekType stop_type{};
  gint64 start = 0;
  gint64 stop = 0;
};

}  // namespace itu
