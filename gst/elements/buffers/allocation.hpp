// Buffer pools, offered upstream and chosen for our own output.
#pragma once

#include <gst/video/video.h>

#include "elements/wrappers/owned.hpp"

namespace itu {

// Tells upstream that any strides will do, and offers a pool if it asks for one. `held` buffers
// may be kept at a time.
void answer_allocation_query(GstQuery* query, int held = 0);

void remove_allocation_meta(GstQuery* query, GType api);

// True for a meta that a change of the pixels' values or layout makes untrue.
bool depends_on_pixel_format(const GstMeta& meta);

// Aligned buffers of system memory, zeroed when first used. It never waits for one to come back.
class AlignedBufferPool {
 public:
  AlignedBufferPool() = default;
  AlignedBufferPool(const AlignedBufferPool&) = delete;
  AlignedBufferPool& operator=(const AlignedBufferPool&) = delete;
  ~AlignedBufferPool() { clear(); }

  Owned<GstBuffer> take(std::size_t size);
  void clear();

 private:
  Owned<GstBufferPool> pool_;
  std::size_t size_ = 0;
};

// Where a filter's or a source's output buffers come from.
class OutputAllocation {
 public:
  // Leaves a pool first in the query: downstream's, if it offered one.
  void choose_pool(GstQuery* query, const GstVideoInfo& info);

  // Zeroes a buffer of our own pool on its first use, if the layout has padding. A dump of the
  // buffer then depends on the picture alone.
  void prepare(GstBuffer* buffer, const GstVideoInfo& info) const;

  // False if downstream wants its pictures in memory of its own.
  [[nodiscard]] bool takes_any_memory() const { return any_memory_; }

  // True if an input buffer can be written and sent on in place of a new one.
  bool can_reuse(GstBuffer* buffer, const GstVideoInfo& info);

 private:
  bool grows(GstBufferPool* pool);

  bool own_pool_ = false;
  bool any_memory_ = false;
  bool any_strides_ = false;
  Owned<GstBufferPool> known_pool_;
  bool known_pool_grows_ = false;
};

}  // namespace itu
