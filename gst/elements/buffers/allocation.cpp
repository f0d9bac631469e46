#include "elements/buffers/allocation.hpp"

#include <sys/mman.h>

#include <algorithm>

#include "elements/buffers/frame.hpp"
#include "engine/base/error.hpp"

namespace itu {
namespace {

bool asks_for_allocator(GstQuery* query) {
  if (gst_query_get_n_allocation_params(query) == 0) return false;
  GstAllocator* allocator = nullptr;
  gst_query_parse_nth_allocation_param(query, 0, &allocator, nullptr);
  const bool asks = allocator != nullptr;
  gst_clear_object(&allocator);
  return asks;
}

void align_buffers(GstQuery* query) {
  GstAllocator* allocator = nullptr;
  GstAllocationParams params;
  gst_allocation_params_init(&params);
  const bool offered = gst_query_get_n_allocation_params(query) > 0;
  if (offered) gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
  params.align = std::max(params.align, kAlignmentMask);
  if (offered) {
    gst_query_set_nth_allocation_param(query, 0, allocator, &params);
  } else {
    gst_query_add_allocation_param(query, nullptr, &params);
  }
  gst_clear_object(&allocator);
}

// A picture in ordinary pages outgrows the processor's table of them.
void ask_for_huge_pages([[maybe_unused]] GstBuffer* buffer) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 2 << 20;
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READ)) return;
  void* start = map.data;
  std::size_t size = map.size;
  if (std::align(kHugePage, kHugePage, start, size) != nullptr) {
    madvise(start, size / kHugePage * kHugePage, MADV_HUGEPAGE);
  }
  gst_buffer_unmap(buffer, &map);
#endif
}

// True only the first time that it is asked of a buffer.
bool is_fresh(GstBuffer* buffer) {
  static const GQuark seen = g_quark_from_static_string("itu-padding-cleared");
  if (gst_mini_object_get_qdata(GST_MINI_OBJECT(buffer), seen) != nullptr) return false;
  gst_mini_object_set_qdata(GST_MINI_OBJECT(buffer), seen, buffer, nullptr);
  return true;
}

}  // namespace

Owned<GstBuffer> AlignedBufferPool::take(std::size_t size) {
  if (!pool_ || size != size_) {
    clear();
    size_ = size;
    pool_.reset(gst_buffer_pool_new());
    GstStructure* config = gst_buffer_pool_get_config(pool_.get());
    GstAllocationParams params;
    gst_allocation_params_init(&params);
    params.align = kAlignmentMask;
    gst_buffer_pool_config_set_params(config, nullptr, size, 0, 0);
    gst_buffer_pool_config_set_allocator(config, nullptr, &params);
    gst_buffer_pool_set_config(pool_.get(), config);
    gst_buffer_pool_set_active(pool_.get(), TRUE);
  }
  GstBuffer* buffer = nullptr;
  if (gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, nullptr) != GST_FLOW_OK) {
    throw Error{"There is no memory for {} bytes. Use a smaller picture.", size};
  }
  if (is_fresh(buffer)) {
    ask_for_huge_pages(buffer);
    gst_buffer_memset(buffer, 0, 0, size);
  }
  return Owned<GstBuffer>{buffer};
}

void AlignedBufferPool::clear() {
  if (pool_) gst_buffer_pool_set_active(pool_.get(), FALSE);
  pool_.reset();
}

void answer_allocation_query(GstQuery* query, int held) {
  GstCaps* caps = nullptr;
  gboolean needs_pool = FALSE;
  gst_query_parse_allocation(query, &caps, &needs_pool);
  GstVideoInfo info;
  if (caps == nullptr || !gst_video_info_from_caps(&info, caps)) return;
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  align_buffers(query);
  const Owned<GstBufferPool> pool{needs_pool ? gst_video_buffer_pool_new() : nullptr};
  if (pool) {
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, info.size, 0, 0);
    gst_buffer_pool_set_config(pool.get(), config);
  }
  gst_query_add_allocation_pool(query, pool.get(), info.size, held, 0);
}

void remove_allocation_meta(GstQuery* query, GType api) {
  for (guint index = 0; gst_query_find_allocation_meta(query, api, &index);) {
    gst_query_remove_nth_allocation_meta(query, index);
  }
}

bool depends_on_pixel_format(const GstMeta& meta) {
  static const GQuark colorspace = g_quark_from_static_string(GST_META_TAG_VIDEO_COLORSPACE_STR);
  return gst_meta_api_type_has_tag(meta.info->api, colorspace) != FALSE;
}

void OutputAllocation::choose_pool(GstQuery* query, const GstVideoInfo& info) {
  GstBufferPool* offered = nullptr;
  guint size = 0;
  guint least = 0;
  guint most = 0;
  if (gst_query_get_n_allocation_pools(query) == 0)
    gst_query_add_allocation_pool(query, nullptr, 0, 0, 0);
  gst_query_parse_nth_allocation_pool(query, 0, &offered, &size, &least, &most);
  const Owned<GstBufferPool> pool{offered != nullptr ? offered : gst_video_buffer_pool_new()};
  size = std::max(size, static_cast<guint>(info.size));
  gst_query_set_nth_allocation_pool(query, 0, pool.get(), size, least, most);
  own_pool_ = offered == nullptr;
  // A pool of any other type stands for memory that downstream wants its pictures in.
  any_memory_ =
      G_OBJECT_TYPE(pool.get()) == GST_TYPE_VIDEO_BUFFER_POOL && !asks_for_allocator(query);
  any_strides_ = gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr) != FALSE;
  align_buffers(query);

  if (any_strides_) {
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, size, least, most);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_set_config(pool.get(), config);
  }
}

void OutputAllocation::prepare(GstBuffer* buffer, const GstVideoInfo& info) const {
  if (!own_pool_ || !is_fresh(buffer)) return;
  if (any_memory_) ask_for_huge_pages(buffer);
  const PixelLayout layout{info.finfo->format};
  gsize written = 0;
  for (int plane = 0; plane < std::ssize(layout.planes()); ++plane) {
    const Size bytes = layout.plane_bytes(plane, picture_size(info));
    written += static_cast<gsize>(bytes.width) * bytes.height;
  }
  const gsize size = gst_buffer_get_size(buffer);
  if (written < size) gst_buffer_memset(buffer, 0, 0, size);
}

bool OutputAllocation::can_reuse(GstBuffer* buffer, const GstVideoInfo& info) {
  if (!any_memory_ || !gst_buffer_is_writable(buffer) || gst_buffer_n_memory(buffer) != 1 ||
      applied_crop(buffer, info) != nullptr || !grows(buffer->pool)) {
    return false;
  }
  GstMemory* memory = gst_buffer_peek_memory(buffer, 0);
  if (!gst_memory_is_type(memory, GST_ALLOCATOR_SYSMEM) || !gst_memory_is_writable(memory) ||
      GST_MEMORY_IS_READONLY(memory) || memory->parent != nullptr ||
      GST_MINI_OBJECT_REFCOUNT_VALUE(memory) != 1) {
    return false;
  }
  const GstVideoMeta* layout = gst_buffer_get_video_meta(buffer);
  gpointer cursor = nullptr;
  while (const GstMeta* meta = gst_buffer_iterate_meta(buffer, &cursor)) {
    if (meta->info->api != GST_VIDEO_META_API_TYPE && depends_on_pixel_format(*meta)) return false;
  }
  if (layout == nullptr) return gst_buffer_get_size(buffer) == info.size;
  const guint planes = info.finfo->n_planes;
  return any_strides_ || (gst_buffer_get_size(buffer) == info.size &&
                          std::equal(info.stride, info.stride + planes, layout->stride) &&
                          std::equal(info.offset, info.offset + planes, layout->offset));
}

// Upstream would stall if downstream held the last buffers of a pool of fixed size.
bool OutputAllocation::grows(GstBufferPool* pool) {
  if (pool == nullptr) return true;
  if (pool != known_pool_.get()) {
    known_pool_.reset(GST_BUFFER_POOL(gst_object_ref(pool)));
    const Owned<GstStructure> config{gst_buffer_pool_get_config(pool)};
    guint most = 0;
    gst_buffer_pool_config_get_params(config.get(), nullptr, nullptr, nullptr, &most);
    known_pool_grows_ = most == 0;
  }
  return known_pool_grows_;
}

}  // namespace itu
