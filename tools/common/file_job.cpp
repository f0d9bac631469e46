#include "common/file_job.hpp"

#include <array>
#include <utility>

#include "common/message_fields.hpp"
#include "common/video_text.hpp"
#include "elements/base/input_event.hpp"
#include "elements/wrappers/pads.hpp"

namespace tool {

FileJob::FileJob(const InputFile& input, const std::string& chain, const PropertySettings& settings,
                 JobKind kind)
    : kind_{kind},
      input_{input.info()},
      source_{input, chain, [this](const FileSource& source) { link_streams(source.streams()); }},
      chain_input_{pipeline().pad("first", "sink")} {
  pipeline().set("first", settings);
}

void FileJob::link_streams(const std::vector<StreamInfo>& streams) {
  const auto video = std::ranges::find(streams, "video", &StreamInfo::kind);
  if (video == streams.end()) throw itu::Error{"It has no video."};
  for (const StreamInfo& stream : streams) {
    if (&stream != &*video) handle_other_stream(stream, *video);
  }
  if (gint64 duration = 0;
      gst_element_query_duration(pipeline().element("in").get(), GST_FORMAT_TIME, &duration)) {
    duration_ = duration;
  }
  const auto probe = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
    return static_cast<FileJob*>(self)->on_video(*info);
  };
  gst_pad_add_probe(
      source_.pad(*video).get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM),
      probe, this, nullptr);
  source_.link(*video, chain_input_.get());
}

void FileJob::handle_other_stream(const StreamInfo& stream, const StreamInfo& /*video*/) {
  if (stream.kind == "sound" && stream.is_decodable) {
    source_.link(stream, pipeline().add_fakesink());
  } else if (!stream.pad.empty()) {
    note_stream(stream, "is not checked");
  }
}

void FileJob::note_stream(const StreamInfo& stream, std::string_view outcome) {
  const std::string what = stream.kind == "video"       ? "A further video stream"
                           : stream.kind == "subtitles" ? "A stream of subtitles"
                           : stream.kind == "captions"  ? "A stream of captions or ancillary data"
                           : stream.kind == "cover-picture" ? "A cover picture"
                                                            : "A " + stream.kind + " stream";
  note(itu::formatted("{} (stream {}, {}{}) {}.", what, stream.index, stream.codec,
                      stream.language.empty() ? "" : ", " + stream.language, outcome));
}

GstPadProbeReturn FileJob::on_video(const GstPadProbeInfo& info) {
  if ((info.type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
    position_ = GST_BUFFER_PTS(info.data);
    ++frames_read_;
    return GST_PAD_PROBE_OK;
  }
  auto* event = static_cast<GstEvent*>(info.data);
  // A report's verdict must count the damage in every stream. The end of the video is therefore
  // held back here, and on_element_message() sends it once the whole file has been read.
  if (event->type == GST_EVENT_EOS && kind_ != JobKind::conform) return GST_PAD_PROBE_DROP;
  GstCaps* caps = itu::caps_of(event);
  if (caps == nullptr) return GST_PAD_PROBE_OK;
  try {
    const std::string found = caps_text(caps);
    if (std::exchange(last_caps_text_, found) != found) console_.print("Found: " + found);
    on_caps(caps);
  } catch (const itu::Error& error) {
    source_.post_error(error.what());
  }
  return GST_PAD_PROBE_OK;
}

int FileJob::percent() const {
  if (duration_ == 0) return 0;
  return static_cast<int>(std::min<guint64>(gst_util_uint64_scale(position_, 100, duration_), 99));
}

void FileJob::run() {
  const char* activity =
      std::array{"Converting", "Checking", "Verifying"}.at(static_cast<std::size_t>(kind_));
  pipeline().run({.on_note = std::bind_front(&FileJob::on_note, this),
                  .on_element_message = std::bind_front(&FileJob::on_element_message, this),
                  .on_tick = [&] {
                    if (frames_read_ > 0) console_.progress(activity, percent(), frames_read_);
                  }});
  console_.progress(activity, 100, frames_read_);
  for (const std::string& line : damage_.lines()) console_.print("Damage: " + line);
}

void FileJob::on_element_message(const GstStructure* fields) {
  if (gst_structure_has_name(fields, "itufilesrc-damage")) {
    const int stream = int_field(fields, "stream");
    damage_.add(fields, stream >= 0 && stream < std::ssize(source_.streams())
                            ? source_.streams()[stream].kind
                            : "file");
  } else if (gst_structure_has_name(fields, "itufilesrc-summary") && kind_ != JobKind::conform) {
    input_.damage = damage_.count();
    gst_pad_send_event(chain_input_.get(), itu::input_event(input_).release());
    gst_pad_send_event(chain_input_.get(), gst_event_new_eos());
  } else {
    on_message(fields);
  }
}

void FileJob::on_note(GstMessage* message, const std::string& text) {
  // itufilesrc warns of the first damage only. The "Damage:" lines at the end list all of it.
  if (text.starts_with("The file is damaged at ") || is_redundant(*message, text)) return;
  const bool is_ours = g_str_has_prefix(G_OBJECT_TYPE_NAME(message->src), "GstItu");
  if (is_ours || message->type == GST_MESSAGE_WARNING) note(text);
  if (is_ours && (text.find('=') != std::string::npos || text.find(" in-") != std::string::npos))
    note(how_to_set_property());
}

}  // namespace tool
