#include "elements/metas/geometry.hpp"

#include "elements/metas/metas.hpp"
#include "engine/framing/active_area.hpp"

namespace itu {
namespace {

// A meta may hold any numbers. These are small enough that no scaling overflows them.
Rect bounded(std::int64_t x, std::int64_t y, std::int64_t width, std::int64_t height) {
  const auto bound = [](std::int64_t value) {
    return static_cast<int>(std::clamp<std::int64_t>(value, -kMaxDimension, kMaxDimension));
  };
  return {bound(x), bound(y), {bound(width), bound(height)}};
}

void move_regions(GstBuffer* frame, const Framing& framing) {
  for (auto* meta :
       metas_of<GstVideoRegionOfInterestMeta>(frame, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)) {
    const Rect shown = intersection(bounded(meta->x, meta->y, meta->w, meta->h), framing.kept);
    if (shown.size.width == 0 || shown.size.height == 0) {
      gst_buffer_remove_meta(frame, &meta->meta);
      continue;
    }
    const Rect place = framing.moved(shown);
    meta->x = place.x;
    meta->y = place.y;
    meta->w = std::max(place.size.width, 1);
    meta->h = std::max(place.size.height, 1);
  }
}

void move_overlays(GstBuffer* frame, const Framing& framing) {
  for (auto* meta : metas_of<GstVideoOverlayCompositionMeta>(
           frame, GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)) {
    GstVideoOverlayComposition* own = gst_video_overlay_composition_copy(meta->overlay);
    gst_video_overlay_composition_unref(meta->overlay);
    meta->overlay = own;
    for (guint i = 0; i < gst_video_overlay_composition_n_rectangles(own); ++i) {
      GstVideoOverlayRectangle* rectangle = gst_video_overlay_composition_get_rectangle(own, i);
      gint x = 0;
      gint y = 0;
      guint width = 0;
      guint height = 0;
      gst_video_overlay_rectangle_get_render_rectangle(rectangle, &x, &y, &width, &height);
      const Rect place = framing.moved(bounded(x, y, width, height));
      gst_video_overlay_rectangle_set_render_rectangle(rectangle, place.x, place.y,
                                                       std::max(place.size.width, 1),
                                                       std::max(place.size.height, 1));
    }
  }
}

void rewrite_active_area(GstBuffer* frame, const Framing& framing, bool had_fields,
                         bool has_fields) {
  const GstVideoAFDMeta* afd = gst_buffer_get_video_afd_meta(frame);
  const GstVideoBarMeta* bars = gst_buffer_get_video_bar_meta(frame);
  if (afd == nullptr && bars == nullptr) return;
  ActiveArea area;
  const GstVideoAFDSpec spec = afd != nullptr ? afd->spec : GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1;
  if (afd != nullptr) area.afd = static_cast<Afd>(afd->afd);
  if (bars != nullptr) {
    area.bars = BarLines{framing.source.size.height, had_fields}.to_rows(
        {bars->is_letterbox != FALSE, static_cast<int>(bars->bar_data1),
         static_cast<int>(bars->bar_data2)});
  }
  if (!framing.changes_nothing()) area = area.after(framing);
  remove_metas(frame, GST_VIDEO_AFD_META_API_TYPE);
  remove_metas(frame, GST_VIDEO_BAR_META_API_TYPE);
  for (int field = 0; field < (has_fields ? 2 : 1); ++field) {
    if (area.afd)
      gst_buffer_add_video_afd_meta(frame, field, spec, static_cast<GstVideoAFDValue>(*area.afd));
    if (!area.bars) continue;
    const BarData lines = BarLines{framing.target.size.height, has_fields}.to_lines(*area.bars);
    gst_buffer_add_video_bar_meta(frame, field, lines.is_letterbox, std::max(lines.end_of_first, 0),
                                  lines.start_of_second);
  }
}

void remove_other_size_metas(GstBuffer* frame) {
  static const GQuark size = g_quark_from_static_string(GST_META_TAG_VIDEO_SIZE_STR);
  const std::array handled{GST_VIDEO_META_API_TYPE, GST_VIDEO_AFD_META_API_TYPE,
                           GST_VIDEO_BAR_META_API_TYPE, GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE,
                           GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE};
  gpointer cursor = nullptr;
  while (const GstMeta* meta = gst_buffer_iterate_meta(frame, &cursor)) {
    const GType api = meta->info->api;
    if (!gst_meta_api_type_has_tag(api, size) || std::ranges::count(handled, api) > 0) continue;
    remove_metas(frame, api);
    cursor = nullptr;
  }
}

}  // namespace

void move_metas(GstBuffer* frame, const Framing& framing, const VideoCaps& in,
                const VideoCaps& out) {
  const bool had_fields = GST_VIDEO_INFO_IS_INTERLACED(&in.info());
  const bool has_fields = GST_VIDEO_INFO_IS_INTERLACED(&out.info());
  if (!framing.changes_nothing() || had_fields != has_fields)
    rewrite_active_area(frame, framing, had_fields, has_fields);
  if (framing.changes_nothing()) return;
  move_regions(frame, framing);
  move_overlays(frame, framing);
  remove_other_size_metas(frame);
}

}  // namespace itu
