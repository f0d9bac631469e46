#include "engine/sdi/ancillary/payloads.hpp"

#include "support/test.hpp"

namespace {

TEST(raster, a_cdp_that_no_packet_can_hold_is_left_out) {
  for (const std::size_t size : {0, 256}) {
    std::vector<itu::Packet> packets;
    EXPECT(!itu::CaptionPacker{}.pack({itu::CaptionType::cdp, itu::Bytes(size)}, 25, packets));
    EXPECT(packets.empty());
  }
}

}  // namespace
