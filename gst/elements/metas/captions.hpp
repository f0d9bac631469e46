// Reads and writes the closed captions of a buffer, which it holds as GstVideoCaptionMeta.
#pragma once

#include <gst/video/video.h>

#include <map>

#include "engine/sdi/ancillary/caption_queue.hpp"

namespace itu {

std::vector<CaptionPacket> captions_of(GstBuffer* buffer);
void add_captions(GstBuffer* buffer, const std::vector<CaptionPacket>& packets);

// Carries captions across a change of frame rate, with one queue for each type of caption.
class CaptionCarrier {
 public:
  // Queues the buffer's captions. Returns false if any were malformed.
  bool read_from(GstBuffer* buffer);
  bool add(const CaptionPacket& packet);
  [[nodiscard]] bool is_empty() const;
  [[nodiscard]] bool has_seen_any() const { return !queues_.empty(); }
  // Replaces the captions of a writable buffer with the next ones from the queues. `rate` is the
  // output's, in frames a second.
  void write_to(GstBuffer* buffer, const Rational& rate, CaptionAmount amount);

 private:
  std::map<CaptionType, CaptionQueue> queues_;
};

}  // namespace itu
