#include "common/file_description.hpp"

#include <atomic>

#include "common/console.hpp"
#include "common/message_fields.hpp"
#include "common/video_text.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/caps/timing.hpp"
#include "elements/metas/timecode.hpp"
#include "engine/base/text.hpp"

namespace tool {
namespace {

using itu::formatted;

// `sources` is the message itufilesrc-tags, which says where each tag was found.
std::vector<Tag> tags_of(const itu::VideoCaps& video, GstBuffer* frame,
                         const GstStructure* sources) {
  std::vector<Tag> tags;
  const auto is_stated = [&](const char* name) { return string_field(sources, name) != "none"; };
  const auto add = [&](const char* name, const std::string& value, bool is_usable = true) {
    tags.push_back(
        {name, value, is_stated(name) && is_usable ? string_field(sources, name) : "guess"});
  };
  const itu::Encoding resolved_colour = video.resolved_colour().encoding;
  const itu::Colorimetry& colour = resolved_colour.colorimetry;
  const itu::Colorimetry& stated = video.tags().colorimetry;
  add("scan", scan_text(video));
  add("pixel-aspect-ratio", formatted("{}:{}", video.info().par_n, video.info().par_d));
  add("range", colour.range == itu::Range::full ? "full" : "limited");
  if (video.layout().model() == itu::ColourModel::ycbcr)
    add("matrix", nick_of(colour.matrix), stated.matrix != itu::Matrix::unknown);
  add("primaries", nick_of(colour.primaries), stated.primaries != itu::Primaries::unknown);
  add("transfer", nick_of(colour.transfer), stated.transfer != itu::Transfer::unknown);
  if (video.layout().chroma_subsampling() != itu::Subsampling{})
    add("chroma-site", itu::chroma_site_field(resolved_colour.site));
  for (const char* name : {"mastering-display-info", "content-light-level"}) {
    if (is_stated(name)) add(name, string_field(video.fields(), name));
  }
  if (string_field(sources, "shown") != "upright")
    add("orientation", string_field(sources, "shown"));
  if (const std::optional<itu::Timecode> label = itu::timecode_of(frame))
    add("timecode", label->to_string());
  return tags;
}

VideoDescription describe_video(GstSample* first, const GstStructure* sources) {
  const itu::VideoCaps video{gst_sample_get_caps(first)};
  GstBuffer* frame = gst_sample_get_buffer(first);
  const itu::SystemMatch match = nearest_system(video, scan_of(video));
  const itu::Size size = video.frame_size();
  const itu::Size stored{int_field(sources, "stored-width"), int_field(sources, "stored-height")};
  const std::string samples = string_field(sources, "decoded-format");
  return {
      std::string{match.system->nick},
      match.differences,
      formatted("{}x{}{}, {}, {}, {}", size.width, size.height,
                size == stored ? "" : formatted(" (stored as {}x{})", stored.width, stored.height),
                aspect_ratio_text(video), frame_rate_text(video), samples),
      {{"width", size.width},
       {"height", size.height},
       {"stored-width", stored.width},
       {"stored-height", stored.height},
       {"shape", aspect_ratio_text(video)},
       {"framerate", itu::rate_text(video.frame_rate())},
       {"samples", samples}},
      tags_of(video, frame, sources),
      Owned<GstSample>{gst_sample_ref(first)}};
}

// Keeps a stream's first frame, and then tells the source that no more are wanted.
GstPadProbeReturn keep_first(GstPad* pad, GstPadProbeInfo* info, gpointer kept) {
  const Owned<GstBuffer> buffer{GST_PAD_PROBE_INFO_BUFFER(info)};
  *static_cast<Owned<GstSample>*>(kept) = sample_of(pad, buffer.get());
  GST_PAD_PROBE_INFO_FLOW_RETURN(info) = GST_FLOW_EOS;
  return GST_PAD_PROBE_HANDLED;
}

}  // namespace

std::string sound_text(const StreamInfo& sound) {
  return formatted("{}, {}{} at {} Hz{}", sound.codec, count_text(sound.channels, "channel"),
                   sound.channel_layout.empty() ? "" : " (" + sound.channel_layout + ")",
                   sound.sample_rate, sound.is_decodable ? "" : ", which cannot be decoded");
}

FileDescription describe_file(const InputFile& input) {
  FileDescription file;
  file.name = input.info().name;
  std::map<int, Owned<GstSample>> first_frames;
  std::map<int, Owned<GstStructure>> sources;
  std::atomic<bool> is_done = false;
  const FileSource::LinkStreams link = [&](const FileSource& source) {
    for (const StreamInfo& stream : source.streams()) {
      // A transport stream may list a video stream that never comes. Its width is then unknown.
      const bool may_be_absent = stream.width == 0 && stream.pad != "video_0";
      if (stream.kind != "video" || !stream.is_decodable || may_be_absent) continue;
      gst_pad_add_probe(source.pad(stream).get(), GST_PAD_PROBE_TYPE_BUFFER, keep_first,
                        &first_frames[stream.index], nullptr);
      source.link(stream, source.pipeline().add_fakesink());
    }
    // If there is no picture to wait for, the list of streams is all that we need.
    is_done = first_frames.empty();
  };
  const FileSource source{input, "", link};
  const auto on_note = [&](GstMessage* message, const std::string& note) {
    if (message->type == GST_MESSAGE_WARNING) file.notes.push_back(note);
  };
  const auto on_message = [&](const GstStructure* fields) {
    if (gst_structure_has_name(fields, "itufilesrc-file")) {
      file.format = string_field(fields, "format");
      file.duration = time_field(fields, "duration");
    } else if (gst_structure_has_name(fields, "itufilesrc-tags")) {
      sources[int_field(fields, "stream")].reset(gst_structure_copy(fields));
    } else if (gst_structure_has_name(fields, "itufilesrc-summary")) {
      is_done = true;
    }
  };
  source.pipeline().run(
      {on_note, on_message, nullptr, [&] { return is_done && !file.format.empty(); }});
  file.streams = source.streams();
  for (const auto& [index, frame] : first_frames) {
    if (frame) file.videos[index] = describe_video(frame.get(), sources.at(index).get());
  }
  return file;
}

}  // namespace tool
