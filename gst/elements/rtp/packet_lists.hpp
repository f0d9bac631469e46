// Recycles lists of packets. A frame has thousands of packets, and allocating a buffer for each
// would take longer than filling it does. GstBufferPool is no faster than allocating.
#pragma once

#include <deque>
#include <span>
#include <vector>

#include "elements/wrappers/owned.hpp"

namespace itu::rtp {

class PacketList {
 public:
  // `capacity` is the size of the largest packet, in bytes.
  explicit PacketList(std::size_t capacity) : capacity_{capacity} {}

  // True if nothing but this object refers to the list, or to any of its packets.
  [[nodiscard]] bool is_free() const;
  void set_length(std::size_t length);
  // Sets the size and the time of a packet, and returns its bytes for writing.
  std::byte* prepare(std::size_t index, std::size_t size, GstClockTime time);
  [[nodiscard]] GstBufferList* get() const { return list_.get(); }

 private:
  struct Entry {
    GstBuffer* buffer;
    GstMemory* memory;
    std::byte* bytes;
  };

  std::size_t capacity_;
  Owned<GstBufferList> list_{gst_buffer_list_new()};
  std::vector<Entry> entries_;
};

class PacketLists {
 public:
  // At most `most_kept` lists are kept for reuse.
  PacketLists(std::size_t packet_capacity, std::size_t most_kept)
      : packet_capacity_{packet_capacity}, most_kept_{most_kept} {}

  // Returns a list that is free. It stays valid until the next call.
  PacketList& take(std::size_t length);

 private:
  std::size_t packet_capacity_;
  std::size_t most_kept_;
  std::deque<PacketList> lists_;  // They are in the order in which they were last taken.
};

}  // namespace itu::rtp
