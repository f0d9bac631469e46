// itufilesrc reads any ordinary file, and gives raw streams with true caps, times and metas.
//
// The steps are in the subfolders: input/ opens the file, demux/ splits it into packets, decode/
// decodes them, and video/ times and tags the pictures. Playback runs the threads.
#include <algorithm>
#include <mutex>

#include "elements/base/registration.hpp"
#include "elements/wrappers/enum_type.hpp"
#include "elements/wrappers/seek.hpp"
#include "file/elements.hpp"
#include "file/read/element_messages.hpp"
#include "file/read/playback.hpp"

namespace itu::file {
namespace {

struct SourceValues {
  std::string location;
  Rational rate;
  AlphaMode alpha = AlphaMode::keep;
};

class ItuFileSrc final : public Element, private Reporter {
 public:
  static constexpr ElementInfo kInfo{
      "itufilesrc", "GstItuFileSrc", "File reader", "Source/File/Demuxer/Decoder",
      "Reads any ordinary file through FFmpeg's libraries, as raw streams with true caps, times "
      "and metas, and reports its damage"};
  struct Instance {
    GstElement parent;
    ItuFileSrc* state;
  };

  static GType parent_type();
  static PropertyTable<SourceValues> properties();

  explicit ItuFileSrc(GstElement* gst) : Element{gst} {
    GST_OBJECT_FLAG_SET(gst, GST_ELEMENT_FLAG_SOURCE);
  }
  // The settings are read when the file is opened.
  void settings_changed() {}

  Settings<SourceValues> settings;

 private:
  static ItuFileSrc& of(gpointer instance) { return *static_cast<Instance*>(instance)->state; }
  static void class_init(gpointer klass, gpointer data);

  void report_damage(const Damage& damage) override;
  void report_warning(const std::string& sentence) override { warn(sentence); }
  void report_info(const std::string& sentence) override { inform(sentence); }
  void post_message(const char* name, const Record& fields) override { post(name, fields); }

  void start();
  void stop();
  void stop_thread();
  void play(bool seeks);
  void open();
  GstPad* add_pad(const std::string& name, const char* kind, guint group);
  void finish();
  bool seek(GstEvent* event);
  bool handle_query(GstPad* pad, GstQuery* query);

  // This lets only one seek or change of state run at a time.
  std::mutex control_mutex_;
  std::thread thread_;
  std::atomic<bool> is_cancelled_ = false;
  std::atomic<std::uint64_t> damage_count_ = 0;
  SourceValues values_;
  InputFileInfo input_;
  // Other threads than `thread_` may use it only while `is_open_` is set.
  std::unique_ptr<Demuxer> demuxer_;

  // This guards the members below. It is never held while anything is pushed or posted.
  std::mutex mutex_;
  bool is_open_ = false;
  std::map<int, GstPad*> pads_;
  Segment segment_{};
  // A seek that came before the element started says where it starts and stops.
  std::optional<GstSegment> first_segment_;
  // After a seek, this is still the old playback for as long as `is_seeking_` is set.
  std::shared_ptr<Playback> playback_;
  bool is_seeking_ = false;
  bool is_stopping_ = false;
};

GstElementClass* element_class() {
  return static_cast<GstElementClass*>(g_type_class_peek(GST_TYPE_ELEMENT));
}

GType ItuFileSrc::parent_type() {
  static const GType type =
      g_type_register_static_simple(GST_TYPE_ELEMENT, "GstItuFileSrcBase", sizeof(GstElementClass),
                                    class_init, sizeof(Instance), nullptr, G_TYPE_FLAG_ABSTRACT);
  return type;
}

PropertyTable<SourceValues> ItuFileSrc::properties() {
  const GType alpha_type =
      register_enum("GstItuAlphaMode",
                    {{AlphaMode::keep, "keep", "Keep alpha"},
                     {AlphaMode::over_black, "over-black", "Composite the picture over black"}});
  PropertyTable<SourceValues> table;
  // clang-format off
  table
    .add_string({"location", "Location", "The file to read, or - for standard input"},
                &SourceValues::location, Access::before_start)
    .add_fraction({"rate", "Frame rate", "Of a bare bitstream, or of numbered stills from location on; 0 for none"},
                  &SourceValues::rate, Access::before_start)
    .add_enum({"alpha", "Alpha", "What to do with a picture that has alpha"}, alpha_type,
              &SourceValues::alpha, Access::before_start);
  // clang-format on
  return table;
}

void ItuFileSrc::class_init(gpointer klass, gpointer /*data*/) {
  G_OBJECT_CLASS(klass)->finalize = [](GObject* object) {
    delete &of(object);
    G_OBJECT_CLASS(element_class())->finalize(object);
  };
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  add_pad_template(element, "video_%u", GST_PAD_SRC, GST_PAD_SOMETIMES, "video/x-raw");
  add_pad_template(element, "audio_%u", GST_PAD_SRC, GST_PAD_SOMETIMES,
                   "audio/x-raw,layout=interleaved");
  element->change_state = [](GstElement* gst, GstStateChange change) {
    ItuFileSrc& self = of(gst);
    if (change == GST_STATE_CHANGE_PAUSED_TO_READY) self.stop();
    const GstStateChangeReturn result = element_class()->change_state(gst, change);
    const bool fails =
        change == GST_STATE_CHANGE_READY_TO_PAUSED && !self.guarded([&] { self.start(); });
    return fails ? GST_STATE_CHANGE_FAILURE : result;
  };
  element->send_event = [](GstElement* gst, GstEvent* given) -> gboolean {
    const Owned<GstEvent> event{given};
    ItuFileSrc& self = of(gst);
    if (given->type == GST_EVENT_SEEK) return self.seek(given);
    // The application wants the streams ended here, as gst-launch -e does on an interrupt.
    if (given->type == GST_EVENT_EOS) self.is_cancelled_ = true;
    return given->type == GST_EVENT_EOS;
  };
  element->query = [](GstElement* gst, GstQuery* query) -> gboolean {
    return of(gst).handle_query(nullptr, query);
  };
}

void ItuFileSrc::report_damage(const Damage& damage) {
  // After a seek, decoding starts early and without references, so errors there are not damage.
  const auto start = static_cast<Nanoseconds>(segment_.times.start);
  if (start > 0 && damage.time.value_or(0) + damage.duration < start) return;
  post("itufilesrc-damage", damage_record(damage));
  // An application that ignores element messages must still learn of the damage.
  if (damage_count_++ == 0) {
    warn(formatted(
        "The file is damaged at {}. {} Messages named itufilesrc-damage list every place.",
        seconds_text(damage.time.value_or(0)), damage.description));
  }
}

void ItuFileSrc::start() {
  const std::scoped_lock control{control_mutex_};
  clear_posted_messages();
  values_ = settings.get();
  if (values_.location.empty()) throw ReadError{"There is no file to read. Set location."};
  damage_count_ = 0;
  is_cancelled_ = false;
  demuxer_ = std::make_unique<Demuxer>(InputLocation{values_.location, values_.rate}, is_cancelled_,
                                       static_cast<Reporter&>(*this));
  gst_segment_init(&segment_.times, GST_FORMAT_TIME);
  segment_.times = std::exchange(first_segment_, {}).value_or(segment_.times);
  segment_.number = gst_util_seqnum_next();
  // Opening a pipe can take any time, so it is not done by the thread that changes the state.
  thread_ = std::thread{[this] { play(false); }};
}

void ItuFileSrc::stop_thread() {
  std::unique_lock lock{mutex_};
  is_stopping_ = is_cancelled_ = true;
  if (playback_) playback_->stop();
  lock.unlock();
  if (thread_.joinable()) thread_.join();
  lock.lock();
  is_stopping_ = is_cancelled_ = false;
}

void ItuFileSrc::stop() {
  const std::scoped_lock control{control_mutex_};
  stop_thread();
  std::unique_lock lock{mutex_};
  playback_.reset();
  demuxer_.reset();
  is_open_ = false;
  const std::map<int, GstPad*> pads = std::exchange(pads_, {});
  lock.unlock();
  for (const auto& [index, pad] : pads) {
    gst_pad_set_active(pad, FALSE);
    gst_element_remove_pad(gst(), pad);
  }
}

GstPad* ItuFileSrc::add_pad(const std::string& name, const char* kind, guint group) {
  GstPad* pad = gst_pad_new_from_template(
      gst_element_get_pad_template(gst(), formatted("{}_%u", kind).c_str()), name.c_str());
  const GstPadEventFunction on_event = [](GstPad* /*pad*/, GstObject* self,
                                          GstEvent* given) -> gboolean {
    const Owned<GstEvent> event{given};
    return given->type != GST_EVENT_SEEK || of(self).seek(given);
  };
  const GstPadQueryFunction on_query = [](GstPad* asked, GstObject* self,
                                          GstQuery* query) -> gboolean {
    return of(self).handle_query(asked, query) || gst_pad_query_default(asked, self, query);
  };
  gst_pad_set_event_function(pad, on_event);
  gst_pad_set_query_function(pad, on_query);
  gst_pad_use_fixed_caps(pad);
  gst_pad_set_active(pad, TRUE);
  const Owned<GstEvent> start{
      gst_event_new_stream_start(formatted("{}/{}", input_.id, name).c_str())};
  gst_event_set_group_id(start.get(), group);
  gst_pad_store_sticky_event(pad, start.get());
  gst_element_add_pad(gst(), pad);
  return pad;
}

void ItuFileSrc::open() {
  demuxer_->open();
  input_ = demuxer_->input().facts();
  const FileInfo& info = demuxer_->info();
  if (std::ranges::none_of(info.streams, &Stream::has_pad))
    throw Error{"It has no video and no sound."};
  std::unique_lock lock{mutex_};
  is_open_ = true;
  lock.unlock();

  post("itufilesrc-file", file_record(info));
  for (const Stream& stream : info.streams) post("itufilesrc-stream", stream_record(info, stream));
  const guint group = gst_util_group_id_next();
  for (const Stream& stream : info.streams) {
    if (!stream.has_pad()) continue;
    GstPad* pad = add_pad(pad_name(info, stream),
                          stream.kind == StreamKind::video ? "video" : "audio", group);
    lock.lock();
    pads_[stream.index] = pad;
    lock.unlock();
  }
  gst_element_no_more_pads(gst());
}

void ItuFileSrc::play(bool seeks) {
  Playback::claim_thread();
  guarded([&] {
    try {
      if (!seeks) open();
      // A pipe reaches the start of its first segment by reading.
      if (seeks || (segment_.times.start > 0 && demuxer_->info().is_seekable))
        demuxer_->seek(static_cast<Nanoseconds>(segment_.times.start));
    } catch (const Error&) {
      // An error is not the file's fault if stopping the element interrupted the opening.
      const std::scoped_lock lock{mutex_};
      if (!is_stopping_) throw;
    }
    std::unique_lock lock{mutex_};
    if (is_stopping_) return;
    const auto playback = playback_ = std::make_shared<Playback>(Playback::Setup{
        *this, *this, *demuxer_, pads_, segment_, input_, values_.alpha, [this] { finish(); }});
    is_seeking_ = false;
    lock.unlock();
    playback->run();
  });
}

void ItuFileSrc::finish() {
  post_always("itufilesrc-summary", {{"damage", damage_count_.load()}});
  if ((segment_.times.flags & GST_SEGMENT_FLAG_SEGMENT) == 0) return;
  GstMessage* done = gst_message_new_segment_done(GST_OBJECT(gst()), GST_FORMAT_TIME,
                                                  playback_->position(nullptr));
  gst_message_set_seqnum(done, segment_.number);
  gst_element_post_message(gst(), done);
}

bool ItuFileSrc::seek(GstEvent* event) {
  const SeekEvent wanted{event};
  if (Playback::is_own_thread() || wanted.format != GST_FORMAT_TIME || wanted.rate <= 0)
    return false;
  const std::scoped_lock control{control_mutex_};
  std::unique_lock lock{mutex_};
  if (!demuxer_ && wanted.start_type != GST_SEEK_TYPE_END &&
      wanted.stop_type != GST_SEEK_TYPE_END) {
    GstSegment first;
    gst_segment_init(&first, GST_FORMAT_TIME);
    if (!gst_segment_do_seek(&first, wanted.rate, wanted.format, wanted.flags, wanted.start_type,
                             wanted.start, wanted.stop_type, wanted.stop, nullptr) ||
        first.start > kMaxTime)
      return false;
    first_segment_ = first;
    return true;
  }
  if (!playback_ || !demuxer_->info().is_seekable) return false;
  // Each sink sends the same seek.
  if (wanted.number == segment_.number) return true;
  Segment next{segment_.times, wanted.number};
  if (!is_seeking_) next.times.position = playback_->position(nullptr);
  // GStreamer clips a seek to this duration. It is set only when needed, because a file may hold
  // more than it states.
  if (wanted.start_type == GST_SEEK_TYPE_END || wanted.stop_type == GST_SEEK_TYPE_END)
    next.times.duration = demuxer_->info().length.value_or(-1);
  if (!gst_segment_do_seek(&next.times, wanted.rate, wanted.format, wanted.flags, wanted.start_type,
                           wanted.start, wanted.stop_type, wanted.stop, nullptr) ||
      next.times.start > kMaxTime) {
    return false;
  }
  next.times.duration = GST_CLOCK_TIME_NONE;
  playback_->stop();
  lock.unlock();

  const auto flush = [&](GstEvent* made) {
    const Owned<GstEvent> owned{made};
    if ((wanted.flags & GST_SEEK_FLAG_FLUSH) == 0) return;
    gst_event_set_seqnum(made, wanted.number);
    for (const auto& [index, pad] : pads_) gst_pad_push_event(pad, gst_event_ref(made));
  };
  flush(gst_event_new_flush_start());
  stop_thread();
  flush(gst_event_new_flush_stop(TRUE));
  clear_last_error();
  lock.lock();
  segment_ = next;
  is_seeking_ = true;
  thread_ = std::thread{[this] { play(true); }};
  return true;
}

bool ItuFileSrc::handle_query(GstPad* pad, GstQuery* query) {
  const std::scoped_lock lock{mutex_};
  if (!is_open_) return false;
  const FileInfo& info = demuxer_->info();
  GstFormat format = GST_FORMAT_UNDEFINED;
  switch (query->type) {
    case GST_QUERY_DURATION:
      gst_query_parse_duration(query, &format, nullptr);
      if (format != GST_FORMAT_TIME || !info.length) return false;
      gst_query_set_duration(query, format, *info.length);
      return true;
    case GST_QUERY_POSITION:
      gst_query_parse_position(query, &format, nullptr);
      if (format != GST_FORMAT_TIME) return false;
      gst_query_set_position(query, format,
                             playback_ && !is_seeking_ ? playback_->position(pad)
                                                       : static_cast<gint64>(segment_.times.start));
      return true;
    case GST_QUERY_SEEKING:
      gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
      gst_query_set_seeking(query, format, format == GST_FORMAT_TIME && info.is_seekable, 0,
                            info.length.value_or(-1));
      return true;
    default:
      return false;
  }
}

}  // namespace

bool register_itufilesrc(GstPlugin* plugin) { return Registration<ItuFileSrc>::add_to(plugin); }

}  // namespace itu::file
