// Queues packets between the thread that reads the file and the threads that decode its streams.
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
  // The end of a gap, or for Kind::end the stream's end as the file states it.
  std::optional<Nanoseconds> time;
};

// A full queue blocks the reading thread. But downstream may be waiting for another stream, whose
// next packet lies later in the file. In that case the full queue grows, and past a limit the other
// stream gets a gap. So no interleaving can stall playback, and memory stays bounded.
class PacketQueues {
 public:
  // Call this for each stream before any thread uses the queues.
  void add(const Stream& stream) { queues_[stream.index].stream = &stream; }

  // Waits until there is room for more.
  void push(int stream, Packet packet);
  void push_end(int stream, std::optional<Nanoseconds> stated_end);
  // Waits for an item, or returns nothing after stop(). `position` is the time the pad has reached.
  std::optional<QueueItem> pop(int stream, Nanoseconds position);

  // Other queues do not grow for the sake of a stream that is not wanted.
  void set_wanted(int stream, bool is_wanted);
  // Discards the stream's packets from now on, because its decoder has ended.
  void close(int stream);
  [[nodiscard]] bool is_closed(int stream) const;
  // Ends every wait, now and later.
  void stop();

 private:
  struct Queue {
    const Stream* stream = nullptr;
    std::deque<QueueItem> items;
    std::int64_t bytes = 0;
    // The decoding times of the last packet that was pushed, and of the last that was popped.
    std::optional<Nanoseconds> newest;
    std::optional<Nanoseconds> oldest;
    Nanoseconds gap_until = INT64_MIN;
    // The position of the stream's pad. It is set only while the decoder waits for an item.
    std::optional<Nanoseconds> idle_at;
    // The queue is full, and nothing has been taken from it for a second.
    bool is_stuck = false;
    bool is_wanted = false;
    bool is_closed = false;

    [[nodiscard]] bool is_video() const { return stream->kind == StreamKind::video; }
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
