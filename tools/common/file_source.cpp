#include "common/file_source.hpp"

#include "common/fields.hpp"
#include "elements/caps/timing.hpp"
#include "engine/base/error.hpp"

namespace tool {

StreamFacts StreamFacts::of(const GstStructure* fields) {
  return {whole_number(fields, "stream"),
          words(fields, "kind"),
          words(fields, "pad"),
          words(fields, "codec"),
          number(fields, "decodable") != 0,
          whole_number(fields, "program"),
          words(fields, "language"),
          static_cast<itu::Nanoseconds>(number(fields, "start")),
          whole_number(fields, "width"),
          whole_number(fields, "channels"),
          whole_number(fields, "sample-rate"),
          words(fields, "channel-layout")};
}

FileSource::FileSource(const Input& input, const std::string& chain, Link link)
    : link_{std::move(link)}, pipeline_{"pipeline.( itufilesrc name=in " + chain + " )"} {
  pipeline_.set("in", "location", input.choice().location);
  pipeline_.set("in", "rate", itu::rate_text(input.choice().rate));
  const auto on_message = [](GstBus* /*bus*/, GstMessage* message, FileSource* self) {
    if (gst_message_has_name(message, "itufilesrc-stream"))
      self->streams_.push_back(StreamFacts::of(gst_message_get_structure(message)));
  };
  const auto on_pads = [](GstElement* /*source*/, FileSource* self) {
    try {
      self->link_(self->streams_);
    } catch (const itu::Error& refusal) {
      self->refuse(refusal.what());
    }
  };
  const Owned<GstBus> bus = pipeline_.bus();
  gst_bus_enable_sync_message_emission(bus.get());
  g_signal_connect(bus.get(), "sync-message::element", G_CALLBACK(+on_message), this);
  g_signal_connect(pipeline_.element("in").get(), "no-more-pads", G_CALLBACK(+on_pads), this);
}

void FileSource::link(const StreamFacts& stream, GstPad* sink) const {
  gst_pad_link_full(pad(stream).get(), sink, GST_PAD_LINK_CHECK_NOTHING);
}

void FileSource::refuse(const std::string& sentence) const {
  GST_ELEMENT_ERROR(pipeline_.element("in").get(), STREAM, FORMAT, ("%s", sentence.c_str()),
                    (nullptr));
}

}  // namespace tool
