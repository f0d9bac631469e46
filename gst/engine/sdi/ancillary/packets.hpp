// Converts ancillary data packets to and from the 10-bit words of one stream.
#pragma once

#include <gst/video/video.h>

#include <memory>

#include "engine/sdi/ancillary/cdp.hpp"
#include "engine/standard/quantization.hpp"

namespace itu {

// The high byte is the data identifier (DID), and the low byte is the secondary one (SDID).
enum class PacketKind : std::uint16_t {
  payload_id = 0x4101,
  timecode = 0x6060,
  cdp = 0x6101,
  cea608 = 0x6102,
};

struct Packet {
  static constexpr std::size_t kMaxDataBytes = 255;
  // A packet also has three words of flag, the two identifiers, the data count and the checksum.
  static constexpr std::size_t kOverheadWords = 7;

  PacketKind kind{};
  Bytes data;
};

// A wrapper for GStreamer's VBI encoder and parser, which work only on whole lines of pixels. It
// passes each packet through a line of v210.
class PacketCoder {
 public:
  // This exceeds the length of the horizontal blanking, and of the active line, in every system.
  static constexpr int kMaxWords = 2016;

  PacketCoder();

  // The packet must have from 1 to kMaxDataBytes bytes of data.
  std::vector<Code> encode(const Packet& packet);

  // Appends the packets that follow one another from the start of `words`. Returns the number of
  // packets that are corrupt.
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

// True for the ancillary data flag, 000 3FF 3FF, which starts every packet.
constexpr bool is_packet_flag(Code first, Code second, Code third) {
  return (first & 0x3ff) == 0 && (second & third & 0x3ff) == 0x3ff;
}

}  // namespace itu
