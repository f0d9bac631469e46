// Closed captions on buffers.
#pragma once

#include <gst/video/video.h>

#include <map>

#include "engine/sdi/ancillary/caption_queue.hpp"

namespace itu {

std::vector<CaptionPacket> captions_of(GstBuffer* buffer);
void add_captions(GstBuffer* buffer, const std::vector<CaptionPacket>& packets);

// Carries every form that a stream has across a change of frame rate.
class CaptionCarrier {
 public:
  // False if some were malformed.
  bool read_from(GstBuffer* buffer);
  [[nodiscard]] bool is_empty() const;
  [[nodiscard]] bool has_seen_any() const { return !queues_.empty(); }
  // They take the place of those on the buffer, which is writable.
  void write_to(GstBuffer* buffer, const Rational& rate, CaptionAmount how);

 private:
  std::map<CaptionType, CaptionQueue> queues_;
};

}  // namespace itu
