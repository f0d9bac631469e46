// Ancillary data packets, to and from the words of one stream.
#pragma once

#include <gst/video/video.h>

#include <memory>

#include "engine/sdi/ancillary/cdp.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// The data identifier, and then the secondary one.
enum class PacketKind : std::uint16_t {
  payload_id = 0x4101,
  timecode = 0x6060,
  cdp = 0x6101,
  cea608 = 0x6102,
};

struct Packet {
  static constexpr std::size_t kMostData = 255;
  // The flag, both identifiers, the count and the checksum.
  static constexpr std::size_t kWrapping = 7;

  PacketKind kind{};
  Bytes data;
};

// GStreamer's coder and parser do the work. They take lines of v210, which this hides.
class PacketCoder {
 public:
  // More than any line has in its blanking or its picture.
  static constexpr int kMostWords = 2016;

  PacketCoder();

  // It has from 1 to kMostData bytes.
  std::vector<Code> encode(const Packet& packet);

  // Adds the packets that lie end to end from the start of `words`. Gives how many are unsound.
  int decode(std::span<const Code> words, std::vector<Packet>& packets);

 private:
  struct Free {
    void operator()(GstVideoVBIEncoder* encoder) const { gst_video_vbi_encoder_free(encoder); }
    void operator()(GstVideoVBIParser* parser) const { gst_video_vbi_parser_free(parser); }
  };

  std::unique_ptr<GstVideoVBIEncoder, Free> encoder_;
  std::unique_ptr<GstVideoVBIParser, Free> parser_;
  std::vector<std::uint32_t> line_;
};

constexpr bool is_packet_flag(Code first, Code second, Code third) {
  return (first & 0x3ff) == 0 && (second & third & 0x3ff) == 0x3ff;
}

}  // namespace itu
