#include "file/read/packet_queues.hpp"

#include <chrono>

namespace itu::file {
namespace {

constexpr std::int64_t kMebibyte = 1 << 20;
constexpr std::int64_t kMaxVideoBytes = 256 * kMebibyte;

// Returns the memory that a packet uses. The overhead makes a flood of empty packets count too.
std::int64_t bytes_of(const Packet& packet) {
  constexpr std::int64_t kOverhead = 512;
  return packet.data->size + kOverhead;
}

}  // namespace

bool PacketQueues::Queue::is_full() const {
  const std::size_t most = is_video() ? 16 : 64;
  return items.size() >= most || (items.size() >= 2 && bytes >= 4 * kMebibyte);
}

// Sound is small, and video may be slow to leave its decoder, so sound has no limit in time.
bool PacketQueues::Queue::is_overfull() const {
  const Nanoseconds span = newest.value_or(0) - oldest.value_or(0);
  return is_video() ? span >= 3 * kSecond || bytes >= kMaxVideoBytes : bytes >= 64 * kMebibyte;
}

// A decoder holds frames back until it gets more packets, so only its output position counts. Video
// counts as starving at any position, because the elements after it may hold frames back too.
bool PacketQueues::Queue::is_starving_at(Nanoseconds time) const {
  if (gap_until > time) return false;
  return is_video() || idle_at < time + kSecond / 10;
}

bool PacketQueues::must_wait(const Queue& queue) {
  if (is_stopped_ || queue.is_closed || !queue.is_full()) return false;
  const Nanoseconds time = queue.oldest.value_or(0);
  bool may_grow = false;
  for (auto& [index, other] : queues_) {
    if (&other == &queue || !other.is_idle()) continue;
    // Stock muxers ignore gaps, and wait for that stream's next packet or its end.
    may_grow |= queue.is_stuck && queue.bytes < kMaxVideoBytes;
    if (!other.is_starving_at(time)) continue;
    const Stream& stream = *other.stream;
    const bool is_known_absent =
        !other.is_video() &&
        (stream.start > time + kSecond || stream.stated_end.value_or(INT64_MAX) < time);
    if (queue.is_overfull() || is_known_absent) {
      other.gap_until = time + kSecond;
      other.items.push_back({QueueItem::Kind::gap, {}, other.gap_until});
      changed_.notify_all();
    } else {
      may_grow = true;
    }
  }
  return !may_grow;
}

void PacketQueues::push(int stream, Packet packet) {
  std::unique_lock lock{mutex_};
  Queue& queue = queues_.at(stream);
  if (queue.is_closed) return;
  if (packet.stream() == stream && packet.decoding_time()) queue.newest = packet.decoding_time();
  if (!queue.oldest) queue.oldest = queue.newest;
  queue.bytes += bytes_of(packet);
  queue.items.push_back({QueueItem::Kind::packet, std::move(packet), {}});
  changed_.notify_all();
  while (!changed_.wait_for(lock, std::chrono::seconds{1}, [&] { return !must_wait(queue); }))
    queue.is_stuck = true;
}

void PacketQueues::push_end(int stream, std::optional<Nanoseconds> stated_end) {
  const std::scoped_lock lock{mutex_};
  queues_.at(stream).items.push_back({QueueItem::Kind::end, {}, stated_end});
  changed_.notify_all();
}

std::optional<QueueItem> PacketQueues::pop(int stream, Nanoseconds position) {
  std::unique_lock lock{mutex_};
  Queue& queue = queues_.at(stream);
  queue.idle_at = position;
  if (queue.items.empty()) changed_.notify_all();
  changed_.wait(lock, [&] { return is_stopped_ || !queue.items.empty(); });
  queue.idle_at.reset();
  queue.is_stuck = false;
  if (is_stopped_) return std::nullopt;
  QueueItem item = std::move(queue.items.front());
  queue.items.pop_front();
  if (const Packet& packet = item.packet; item.kind == QueueItem::Kind::packet) {
    queue.bytes -= bytes_of(packet);
    if (packet.stream() == stream && packet.decoding_time()) queue.oldest = packet.decoding_time();
  }
  changed_.notify_all();
  return item;
}

void PacketQueues::set_wanted(int stream, bool is_wanted) {
  const std::scoped_lock lock{mutex_};
  queues_.at(stream).is_wanted = is_wanted;
}

void PacketQueues::close(int stream) {
  const std::scoped_lock lock{mutex_};
  Queue& queue = queues_.at(stream);
  queue.is_closed = true;
  queue.items.clear();
  changed_.notify_all();
}

bool PacketQueues::is_closed(int stream) const {
  const std::scoped_lock lock{mutex_};
  return queues_.at(stream).is_closed;
}

void PacketQueues::stop() {
  const std::scoped_lock lock{mutex_};
  is_stopped_ = true;
  changed_.notify_all();
}

}  // namespace itu::file
