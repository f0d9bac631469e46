// Tests the ancillary payloads directly. raster_encoder_test.cpp checks them within a raster.
#include "engine/sdi/ancillary/payloads.hpp"

#include "support/test.hpp"

namespace {

TEST(raster, an_empty_or_oversized_cdp_is_left_out) {
  for (const std::size_t size : {0, 256}) {
    std::vector<itu::Packet> packets;
    EXPECT(!itu::CaptionPacker{}.pack({itu::CaptionType::cdp, itu::Bytes(size)}, 25, packets));
    EXPECT(packets.empty());
  }
}

}  // namespace
