// itufilesink writes raw video and sound to a file. It is a bin with a private sink for each track,
// so that each track prerolls and ends like any other sink.
#include <gst/base/gstbasesink.h>

#include <memory>

#include "elements/base/input_event.hpp"
#include "elements/base/registration.hpp"
#include "elements/wrappers/enum_type.hpp"
#include "elements/wrappers/pads.hpp"
#include "file/elements.hpp"
#include "file/write/recorder.hpp"

namespace itu::file {
namespace {

// The values are indices into profiles().
enum class ProfileId {};

struct SinkValues {
  std::string location;
  ProfileId profile{};
};

class ItuFileSink final : public Element {
 public:
  static constexpr ElementInfo kInfo{
      "itufilesink", "GstItuFileSink", "File writer", "Sink/File/Muxer",
      "Writes video and any number of sound tracks through FFmpeg's libraries, with true tags"};
  struct Instance {
    GstBin parent;
    ItuFileSink* state;
  };

  static GType parent_type();
  static PropertyTable<SinkValues> properties();

  using Element::Element;
  // The settings are read when it starts.
  void settings_changed() {}

  Settings<SinkValues> settings;

 private:
  struct TrackSink {
    GstBaseSink parent;
    ItuFileSink* owner;
    TrackId track;
  };

  static ItuFileSink& of(gpointer instance) { return *static_cast<Instance*>(instance)->state; }
  static void class_init(gpointer klass, gpointer data);
  static void track_class_init(gpointer klass, gpointer data);
  // Runs `work` with the recorder and the sink's track. Returns false if it threw.
  template <class Work>
  static bool with_recorder(GstBaseSink* sink, Work work) {
    const auto& track = *reinterpret_cast<TrackSink*>(sink);
    return track.owner->guarded([&] { work(*track.owner->recorder_, track.track); });
  }

  const Profile& profile() { return profiles()[static_cast<std::size_t>(settings.get().profile)]; }
  GstPad* add_track(TrackId track, const std::string& name);
  GstPad* request_sound_pad(const char* name);
  void release_sound_pad(GstPad* pad);
  void start();

  std::mutex tracks_mutex_;
  std::map<GstPad*, TrackSink*> sounds_;
  // The recorder exists from the start of PAUSED until the sinks have stopped.
  std::unique_ptr<Recorder> recorder_;
};

GstElementClass* bin_class() {
  return static_cast<GstElementClass*>(g_type_class_peek(GST_TYPE_BIN));
}

// A time before the segment counts as the segment's start.
std::optional<Nanoseconds> running_time(const GstBaseSink& sink, GstClockTime timestamp) {
  if (sink.segment.format != GST_FORMAT_TIME || !GST_CLOCK_TIME_IS_VALID(timestamp))
    return std::nullopt;
  const GstClockTime time = gst_segment_to_running_time(&sink.segment, GST_FORMAT_TIME,
                                                        std::max(timestamp, sink.segment.start));
  return time < kMaxTime ? std::optional{static_cast<Nanoseconds>(time)} : std::nullopt;
}

void handle_event(Recorder& recorder, TrackId track, const GstBaseSink& sink, GstEvent* event) {
  if (const std::optional<InputFileInfo> input = parse_input_event(event))
    recorder.set_input_id(input->id);
  if (event->type == GST_EVENT_GAP) {
    GstClockTime start = 0;
    GstClockTime length = 0;
    gst_event_parse_gap(event, &start, &length);
    if (const auto end = running_time(sink, start + (GST_CLOCK_TIME_IS_VALID(length) ? length : 0)))
      recorder.add_gap(track, *end);
  } else if (event->type == GST_EVENT_TAG) {
    GstTagList* tags = nullptr;
    gst_event_parse_tag(event, &tags);
    if (const char* code = nullptr;
        gst_tag_list_peek_string_index(tags, GST_TAG_LANGUAGE_CODE, 0, &code))
      recorder.set_language(track, code);
  }
}

GType ItuFileSink::parent_type() {
  static const GType type =
      g_type_register_static_simple(GST_TYPE_BIN, "GstItuFileSinkBase", sizeof(GstBinClass),
                                    class_init, sizeof(Instance), nullptr, G_TYPE_FLAG_ABSTRACT);
  return type;
}

PropertyTable<SinkValues> ItuFileSink::properties() {
  std::vector<EnumValue> values;
  for (const Profile& profile : profiles())
    values.emplace_back(values.size(), profile.nick, profile.description);
  const GType profile_type = register_enum("GstItuProfile", values);
  PropertyTable<SinkValues> table;
  table
      .add_string({"location", "Location", "The file to write, or - for standard output"},
                  &SinkValues::location, Access::before_start)
      .add_enum({"profile", "Profile", "The kind of file"}, profile_type, &SinkValues::profile,
                Access::before_start);
  return table;
}

void ItuFileSink::class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->constructed = [](GObject* object) {
    G_OBJECT_CLASS(bin_class())->constructed(object);
    of(object).add_track(TrackId::video, "video");
  };
  G_OBJECT_CLASS(klass)->dispose = [](GObject* object) {
    // A bin releases its children before its pads, but our pads need their sinks.
    while (!of(object).sounds_.empty())
      of(object).release_sound_pad(of(object).sounds_.begin()->first);
    G_OBJECT_CLASS(bin_class())->dispose(object);
  };
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete &of(object);
    G_OBJECT_CLASS(bin_class())->finalize(object);
  };
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  std::vector<std::string> formats;
  for (const Profile& profile : profiles()) {
    for (const std::string& format : profile.format_names()) {
      if (std::ranges::count(formats, format) == 0) formats.push_back(format);
    }
  }
  add_pad_template(element, "video", GST_PAD_SINK, GST_PAD_ALWAYS,
                   formatted("video/x-raw,format={{{0}}},width=[1,{1}],height=[1,{1}]",
                             joined(formats, ","), kMaxDimension));
  add_pad_template(
      element, "audio_%u", GST_PAD_SINK, GST_PAD_REQUEST,
      "audio/x-raw,layout=interleaved,channels=[1,64],rate=[1,max],format=" GST_AUDIO_FORMATS_ALL);
  element->request_new_pad = [](GstElement* gst, GstPadTemplate* /*kind*/, const gchar* name,
                                const GstCaps* /*caps*/) {
    GstPad* pad = nullptr;
    of(gst).guarded([&] { pad = of(gst).request_sound_pad(name); });
    return pad;
  };
  element->release_pad = [](GstElement* gst, GstPad* pad) { of(gst).release_sound_pad(pad); };
  element->change_state = [](GstElement* gst, GstStateChange change) {
    ItuFileSink& self = of(gst);
    if (change == GST_STATE_CHANGE_READY_TO_PAUSED && !self.guarded([&] { self.start(); }))
      return GST_STATE_CHANGE_FAILURE;
    const GstStateChangeReturn result = bin_class()->change_state(gst, change);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY && self.recorder_) {
      if (!self.has_posted_error()) self.guarded([&] { self.recorder_->stop(); });
      const std::scoped_lock lock{self.tracks_mutex_};
      const LogScope encoders_close_quietly;
      self.recorder_.reset();
    }
    return result;
  };
}

void ItuFileSink::track_class_init(gpointer klass, gpointer /*data*/) {
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "Track of a file", "Sink", "A part of itufilesink",
                                        "The gst-itu authors");
  add_pad_template(element, "sink", GST_PAD_SINK, GST_PAD_ALWAYS, "ANY");
  GstBaseSinkClass* base = GST_BASE_SINK_CLASS(klass);
  base->get_caps = [](GstBaseSink* sink, GstCaps* filter) {
    const auto& track = *reinterpret_cast<TrackSink*>(sink);
    const Owned<GstCaps> caps =
        track.track == TrackId::video
            ? track.owner->profile().caps()
            : Owned<GstCaps>{gst_pad_template_get_caps(
                  gst_element_get_pad_template(track.owner->gst(), "audio_%u"))};
    return gst_caps_intersect_full(filter != nullptr ? filter : caps.get(), caps.get(),
                                   GST_CAPS_INTERSECT_FIRST);
  };
  base->set_caps = [](GstBaseSink* sink, GstCaps* caps) -> gboolean {
    return with_recorder(
        sink, [&](Recorder& recorder, TrackId track) { recorder.set_caps(track, caps); });
  };
  base->preroll = [](GstBaseSink* sink, GstBuffer* buffer) {
    const Owned<GstPad> video{gst_element_get_static_pad(GST_ELEMENT_PARENT(sink), "video")};
    with_recorder(sink, [&](Recorder& recorder, TrackId track) {
      if (!gst_pad_is_linked(video.get()))
        throw Error{
            "There is sound, but the pad named video is not linked. A movie needs a picture."};
      recorder.set_preroll_time(track, running_time(*sink, buffer->pts));
    });
    // Any error is already on the bus. A sink whose preroll fails would leak its caps.
    return GST_FLOW_OK;
  };
  base->render = [](GstBaseSink* sink, GstBuffer* buffer) {
    const bool is_written = with_recorder(sink, [&](Recorder& recorder, TrackId track) {
      recorder.write(track, buffer, running_time(*sink, buffer->pts));
    });
    return is_written ? GST_FLOW_OK : GST_FLOW_ERROR;
  };
  base->event = [](GstBaseSink* sink, GstEvent* event) {
    with_recorder(sink, [&](Recorder& recorder, TrackId track) {
      handle_event(recorder, track, *sink, event);
    });
    return GST_BASE_SINK_CLASS(g_type_class_peek(GST_TYPE_BASE_SINK))->event(sink, event);
  };
  // EOS ends the track only once the pipeline plays, because until then a seek may undo it.
  base->wait_event = [](GstBaseSink* sink, GstEvent* event) {
    const GstFlowReturn flow =
        GST_BASE_SINK_CLASS(g_type_class_peek(GST_TYPE_BASE_SINK))->wait_event(sink, event);
    if (flow != GST_FLOW_OK || event->type != GST_EVENT_EOS) return flow;
    return with_recorder(sink, [](Recorder& recorder, TrackId track) { recorder.end(track); })
               ? GST_FLOW_OK
               : GST_FLOW_ERROR;
  };
}

GstPad* ItuFileSink::add_track(TrackId track, const std::string& name) {
  static const GType type = g_type_register_static_simple(
      GST_TYPE_BASE_SINK, "GstItuFileSinkTrack", sizeof(GstBaseSinkClass), track_class_init,
      sizeof(TrackSink), nullptr, static_cast<GTypeFlags>(0));
  auto* sink = static_cast<TrackSink*>(g_object_new(type, "name", name.c_str(), "sync", FALSE,
                                                    "enable-last-sample", FALSE, nullptr));
  sink->owner = this;
  sink->track = track;
  gst_bin_add(GST_BIN(gst()), GST_ELEMENT(sink));
  GstPad* pad = gst_ghost_pad_new_from_template(
      name.c_str(), sink->parent.sinkpad,
      gst_element_get_pad_template(gst(), track == TrackId::video ? "video" : "audio_%u"));
  if (track != TrackId::video) {
    const std::scoped_lock lock{tracks_mutex_};
    sounds_[pad] = sink;
  } else {
    on_rejected_caps(pad,
                     [this](GstCaps* caps) { guarded([&] { profile().check(VideoCaps{caps}); }); });
  }
  gst_element_add_pad(gst(), pad);
  gst_pad_set_active(pad, TRUE);
  gst_element_sync_state_with_parent(GST_ELEMENT(sink));
  return pad;
}

GstPad* ItuFileSink::request_sound_pad(const char* name) {
  std::unique_lock lock{tracks_mutex_};
  int number = 0;
  for (const auto& [pad, sink] : sounds_)
    number = std::max(number, static_cast<int>(sink->track) + 1);
  constexpr std::string_view kPrefix = "audio_";
  if (name != nullptr && g_str_has_prefix(name, kPrefix.data()) &&
      g_ascii_isdigit(name[kPrefix.size()])) {
    constexpr guint64 kMaxPads = 1 << 20;
    number =
        static_cast<int>(std::min(g_ascii_strtoull(name + kPrefix.size(), nullptr, 10), kMaxPads));
  }
  const TrackId track{number};
  if (std::ranges::any_of(sounds_, [&](const auto& entry) { return entry.second->track == track; }))
    return nullptr;
  if (recorder_) recorder_->add_sound_track(track);
  lock.unlock();
  return add_track(track, formatted("audio_{}", number));
}

void ItuFileSink::release_sound_pad(GstPad* pad) {
  std::unique_lock lock{tracks_mutex_};
  const auto released = sounds_.extract(pad);
  lock.unlock();
  if (released.empty()) return;
  TrackSink* sink = released.mapped();
  gst_element_set_locked_state(GST_ELEMENT(sink), TRUE);
  gst_element_set_state(GST_ELEMENT(sink), GST_STATE_NULL);
  if (recorder_) guarded([&] { recorder_->end(sink->track); });
  gst_element_remove_pad(gst(), pad);
  gst_bin_remove(GST_BIN(gst()), GST_ELEMENT(sink));
}

void ItuFileSink::start() {
  clear_posted_messages();
  const std::string location = settings.get().location;
  if (location.empty()) throw WriteError{"There is no file to write. Set location."};
  profile().check_encoder();
  const std::string fitting = profiles_for_name(location);
  if (!fitting.empty() && !profile().has_extension(location)) {
    throw WriteError{"The profile {} writes {}. End the name in {}, or set profile to {}.",
                     profile().nick, profile().file().name, profile().file().extension, fitting};
  }
  const std::scoped_lock lock{tracks_mutex_};
  recorder_ = std::make_unique<Recorder>(*this, profile(), location);
  for (const auto& [pad, sink] : sounds_) recorder_->add_sound_track(sink->track);
}

}  // namespace

bool register_itufilesink(GstPlugin* plugin) { return Registration<ItuFileSink>::add_to(plugin); }

}  // namespace itu::file
