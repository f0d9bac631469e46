#include "common/file_job.hpp"

#include <algorithm>
#include <utility>

#include "common/message_fields.hpp"
#include "common/video_text.hpp"
#include "elements/base/input_event.hpp"
#include "elements/wrappers/pads.hpp"

namespace tool {

FileJob::FileJob(const InputFile& input, JobSetup setup, Console& console)
    : setup_{std::move(setup)},
      input_{input.info()},
      console_{console},
      source_{input, setup_.chain,
              [this](const FileSource& source) { link_streams(source.streams()); }, setup_.window},
      chain_input_{pipeline().pad(setup_.input_element, "sink")} {
  pipeline().set("first", setup_.settings);
}

void FileJob::link_streams(const std::vector<StreamInfo>& streams) {
  const StreamInfo& video = first_video(streams);
  for (const StreamInfo& stream : streams) {
    if (&stream != &video) handle_other_stream(stream, video);
  }
  if (gint64 duration = 0;
      gst_element_query_duration(pipeline().element("in").get(), GST_FORMAT_TIME, &duration)) {
    duration_ = duration;
  }
  const auto probe = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
    return static_cast<FileJob*>(self)->on_video(*info);
  };
  gst_pad_add_probe(
      source_.pad(video).get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM),
      probe, this, nullptr);
  source_.link(video, chain_input_.get());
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
  if (event->type == GST_EVENT_EOS && setup_.kind == JobKind::report) return GST_PAD_PROBE_DROP;
  GstCaps* caps = itu::caps_of(event);
  if (caps == nullptr) return GST_PAD_PROBE_OK;
  pipeline().guarded([&] {
    const std::string found = caps_text(caps);
    if (std::exchange(last_caps_text_, found) != found && setup_.kind != JobKind::quiet)
      console_.print("Found: " + found);
    on_caps(caps);
  });
  return GST_PAD_PROBE_OK;
}

double FileJob::done() const {
  const auto start = static_cast<double>(setup_.window.start);
  const auto end = static_cast<double>(setup_.window.end.value_or(duration_.load()));
  return end > start
             ? std::clamp((static_cast<double>(position_) - start) / (end - start), 0.0, 0.99)
             : 0;
}

void FileJob::note(const std::string& text) {
  if (setup_.kind != JobKind::quiet) console_.print_once("Note: " + text);
}

void FileJob::run() {
  pipeline().run({.on_note = std::bind_front(&FileJob::on_note, this),
                  .on_element_message = std::bind_front(&FileJob::on_element_message, this),
                  .on_tick = [&] {
                    if (frames_done() > 0)
                      console_.progress(setup_.activity, done(), frames_done());
                  }});
  console_.progress(setup_.activity, 1, frames_done());
  if (setup_.kind == JobKind::quiet) return;
  for (const std::string& line : damage_.lines()) console_.print("Damage: " + line);
}

void FileJob::on_element_message(const GstStructure* fields) {
  if (gst_structure_has_name(fields, "itufilesrc-damage")) {
    damage_.add(fields, source_.streams());
  } else if (gst_structure_has_name(fields, "itufilesrc-summary") &&
             setup_.kind == JobKind::report) {
    input_.damage = damage_.count();
    gst_pad_send_event(chain_input_.get(), itu::input_event(input_).release());
    before_end(chain_input_.get());
    gst_pad_send_event(chain_input_.get(), gst_event_new_eos());
  } else {
    on_message(fields);
  }
}

void FileJob::on_note(GstMessage* message, const std::string& text) {
  if (is_damage_warning(text) || is_redundant(*message, text)) return;
  const bool is_ours = g_str_has_prefix(G_OBJECT_TYPE_NAME(message->src), "GstItu");
  if (is_ours || message->type == GST_MESSAGE_WARNING) note(text);
  if (is_ours && (text.find('=') != std::string::npos || text.find(" in-") != std::string::npos))
    note(how_to_set_property());
}

}  // namespace tool
