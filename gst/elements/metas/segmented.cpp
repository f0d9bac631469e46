#include "elements/metas/segmented.hpp"

#include "elements/caps/video_caps.hpp"
#include "elements/metas/metas.hpp"

namespace itu {
namespace {

constexpr const char* kMetaName = "GstItuSegmentedFrameMeta";
constexpr const char* kQueryName = "itu-segmented-frame";

const GstMetaInfo* segmented_meta() {
  static std::array<const gchar*, 1> no_tags{};
  static const GstMetaInfo* info =
      gst_meta_register_custom(kMetaName, no_tags.data(), nullptr, nullptr, nullptr);
  return info;
}

}  // namespace

void mark_segmented(GstBuffer* buffer) {
  if (gst_buffer_get_meta(buffer, segmented_meta()->api) == nullptr)
    gst_buffer_add_custom_meta(buffer, kMetaName);
}

void unmark_segmented(GstBuffer* buffer) { remove_metas(buffer, segmented_meta()->api); }

bool downstream_wants_segments(GstPad* source) {
  const Owned<GstQuery> query{
      gst_query_new_custom(GST_QUERY_CUSTOM, gst_structure_new_empty(kQueryName))};
  return gst_pad_peer_query(source, query.get()) &&
         is_caps_field_true(gst_query_get_structure(query.get()), kSegmentedField);
}

bool answer_segments_query(GstQuery* query, bool wanted) {
  const GstStructure* fields = gst_query_get_structure(query);
  if (fields == nullptr || !gst_structure_has_name(fields, kQueryName)) return false;
  set_caps_field(gst_query_writable_structure(query), kSegmentedField, wanted);
  return true;
}

}  // namespace itu
