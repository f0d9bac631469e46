#include "elements/base/unread_messages.hpp"

#include <algorithm>
#include <utility>

#include "elements/wrappers/pads.hpp"

namespace itu {
namespace {

constexpr std::size_t kLimit = 1000;
// Video in real time takes longer than this to reach the limit. So if nobody reads the bus, the
// time is already over by then, and the picture does not pause.
constexpr std::chrono::seconds kReaderTimeout{5};
// Nothing signals an empty bus or a flush, so a waiting thread looks for them this often.
constexpr std::chrono::milliseconds kPollInterval{10};

// The application reads the bus of the outermost bin.
bool is_application_bus_empty(GstElement* element) {
  const Owned<GstBus> bus{gst_element_get_bus(outermost_bin(element).get())};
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

bool UnreadMessages::make_room(GstElement* element, Kind kind) {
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

void UnreadMessages::add(GstMessage* message, Kind kind) {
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

std::uint64_t UnreadMessages::take_skipped() {
  const std::scoped_lock lock{mutex_};
  return std::exchange(skipped_, 0);
}

bool UnreadMessages::is_full(GstElement* element, Kind kind) {
  const bool is_all_read = is_application_bus_empty(element);
  const std::scoped_lock lock{mutex_};
  if (is_all_read) unread_.clear();
  return unread_[kind].size() >= kLimit;
}

bool UnreadMessages::is_reader_absent() {
  const std::scoped_lock lock{mutex_};
  return Clock::now() - last_read_ >= kReaderTimeout;
}

void UnreadMessages::remove(const GstMiniObject* message) {
  const std::scoped_lock lock{mutex_};
  for (auto& [kind, messages] : unread_) messages.erase(message);
  last_read_ = Clock::now();
  was_read_.notify_all();
}

}  // namespace itu
