#include "common/file_source.hpp"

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

FileSource::FileSource(const InputFile& input, const std::string& chain, LinkStreams link)
    : link_{std::move(link)}, pipeline_{"pipeline.( itufilesrc name=in " + chain + " )"} {
  pipeline_.set("in", "location", input.location().location);
  pipeline_.set("in", "rate", itu::rate_text(input.location().rate));
  pipeline_.on_sync_message("itufilesrc-stream", [this](const GstStructure* fields) {
    streams_.push_back(stream_info_of(fields));
  });
  const auto on_pads = [](GstElement* /*source*/, FileSource* self) {
    try {
      self->link_(*self);
    } catch (const itu::Error& error) {
      self->post_error(error.what());
    }
  };
  g_signal_connect(pipeline_.element("in").get(), "no-more-pads", G_CALLBACK(+on_pads), this);
}

void FileSource::link(const StreamInfo& stream, GstPad* sink) const {
  gst_pad_link_full(pad(stream).get(), sink, GST_PAD_LINK_CHECK_NOTHING);
}

void FileSource::post_error(const std::string& text) const {
  GST_ELEMENT_ERROR(pipeline_.element("in").get(), STREAM, FORMAT, ("%s", text.c_str()), (nullptr));
}

}  // namespace tool
