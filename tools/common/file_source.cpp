#include "common/file_source.hpp"

#include <algorithm>

#include "common/message_fields.hpp"
#include "elements/caps/timing.hpp"
#include "engine/base/error.hpp"

namespace tool {
namespace {

StreamInfo stream_info_of(const GstStructure* fields) {
  return {int_field(fields, "stream"),
          string_field(fields, "kind"),
          string_field(fields, "pad"),
          string_field(fields, "codec"),
          number_field(fields, "decodable") != 0,
          int_field(fields, "program"),
          string_field(fields, "language"),
          time_field(fields, "start"),
          int_field(fields, "width"),
          int_field(fields, "channels"),
          int_field(fields, "sample-rate"),
          string_field(fields, "channel-layout")};
}

}  // namespace

const StreamInfo& first_video(const std::vector<StreamInfo>& streams) {
  const auto video = std::ranges::find(streams, "video", &StreamInfo::kind);
  if (video == streams.end()) throw itu::Error{"It has no video."};
  return *video;
}

FileSource::FileSource(const InputFile& input, const std::string& chain, LinkStreams link,
                       const TimeWindow& window)
    : link_{std::move(link)}, pipeline_{"pipeline.( itufilesrc name=in " + chain + " )"} {
  pipeline_.set("in", "location", input.location().location);
  pipeline_.set("in", "rate", itu::rate_text(input.location().rate));
  gst_element_seek(pipeline_.element("in").get(), 1, GST_FORMAT_TIME, GST_SEEK_FLAG_NONE,
                   GST_SEEK_TYPE_SET, window.start,
                   window.end ? GST_SEEK_TYPE_SET : GST_SEEK_TYPE_NONE, window.end.value_or(-1));
  pipeline_.on_sync_message("itufilesrc-stream", [this](const GstStructure* fields) {
    streams_.push_back(stream_info_of(fields));
  });
  const auto on_pads = [](GstElement* /*source*/, FileSource* self) {
    self->pipeline_.guarded([&] { self->link_(*self); });
  };
  g_signal_connect(pipeline_.element("in").get(), "no-more-pads", G_CALLBACK(+on_pads), this);
}

void FileSource::link(const StreamInfo& stream, GstPad* sink) const {
  // A window is a programme of its own, so its stream time starts at zero. Otherwise ituconform
  // would keep the grid of the whole file, and might start with half a frame.
  const auto restart = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer /*data*/) {
    GstEvent* event = GST_PAD_PROBE_INFO_EVENT(info);
    if (event->type != GST_EVENT_SEGMENT) return GST_PAD_PROBE_OK;
    const Owned<GstEvent> old{event};
    GstSegment segment;
    gst_event_copy_segment(event, &segment);
    segment.time = 0;
    info->data = gst_event_new_segment(&segment);
    gst_event_set_seqnum(GST_PAD_PROBE_INFO_EVENT(info), gst_event_get_seqnum(event));
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, restart, nullptr, nullptr);
  gst_pad_link_full(pad(stream).get(), sink, GST_PAD_LINK_CHECK_NOTHING);
}

}  // namespace tool
