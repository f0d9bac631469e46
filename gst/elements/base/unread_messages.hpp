// A bus has no limit, so an application that never reads it would run out of memory. This class
// knows which of an element's messages are unread. A message counts as read when it is freed, or
// when the bus is seen to be empty, because a reader may keep its messages.
#pragma once

#include <gst/gst.h>

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <unordered_set>

namespace itu {

class UnreadMessages : public std::enable_shared_from_this<UnreadMessages> {
 public:
  // Each kind has its own limit, so that a frequent message cannot crowd out a rare one. The kind
  // is the name of an element message, and the type of any other message.
  using Kind = GQuark;

  // Returns false if the message must be skipped, and counts it.
  bool make_room(GstElement* element, Kind kind);
  void add(GstMessage* message, Kind kind);
  // Returns how many messages were skipped since the last call.
  std::uint64_t take_skipped();

 private:
  using Clock = std::chrono::steady_clock;

  bool is_full(GstElement* element, Kind kind);
  bool is_reader_absent();
  void remove(const GstMiniObject* message);

  std::mutex mutex_;
  std::condition_variable was_read_;
  std::map<Kind, std::unordered_set<const GstMiniObject*>> unread_;
  Clock::time_point last_read_;
  std::uint64_t skipped_ = 0;
};

}  // namespace itu
