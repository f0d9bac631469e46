// Maps a buffer as plain bytes, for as long as the object lives. For a picture, use MappedFrame.
#pragma once

#include <gst/gst.h>

#include <span>

#include "engine/base/error.hpp"

namespace itu {

class MappedBytes {
 public:
  MappedBytes(GstBuffer* buffer, GstMapFlags flags) : buffer_{buffer} {
    // Reading one piece of memory directly takes half the time, which counts for packets.
    if (flags == GST_MAP_READ && gst_buffer_n_memory(buffer) == 1)
      memory_ = gst_buffer_peek_memory(buffer, 0);
    if (!(memory_ != nullptr ? gst_memory_map(memory_, &map_, flags)
                             : gst_buffer_map(buffer, &map_, flags)))
      throw Error{"Cannot map a buffer. Download it to system memory first."};
  }
  MappedBytes(const MappedBytes&) = delete;
  MappedBytes& operator=(const MappedBytes&) = delete;
  ~MappedBytes() {
    memory_ != nullptr ? gst_memory_unmap(memory_, &map_) : gst_buffer_unmap(buffer_, &map_);
  }

  [[nodiscard]] std::span<std::byte> bytes() const {
    return std::as_writable_bytes(std::span{map_.data, map_.size});
  }

 private:
  GstBuffer* buffer_;
  GstMemory* memory_ = nullptr;
  GstMapInfo map_{};
};

}  // namespace itu
