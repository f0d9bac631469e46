// The packets that wait between the thread that reads the file and those that decode its streams.
#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <optional>

#include "file/read/stream.hpp"

namespace itu::file {

struct QueueItem {
  enum class Kind { packet, gap, end };

  Kind kind = Kind::packet;
  Packet packet;
  // Where a gap ends, or where the file says that the stream does.
  std::optional<Nanoseconds> time;
};

// A full queue holds up the reading. But downstream may be waiting for another stream, whose next
// packet lies further on in the file. Then the queue grows; and once it has grown far, the other
// stream is given a gap. So no layout of a file can stall it, and memory stays bounded.
class PacketQueues {
 public:
  // For each stream, before any thread uses the queues.
  void add(const Stream& stream) { queues_[stream.index].stream = &stream; }

  // Waits until there is room for more.
  void push(int stream, Packet packet);
  void push_end(int stream, std::optional<Nanoseconds> stated_end);
  // Waits for an item. Empty after stop(). `position` is how far the stream's pad has come.
  std::optional<QueueItem> pop(int stream, Nanoseconds position);

  // Nobody waits for a stream that is not wanted.
  void set_wanted(int stream, bool is_wanted);
  // Its decoder will take no more.
  void close(int stream);
  [[nodiscard]] bool is_closed(int stream) const;
  // Ends every wait, for good.
  void stop();

 private:
  struct Queue {
    const Stream* stream = nullptr;
    std::deque<QueueItem> items;
    std::int64_t bytes = 0;
    // Of the last packet that was pushed, and of the last that was popped.
    std::optional<Nanoseconds> newest;
    std::optional<Nanoseconds> oldest;
    Nanoseconds gap_until = INT64_MIN;
    // Where its pad stands, for as long as its decoder is waiting for an item.
    std::optional<Nanoseconds> idle_at;
    // It is full, and nothing has been taken from it for a second.
    bool is_stuck = false;
    bool is_wanted = false;
    bool is_closed = false;

    [[nodiscard]] bool is_video() const { return stream->kind == StreamKind::video; }
    [[nodiscard]] Nanoseconds span() const { return newest.value_or(0) - oldest.value_or(0); }
    [[nodiscard]] bool is_idle() const {
      return is_wanted && !is_closed && idle_at && items.empty();
    }
    [[nodiscard]] bool is_full() const;
    [[nodiscard]] bool is_overfull() const;
    [[nodiscard]] bool is_starving_at(Nanoseconds time) const;
  };

  bool must_wait(const Queue& queue);

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::map<int, Queue> queues_;
  bool is_stopped_ = false;
};

}  // namespace itu::file
