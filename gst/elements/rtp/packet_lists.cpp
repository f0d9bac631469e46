#include "elements/rtp/packet_lists.hpp"

#include <algorithm>

#include "elements/buffers/mapped_bytes.hpp"

namespace itu::rtp {

// While we hold the list, nobody can change it or its buffers. Whoever wants to makes a copy, and
// that refers to the buffers or to their memory.
bool PacketList::is_free() const {
  return GST_MINI_OBJECT_REFCOUNT_VALUE(list_.get()) == 1 &&
         std::ranges::all_of(entries_, [](const Entry& entry) {
           return GST_MINI_OBJECT_REFCOUNT_VALUE(entry.buffer) == 1 &&
                  GST_MINI_OBJECT_REFCOUNT_VALUE(entry.memory) == 1;
         });
}

void PacketList::set_length(std::size_t length) {
  if (length < entries_.size()) {
    gst_buffer_list_remove(list_.get(), length, entries_.size() - length);
    entries_.resize(length);
  }
  while (entries_.size() < length) {
    GstBuffer* buffer = gst_buffer_new_allocate(nullptr, capacity_, nullptr);
    entries_.push_back({buffer, gst_buffer_peek_memory(buffer, 0),
                        MappedBytes{buffer, GST_MAP_WRITE}.bytes().data()});
    gst_buffer_list_add(list_.get(), buffer);
  }
}

std::byte* PacketList::prepare(std::size_t index, std::size_t size, GstClockTime time) {
  const Entry& entry = entries_[index];
  if (entry.memory->size != size) gst_memory_resize(entry.memory, 0, size);
  entry.buffer->pts = time;
  return entry.bytes;
}

PacketList& PacketLists::take(std::size_t length) {
  if (!lists_.empty() && lists_.front().is_free()) {
    lists_.push_back(std::move(lists_.front()));
    lists_.pop_front();
  } else {
    if (lists_.size() >= most_kept_) lists_.pop_front();
    lists_.emplace_back(packet_capacity_);
  }
  lists_.back().set_length(length);
  return lists_.back();
}

}  // namespace itu::rtp
