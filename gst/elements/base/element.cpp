#include "elements/base/element.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <condition_variable>
#include <map>
#include <unordered_set>
#include <utility>

GST_DEBUG_CATEGORY(itu_debug);

namespace itu {
namespace {

// The application reads the bus of the outermost bin.
bool is_application_bus_empty(GstElement* element) {
  Owned<GstElement> top{GST_ELEMENT(gst_object_ref(element))};
  while (GstObject* parent = gst_element_get_parent(top.get())) top.reset(GST_ELEMENT(parent));
  const Owned<GstBus> bus{gst_element_get_bus(top.get())};
  return !bus || !gst_bus_have_pending(bus.get());
}

bool has_live_input(GstElement* element) {
  const auto is_not_live = [](GstElement* /*element*/, GstPad* pad, gpointer found) -> gboolean {
    const Owned<GstQuery> query{gst_query_new_latency()};
    auto* is_live = static_cast<gboolean*>(found);
    if (gst_pad_peer_query(pad, query.get()))
      gst_query_parse_latency(query.get(), is_live, nullptr, nullptr);
    return !*is_live;
  };
  gboolean is_live = FALSE;
  gst_element_foreach_sink_pad(element, is_not_live, &is_live);
  return is_live != FALSE;
}

bool has_flushing_pad(GstElement* element) {
  const auto is_flowing = [](GstElement* /*element*/, GstPad* pad, gpointer found) -> gboolean {
    GST_OBJECT_LOCK(pad);
    *static_cast<bool*>(found) |= GST_PAD_IS_FLUSHING(pad);
    GST_OBJECT_UNLOCK(pad);
    return TRUE;
  };
  bool is_flushing = false;
  gst_element_foreach_pad(element, is_flowing, &is_flushing);
  return is_flushing;
}

}  // namespace

// A bus has no limit, so an application that never reads it would run out of memory. This class
// knows which of an element's messages are unread. A message counts as read when it is freed, or
// when the bus is seen to be empty, because a reader may keep its messages.
class Element::UnreadMessages : public std::enable_shared_from_this<UnreadMessages> {
 public:
  // Each kind has its own limit, so that a frequent message cannot crowd out a rare one. The kind
  // is the name of an element message, and the type of any other message.
  using Kind = GQuark;

  // Returns false if the message must be skipped, and counts it.
  bool make_room(GstElement* element, Kind kind) {
    while (is_full(element, kind)) {
      if (is_reader_absent() || has_live_input(element)) {
        const std::scoped_lock lock{mutex_};
        ++skipped_;
        return false;
      }
      // The reader may be the thread that waits for this flush or this stop.
      if (has_flushing_pad(element)) break;
      std::unique_lock lock{mutex_};
      was_read_.wait_for(lock, kPollInterval, [&] { return unread_[kind].size() < kLimit; });
    }
    return true;
  }

  void add(GstMessage* message, Kind kind) {
    using Owner = std::shared_ptr<UnreadMessages>;
    const auto on_free = [](gpointer data, GstMiniObject* freed) {
      const std::unique_ptr<Owner> owner{static_cast<Owner*>(data)};
      (*owner)->remove(freed);
    };
    gst_mini_object_weak_ref(GST_MINI_OBJECT(message), on_free, new Owner{shared_from_this()});
    const std::scoped_lock lock{mutex_};
    // A reader cannot be late while it has nothing to read.
    if (std::ranges::all_of(unread_, [](const auto& entry) { return entry.second.empty(); }))
      last_read_ = Clock::now();
    unread_[kind].insert(GST_MINI_OBJECT(message));
  }

  std::uint64_t take_skipped() {
    const std::scoped_lock lock{mutex_};
    return std::exchange(skipped_, 0);
  }

 private:
  using Clock = std::chrono::steady_clock;

  static constexpr std::size_t kLimit = 1000;
  // Video in real time takes longer than this to reach the limit. So if nobody reads the bus, the
  // time is already over by then, and the picture does not pause.
  static constexpr std::chrono::seconds kReaderTimeout{5};
  // Nothing signals an empty bus or a flush, so a waiting thread looks for them this often.
  static constexpr std::chrono::milliseconds kPollInterval{10};

  bool is_full(GstElement* element, Kind kind) {
    const bool is_all_read = is_application_bus_empty(element);
    const std::scoped_lock lock{mutex_};
    if (is_all_read) unread_.clear();
    return unread_[kind].size() >= kLimit;
  }

  bool is_reader_absent() {
    const std::scoped_lock lock{mutex_};
    return Clock::now() - last_read_ >= kReaderTimeout;
  }

  void remove(const GstMiniObject* message) {
    const std::scoped_lock lock{mutex_};
    for (auto& [kind, messages] : unread_) messages.erase(message);
    last_read_ = Clock::now();
    was_read_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable was_read_;
  std::map<Kind, std::unordered_set<const GstMiniObject*>> unread_;
  Clock::time_point last_read_;
  std::uint64_t skipped_ = 0;
};

Owned<GstStructure> to_gst_structure(const char* name, const Record& fields) {
  // These are in the order of RecordValue's alternatives.
  constexpr std::array kTypes{G_TYPE_BOOLEAN, G_TYPE_INT, G_TYPE_UINT64, G_TYPE_DOUBLE,
                              G_TYPE_STRING};
  GstStructure* structure = gst_structure_new_empty(name);
  for (const RecordField& field : fields) {
    const auto set = [&]<class T>(const T& value) {
      const GType type = kTypes.at(field.value.index());
      if constexpr (std::is_same_v<T, std::string>) {
        gst_structure_set(structure, field.name.c_str(), type, value.c_str(), nullptr);
      } else {
        gst_structure_set(structure, field.name.c_str(), type, value, nullptr);
      }
    };
    std::visit(set, field.value);
  }
  return Owned<GstStructure>{structure};
}

Element::Element(GstElement* gst) : gst_{gst}, unread_{std::make_shared<UnreadMessages>()} {}

void Element::post(const char* name, const Record& fields) {
  if (unread_->make_room(gst_, g_quark_from_string(name))) post_always(name, fields);
}

void Element::post_always(const char* name, const Record& fields) {
  Owned<GstStructure> structure = to_gst_structure(name, fields);
  gst_structure_set(structure.get(), "skipped", G_TYPE_UINT64, unread_->take_skipped(), nullptr);
  GstMessage* message = gst_message_new_element(GST_OBJECT(gst_), structure.release());
  unread_->add(message, g_quark_from_string(name));
  gst_element_post_message(gst_, message);
}

void Element::post_bounded(Owned<GstMessage> message) {
  const UnreadMessages::Kind kind = gst_message_type_to_quark(message->type);
  if (!unread_->make_room(gst_, kind)) return;
  unread_->add(message.get(), kind);
  gst_element_post_message(gst_, message.release());
}

void Element::clear_posted_messages() {
  unread_->take_skipped();
  const std::scoped_lock lock{reports_mutex_};
  reported_.clear();
  last_error_.reset();
}

void Element::clear_last_error() {
  const std::scoped_lock lock{reports_mutex_};
  last_error_.reset();
}

bool Element::has_posted_error() {
  const std::scoped_lock lock{reports_mutex_};
  return last_error_ != nullptr;
}

void Element::post_once(GstMessageType type, const std::string& text) {
  // The limit keeps memory from growing on a stream whose caps never stop changing.
  constexpr std::size_t kMaxRemembered = 256;
  {
    const std::scoped_lock lock{reports_mutex_};
    if (reported_.contains(text)) return;
    if (reported_.size() == kMaxRemembered) reported_.clear();
    reported_.insert(text);
  }
  post_bounded(text_message(type, {GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT}, text.c_str()));
}

void Element::post_error(ErrorCode code, const char* text) noexcept {
  {
    const std::scoped_lock lock{reports_mutex_};
    if (g_strcmp0(last_error_.get(), text) == 0) return;
    last_error_.reset(g_strdup(text));
  }
  gst_element_post_message(gst_, text_message(GST_MESSAGE_ERROR, code, text).release());
}

Owned<GstMessage> Element::text_message(GstMessageType type, ErrorCode code,
                                        const char* text) noexcept {
  const bool is_info = type == GST_MESSAGE_INFO;
  GST_CAT_LEVEL_LOG(GST_CAT_DEFAULT, is_info ? GST_LEVEL_INFO : GST_LEVEL_WARNING, gst_, "%s",
                    text);
  // The text may quote caps, which need not be UTF-8.
  const Owned<gchar> valid{g_utf8_make_valid(text, -1)};
  const Owned<GError> error{g_error_new_literal(code.domain, code.code, valid.get())};
  GstObject* source = GST_OBJECT(gst_);
  GstMessage* message = nullptr;
  if (is_info) {
    // gst-launch prints only the debug string of an info message, so the text goes there too.
    const Owned<gchar> named{g_strdup_printf("%s: %s", GST_OBJECT_NAME(gst_), valid.get())};
    message = gst_message_new_info(source, error.get(), named.get());
  } else if (type == GST_MESSAGE_WARNING) {
    message = gst_message_new_warning(source, error.get(), nullptr);
  } else {
    message = gst_message_new_error(source, error.get(), nullptr);
  }
  return Owned<GstMessage>{message};
}

}  // namespace itu
