#include "elements/buffers/allocation.hpp"

#include <algorithm>

#include "elements/buffers/frame.hpp"
#include "elements/buffers/mapped_bytes.hpp"
#include "engine/base/error.hpp"
#include "engine/base/huge_pages.hpp"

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
  if (gst_query_get_n_allocation_params(query) == 0)
    return gst_query_add_allocation_param(query, nullptr, &kAlignedAllocation);
  GstAllocator* allocator = nullptr;
  GstAllocationParams params;
  gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
  params.align = std::max(params.align, kAlignedAllocation.align);
  gst_query_set_nth_allocation_param(query, 0, allocator, &params);
  gst_clear_object(&allocator);
}

void ask_for_huge_pages(GstBuffer* buffer) {
  GstMapInfo map;
  if (!gst_buffer_map(buffer, &map, GST_MAP_READ)) return;
  itu::ask_for_huge_pages(map.data, map.size);
  gst_buffer_unmap(buffer, &map);
}

// Marks the buffer as used, and returns true if it had no such mark.
bool is_first_use(GstBuffer* buffer) {
  static const GQuark seen = g_quark_from_static_string("itu-padding-cleared");
  if (gst_mini_object_get_qdata(GST_MINI_OBJECT(buffer), seen) != nullptr) return false;
  gst_mini_object_set_qdata(GST_MINI_OBJECT(buffer), seen, buffer, nullptr);
  return true;
}

}  // namespace

void remove_pixel_format_metas(GstBuffer* buffer) {
  const GstBufferForeachMetaFunc remove = [](GstBuffer* /*buffer*/, GstMeta** meta,
                                             gpointer /*data*/) -> gboolean {
    if (depends_on_pixel_format(**meta) && !GST_META_FLAG_IS_SET(*meta, GST_META_FLAG_LOCKED))
      *meta = nullptr;
    return TRUE;
  };
  gst_buffer_foreach_meta(buffer, remove, nullptr);
}

Owned<GstBuffer> AlignedBufferPool::take(std::size_t size) {
  if (!pool_ || size != size_) {
    clear();
    size_ = size;
    pool_.reset(gst_buffer_pool_new());
    GstStructure* config = gst_buffer_pool_get_config(pool_.get());
    gst_buffer_pool_config_set_params(config, nullptr, size, 0, 0);
    gst_buffer_pool_config_set_allocator(config, nullptr, &kAlignedAllocation);
    gst_buffer_pool_set_config(pool_.get(), config);
    gst_buffer_pool_set_active(pool_.get(), TRUE);
  }
  GstBuffer* buffer = nullptr;
  if (gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, nullptr) != GST_FLOW_OK) {
    throw Error{"There is no memory for {} bytes. Use a smaller picture.", size};
  }
  if (is_first_use(buffer)) {
    ask_for_huge_pages(buffer);
    gst_buffer_memset(buffer, 0, 0, size);
  }
  // A pool frees a buffer that returns while a copy still shares its memory, and every change of a
  // held frame's time or metas makes such a copy. So the memory owns the pool's buffer instead.
  void* bytes = MappedBytes{buffer, GST_MAP_WRITE}.bytes().data();
  return Owned<GstBuffer>{gst_buffer_new_wrapped_full(
      {}, bytes, size, 0, size, buffer,
      [](gpointer pooled) { gst_buffer_unref(static_cast<GstBuffer*>(pooled)); })};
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

bool DownstreamStrides::are_free(GstPad* source) {
  const Owned<GstCaps> caps{are_free_ ? nullptr : gst_pad_get_current_caps(source)};
  if (caps) {
    const Owned<GstQuery> query{gst_query_new_allocation(caps.get(), FALSE)};
    are_free_ = gst_pad_peer_query(source, query.get()) &&
                gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr);
  }
  return are_free_.value_or(false);
}

void OutputAllocation::choose_pool(GstQuery* query, const GstVideoInfo& info) {
  GstBufferPool* offered = nullptr;
  guint size = 0;
  guint min_buffers = 0;
  guint max_buffers = 0;
  if (gst_query_get_n_allocation_pools(query) == 0)
    gst_query_add_allocation_pool(query, nullptr, 0, 0, 0);
  gst_query_parse_nth_allocation_pool(query, 0, &offered, &size, &min_buffers, &max_buffers);
  const Owned<GstBufferPool> pool{offered != nullptr ? offered : gst_video_buffer_pool_new()};
  size = std::max(size, static_cast<guint>(info.size));
  gst_query_set_nth_allocation_pool(query, 0, pool.get(), size, min_buffers, max_buffers);
  is_own_pool_ = offered == nullptr;
  // A pool of any other type means that downstream wants the pictures in that pool's memory.
  takes_any_memory_ =
      G_OBJECT_TYPE(pool.get()) == GST_TYPE_VIDEO_BUFFER_POOL && !asks_for_allocator(query);
  takes_any_strides_ =
      gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr) != FALSE;
  align_buffers(query);

  if (takes_any_strides_) {
    GstCaps* caps = nullptr;
    gst_query_parse_allocation(query, &caps, nullptr);
    GstStructure* config = gst_buffer_pool_get_config(pool.get());
    gst_buffer_pool_config_set_params(config, caps, size, min_buffers, max_buffers);
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
    gst_buffer_pool_set_config(pool.get(), config);
  }
}

void OutputAllocation::prepare(GstBuffer* buffer, const GstVideoInfo& info) const {
  if (!is_own_pool_ || !is_first_use(buffer)) return;
  if (takes_any_memory_) ask_for_huge_pages(buffer);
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
  if (!takes_any_memory_ || !gst_buffer_is_writable(buffer) || gst_buffer_n_memory(buffer) != 1 ||
      applied_crop(buffer, info) != nullptr || !is_unbounded(buffer->pool)) {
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
  return takes_any_strides_ || (gst_buffer_get_size(buffer) == info.size &&
                                std::equal(info.stride, info.stride + planes, layout->stride) &&
                                std::equal(info.offset, info.offset + planes, layout->offset));
}

// We do not reuse the buffers of a bounded pool, because upstream would stall if downstream held
// the last of them.
bool OutputAllocation::is_unbounded(GstBufferPool* pool) {
  if (pool == nullptr) return true;
  if (pool != cached_pool_.get()) {
    cached_pool_.reset(GST_BUFFER_POOL(gst_object_ref(pool)));
    const Owned<GstStructure> config{gst_buffer_pool_get_config(pool)};
    guint max_buffers = 0;
    gst_buffer_pool_config_get_params(config.get(), nullptr, nullptr, nullptr, &max_buffers);
    cached_pool_is_unbounded_ = max_buffers == 0;
  }
  return cached_pool_is_unbounded_;
}

}  // namespace itu
