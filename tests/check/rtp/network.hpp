// Helpers that carry packets between the RTP elements and tests/reference.
#pragma once

#include "reference/rtp.hpp"
#include "support/pictures.hpp"
#include "support/stream_harness.hpp"
#include "support/test.hpp"
#include "support/test_pipeline.hpp"

namespace network {

using namespace support;
using reference::Picture;
using reference::rtp::Bytes;
using reference::rtp::Packet;
using reference::rtp::Sender;
using Packets = std::vector<Packet>;

inline constexpr auto kSentFormats = std::to_array<const char*>(
    {"I422_10LE", "v210",      "UYVP", "Y210",      "UYVY",      "Y42B",     "YUY2",
     "NV16",      "I422_12LE", "Y444", "Y444_10LE", "Y444_12LE", "GBR_10LE", "r210",
     "RGB",       "GBR",       "BGR",  "RGBx",      "BGRx",      "GBR_12LE"});

inline Packets parsed(const Buffers& buffers) {
  Packets packets;
  for (const Owned<GstBuffer>& buffer : buffers)
    packets.push_back(Packet::parse(bytes_of(buffer.get())));
  return packets;
}

inline std::string sdp_with(const std::string& parameters) {
  return "v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=Test\r\nt=0 0\r\nm=video 5004 RTP/AVP 96\r\n"
         "c=IN IP4 127.0.0.1\r\na=rtpmap:96 raw/90000\r\na=fmtp:96 " +
         parameters + "\r\n";
}

inline std::string sdp_for(const Picture& picture,
                           const std::string& more = "; exactframerate=25") {
  return sdp_with(formatted("sampling={}; width={}; height={}; depth={}; colorimetry=BT709{}",
                            reference::rtp::sampling_of(picture.format), picture.width(),
                            picture.height(), picture.format.depth, more));
}

// An iturtpdepay that is described by SDP alone, and gets no caps, as after a plain udpsrc.
class Depayloader : public StreamHarness {
 public:
  explicit Depayloader(const std::string& sdp, const std::string& out = "")
      : StreamHarness{"iturtpdepay", "", out} {
    g_object_set(gst_harness()->element, "sdp", sdp.c_str(), nullptr);
    GstSegment segment;
    gst_segment_init(&segment, GST_FORMAT_TIME);
    gst_harness_push_event(gst_harness(), gst_event_new_segment(&segment));
  }

  void send(const Bytes& bytes, GstClockTime arrival = GST_CLOCK_TIME_NONE) const {
    GstBuffer* buffer = gst_buffer_new_memdup(bytes.data(), bytes.size());
    buffer->dts = arrival;
    gst_harness_push(gst_harness(), buffer);
  }
  void send(std::span<const Packet> packets, GstClockTime arrival = GST_CLOCK_TIME_NONE) const {
    for (const Packet& packet : packets) send(packet.bytes(), arrival);
  }
  [[nodiscard]] long count(const char* property) const { return std::stol(get(property)); }
};

}  // namespace network
