// Cuts frames into the packets of SMPTE ST 2110-20.
#pragma once

#include <vector>

#include "engine/rtp/group_rows.hpp"
#include "engine/rtp/packet.hpp"

namespace itu::rtp {

// `general` fills each packet as far as it can. `block` puts 1260 bytes of video in each.
enum class PackingMode { general, block };

// The sizes are of RTP packets. With UDP's header of 8 bytes they are the standard's two limits.
inline constexpr int kStandardPacketBytes = 1452;
inline constexpr int kLargestPacketBytes = 8952;

// Every frame of a stream is cut in the same places, so those are planned once.
class Packetizer {
 public:
  // Throws Error if the packing mode cannot work with these rows and this limit.
  Packetizer(const VideoStream& stream, GstVideoFormat format, PackingMode mode, int packet_limit);

  [[nodiscard]] std::size_t packet_count() const { return plan_.size(); }
  [[nodiscard]] std::size_t size_of(std::size_t packet) const { return plan_[packet].size; }
  // Returns how long after the frame's time a packet is due. Each field has its own half.
  [[nodiscard]] Nanoseconds delay_of(std::size_t packet) const { return plan_[packet].delay; }

  void start(const SourcePlanes& picture);
  // Writes size_of(packet) bytes. `frame` is the header of the frame's first packet.
  void write(std::size_t packet, std::byte* to, PacketHeader frame);

 private:
  static constexpr int kMostRows = 3;

  struct PlannedPacket {
    std::array<RowHeader, kMostRows> rows{};
    int row_count = 0;
    int size = kHeaderBytes;
    bool ends_field = false;
    Ticks ticks = 0;  // This is added to the RTP time of the frame.
    Nanoseconds delay = 0;
  };

  void plan_field(int place, PackingMode mode, int packet_limit);

  VideoStream stream_;
  std::vector<PlannedPacket> plan_;
  GroupPacker packer_;
  int packed_row_ = -1;
  std::span<const std::byte> packed_;
};

}  // namespace itu::rtp
