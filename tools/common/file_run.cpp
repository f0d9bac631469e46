#include "common/file_run.hpp"

#include <array>
#include <utility>

#include "common/fields.hpp"
#include "common/video_words.hpp"
#include "elements/metas/input_event.hpp"
#include "elements/wrappers/pads.hpp"

namespace tool {

FileRun::FileRun(const Input& input, const std::string& chain, const UserSettings& settings,
                 Job job)
    : job_{job},
      input_{input.facts()},
      source_{input, chain, [this](const auto& streams) { link(streams); }},
      sink_{pipeline().pad("first", "sink")} {
  pipeline().set("first", settings);
}

void FileRun::link(const std::vector<StreamFacts>& streams) {
  const auto video = std::ranges::find(streams, "video", &StreamFacts::kind);
  if (video == streams.end()) throw itu::Error{"It has no video."};
  for (const StreamFacts& stream : streams) {
    if (&stream != &*video) take_stream(stream, *video);
  }
  if (gint64 length = 0;
      gst_element_query_duration(pipeline().element("in").get(), GST_FORMAT_TIME, &length)) {
    length_ = length;
  }
  const auto probe = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer self) {
    return static_cast<FileRun*>(self)->watch(*info);
  };
  gst_pad_add_probe(
      source_.pad(*video).get(),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM),
      probe, this, nullptr);
  source_.link(*video, sink_.get());
}

void FileRun::take_stream(const StreamFacts& stream, const StreamFacts& /*video*/) {
  if (stream.kind == "sound" && stream.is_decodable) {
    source_.link(stream, pipeline().add_drain());
  } else if (!stream.pad.empty()) {
    name_stream(stream, "is not checked");
  }
}

void FileRun::name_stream(const StreamFacts& stream, std::string_view fate) {
  const std::string what = stream.kind == "video"       ? "A further video stream"
                           : stream.kind == "subtitles" ? "A stream of subtitles"
                           : stream.kind == "captions"  ? "A stream of captions or ancillary data"
                           : stream.kind == "cover-picture" ? "A cover picture"
                                                            : "A " + stream.kind + " stream";
  note(itu::formatted("{} (stream {}, {}{}) {}.", what, stream.index, stream.codec,
                      stream.language.empty() ? "" : ", " + stream.language, fate));
}

GstPadProbeReturn FileRun::watch(const GstPadProbeInfo& info) {
  if ((info.type & GST_PAD_PROBE_TYPE_BUFFER) != 0) {
    reached_ = GST_BUFFER_PTS(info.data);
    ++frames_;
    return GST_PAD_PROBE_OK;
  }
  auto* event = static_cast<GstEvent*>(info.data);
  // A report's verdict must wait for the damage in every stream, so take_message() ends the video.
  if (event->type == GST_EVENT_EOS && job_ != Job::converting) return GST_PAD_PROBE_DROP;
  GstCaps* caps = itu::caps_of(event);
  if (caps == nullptr) return GST_PAD_PROBE_OK;
  try {
    const std::string found = describe(caps);
    if (std::exchange(found_, found) != found) console_.say("Found: " + found);
    on_caps(caps);
  } catch (const itu::Error& refusal) {
    source_.refuse(refusal.what());
  }
  return GST_PAD_PROBE_OK;
}

int FileRun::percent() const {
  if (length_ == 0) return 0;
  return static_cast<int>(std::min<guint64>(gst_util_uint64_scale(reached_, 100, length_), 99));
}

void FileRun::run() {
  const char* activity =
      std::array{"Converting", "Checking", "Verifying"}.at(static_cast<std::size_t>(job_));
  pipeline().run({[this](GstMessage* message, const std::string& text) { on_note(message, text); },
                  [this](const GstStructure* fields) { take_message(fields); },
                  [&] {
                    if (frames_ > 0) console_.progress(activity, percent(), frames_);
                  },
                  nullptr});
  console_.progress(activity, 100, frames_);
  for (const std::string& line : damage_.lines()) console_.say("Damage: " + line);
}

void FileRun::take_message(const GstStructure* fields) {
  if (gst_structure_has_name(fields, "itufilesrc-damage")) {
    const int stream = whole_number(fields, "stream");
    damage_.add(fields, stream >= 0 && stream < std::ssize(source_.streams())
                            ? source_.streams()[stream].kind
                            : "file");
  } else if (gst_structure_has_name(fields, "itufilesrc-summary") && job_ != Job::converting) {
    input_.damage = damage_.count();
    gst_pad_send_event(sink_.get(), itu::input_event(input_).release());
    gst_pad_send_event(sink_.get(), gst_event_new_eos());
  } else {
    on_message(fields);
  }
}

void FileRun::on_note(GstMessage* message, const std::string& text) {
  // The list of damage at the end says more.
  if (text.starts_with("The file is damaged at ") || !prints(*message, text)) return;
  const bool ours = g_str_has_prefix(G_OBJECT_TYPE_NAME(message->src), "GstItu");
  if (ours || message->type == GST_MESSAGE_WARNING) note(text);
  if (ours && (text.find('=') != std::string::npos || text.find(" in-") != std::string::npos))
    note(how_to_set());
}

}  // namespace tool
