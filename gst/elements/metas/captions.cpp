#include "elements/metas/captions.hpp"

#include <algorithm>

#include "elements/metas/metas.hpp"

namespace itu {

static_assert(static_cast<int>(CaptionType::cdp) == GST_VIDEO_CAPTION_TYPE_CEA708_CDP);

std::vector<CaptionPacket> captions_of(GstBuffer* buffer) {
  std::vector<CaptionPacket> packets;
  for (const auto* meta : metas_of<GstVideoCaptionMeta>(buffer, GST_VIDEO_CAPTION_META_API_TYPE)) {
    packets.push_back(
        {static_cast<CaptionType>(meta->caption_type), {meta->data, meta->data + meta->size}});
  }
  return packets;
}

void add_captions(GstBuffer* buffer, const std::vector<CaptionPacket>& packets) {
  for (const auto& [type, bytes] : packets) {
    if (bytes.empty()) continue;
    gst_buffer_add_video_caption_meta(buffer, static_cast<GstVideoCaptionType>(type), bytes.data(),
                                      bytes.size());
  }
}

bool CaptionCarrier::read_from(GstBuffer* buffer) {
  bool is_valid = true;
  for (const CaptionPacket& packet : captions_of(buffer)) is_valid = add(packet) && is_valid;
  return is_valid;
}

bool CaptionCarrier::add(const CaptionPacket& packet) {
  return queues_.try_emplace(packet.type, packet.type).first->second.take(packet.bytes);
}

bool CaptionCarrier::is_empty() const {
  return std::ranges::all_of(queues_, [](const auto& entry) { return entry.second.is_empty(); });
}

void CaptionCarrier::write_to(GstBuffer* buffer, const Rational& rate, CaptionAmount amount) {
  remove_metas(buffer, GST_VIDEO_CAPTION_META_API_TYPE);
  for (auto& [type, queue] : queues_) add_captions(buffer, queue.next_frame_packets(rate, amount));
}

}  // namespace itu
