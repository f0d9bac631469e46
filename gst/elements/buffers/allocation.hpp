// Buffer pools: the one that we offer upstream, and those that our own output comes from.
#pragma once

#include <gst/video/video.h>

#include <optional>

#include "elements/wrappers/owned.hpp"

namespace itu {

// Tells upstream that we accept any strides, and offers a pool if it asks for one. `held` is the
// number of input buffers that the element may keep at a time.
void answer_allocation_query(GstQuery* query, int held = 0);

void remove_allocation_meta(GstQuery* query, GType api);

// Returns true for a meta that is no longer valid once the pixels' values or layout change.
bool depends_on_pixel_format(const GstMeta& meta);

// Removes every such meta from a writable buffer.
void remove_pixel_format_metas(GstBuffer* buffer);

// A pool of aligned buffers in system memory. Each is zeroed before its first use. The pool grows
// as needed, so it never waits for a buffer to come back.
class AlignedBufferPool {
 public:
  AlignedBufferPool() = default;
  AlignedBufferPool(const AlignedBufferPool&) = delete;
  AlignedBufferPool& operator=(const AlignedBufferPool&) = delete;
  ~AlignedBufferPool() { clear(); }

  // `size` is in bytes, and a new size starts a new pool. Throws Error if there is no memory.
  Owned<GstBuffer> take(std::size_t size);
  void clear();

 private:
  Owned<GstBufferPool> pool_;
  std::size_t size_ = 0;
};

// Knows whether the element after a source pad reads a video meta, and so takes any strides.
class DownstreamStrides {
 public:
  // Asks with an allocation query the first time, which is too slow to do for every frame.
  bool are_free(GstPad* source);
  // Call this when the caps or the elements downstream change.
  void forget() { are_free_.reset(); }

 private:
  std::optional<bool> are_free_;
};

// Decides where the output buffers of a filter or a source come from.
class OutputAllocation {
 public:
  // Puts a pool first in the answered query: downstream's if it offered one, or else our own.
  void choose_pool(GstQuery* query, const GstVideoInfo& info);

  // Zeroes a buffer of our own pool on its first use, if the layout has padding. A dump of the
  // buffer then depends on the picture alone.
  void prepare(GstBuffer* buffer, const GstVideoInfo& info) const;

  // Returns false if downstream wants the pictures in its own memory.
  [[nodiscard]] bool takes_any_memory() const { return takes_any_memory_; }

  // Returns true if an input buffer can be overwritten and pushed, in place of a new one.
  bool can_reuse(GstBuffer* buffer, const GstVideoInfo& info);

 private:
  bool is_unbounded(GstBufferPool* pool);

  bool is_own_pool_ = false;
  bool takes_any_memory_ = false;
  bool takes_any_strides_ = false;
  Owned<GstBufferPool> cached_pool_;
  bool cached_pool_is_unbounded_ = false;
};

}  // namespace itu
