// Moves the words of a packet to and from the luma samples of the v210 line that GStreamer uses.
#include "engine/sdi/ancillary/packets.hpp"

namespace itu {
namespace {

struct BitPlace {
  std::size_t word;
  std::size_t shift;
};

// Where luma sample x lies in a line of v210, which has three components in each 32-bit word.
BitPlace place_of_luma(std::size_t x) { return {(2 * x + 1) / 3, (2 * x + 1) % 3 * 10}; }

}  // namespace

PacketCoder::PacketCoder()
    : encoder_{gst_video_vbi_encoder_new(GST_VIDEO_FORMAT_v210, kMaxWords)},
      parser_{gst_video_vbi_parser_new(GST_VIDEO_FORMAT_v210, kMaxWords)},
      line_(kMaxWords * 2 / 3) {}

std::vector<Code> PacketCoder::encode(const Packet& packet) {
  const auto kind = static_cast<unsigned>(packet.kind);
  gst_video_vbi_encoder_add_ancillary(encoder_.get(), FALSE, kind >> 8, kind & 0xff,
                                      packet.data.data(), packet.data.size());
  gst_video_vbi_encoder_write_line(encoder_.get(), reinterpret_cast<guint8*>(line_.data()));
  std::vector<Code> words(packet.data.size() + Packet::kOverheadWords);
  for (std::size_t x = 0; x < words.size(); ++x) {
    const auto [word, shift] = place_of_luma(x);
    words[x] = line_[word] >> shift & 0x3ff;
  }
  return words;
}

int PacketCoder::decode(std::span<const Code> words, std::vector<Packet>& packets) {
  int errors = 0;
  while (words.size() >= Packet::kOverheadWords && is_packet_flag(words[0], words[1], words[2])) {
    const std::size_t size = std::min(words.size(), (words[5] & 0xff) + Packet::kOverheadWords);
    std::ranges::fill(line_, 0);
    for (std::size_t x = 0; x < size; ++x) {
      const auto [word, shift] = place_of_luma(x);
      line_[word] |= (words[x] & 0x3ffU) << shift;
    }
    words = words.subspan(size);
    gst_video_vbi_parser_add_line(parser_.get(), reinterpret_cast<const guint8*>(line_.data()));
    GstVideoAncillary found;
    if (gst_video_vbi_parser_get_ancillary(parser_.get(), &found) !=
        GST_VIDEO_VBI_PARSER_RESULT_OK) {
      ++errors;
      continue;
    }
    packets.push_back({static_cast<PacketKind>(found.DID << 8 | found.SDID_block_number),
                       {found.data, found.data + found.data_count}});
  }
  return errors;
}

}  // namespace itu
