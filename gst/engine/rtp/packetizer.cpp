#include "engine/rtp/packetizer.hpp"

#include <cstring>

#include "engine/base/error.hpp"

namespace itu::rtp {

constexpr int kBlockBytes = 7 * 180;

Packetizer::Packetizer(const VideoStream& stream, GstVideoFormat format, PackingMode mode,
                       int packet_limit)
    : stream_{stream}, packer_{stream, format} {
  const bool is_block = mode == PackingMode::block;
  const int smallest = kHeaderBytes + kMostRows * kRowHeaderBytes + (is_block ? kBlockBytes : 180);
  if (packet_limit < smallest || packet_limit > kLargestPacketBytes) {
    throw Error{"The mtu is {}, and {} packing needs {} to {}. The standard limit is {}.",
                packet_limit,
                is_block ? "block" : "general",
                smallest,
                kLargestPacketBytes,
                kStandardPacketBytes};
  }
  if (is_block && stream.row_bytes() < kBlockBytes / 2) {
    throw Error{
        "Block packing needs rows of {} bytes or more, and these have {}. Use packing=general.",
        kBlockBytes / 2, stream.row_bytes()};
  }
  for (int place = 0; place < stream.fields(); ++place) plan_field(place, mode, packet_limit);
}

// `place` is 0 for the field that is first in time.
void Packetizer::plan_field(int place, PackingMode mode, int packet_limit) {
  const GroupFormat& groups = *stream_.groups;
  const int field = place ^ stream_.first_field();
  const int rows = ceil_div(stream_.size.height - field, stream_.fields());
  const std::size_t first = plan_.size();
  for (int row = 0, sent = 0; row < rows;) {
    PlannedPacket& packet = plan_.emplace_back();
    for (int data = 0; row < rows && packet.row_count < kMostRows;) {
      const int room = mode == PackingMode::block ? kBlockBytes - data
                                                  : packet_limit - packet.size - kRowHeaderBytes;
      const int bytes = std::min(room / groups.bytes * groups.bytes, stream_.row_bytes() - sent);
      if (bytes <= 0) break;
      packet.rows.at(packet.row_count++) = {bytes, field, row,
                                            sent / groups.bytes * groups.pixels.width};
      packet.size += kRowHeaderBytes + bytes;
      data += bytes;
      sent = (sent + bytes) % stream_.row_bytes();
      if (sent == 0) ++row;
    }
    packet.ends_field = row == rows;
  }

  const Rational field_rate = stream_.frame_rate * stream_.fields();
  const auto count = static_cast<std::int64_t>(plan_.size() - first);
  // The two segments of PsF show one instant, and so share one RTP time.
  const Int128 ticks =
      stream_.scan == Scan::interlaced ? (place * kTicksPerSecond / field_rate).floor() : 0;
  for (std::int64_t i = 0; i < count; ++i) {
    plan_[first + i].ticks = static_cast<Ticks>(ticks);
    plan_[first + i].delay = Timeline{field_rate}.time_of(place * count + i) / count;
  }
}

void Packetizer::start(const SourcePlanes& picture) {
  packer_.start(picture);
  packed_row_ = -1;
}

void Packetizer::write(std::size_t packet, std::byte* to, PacketHeader frame) {
  const PlannedPacket& planned = plan_[packet];
  const std::span rows = std::span{planned.rows}.first(planned.row_count);
  frame.marker = planned.ends_field;
  frame.sequence += packet;
  frame.timestamp += planned.ticks;
  write_headers(to, frame, rows);
  to += kHeaderBytes + rows.size() * kRowHeaderBytes;
  for (const RowHeader& row : rows) {
    const int y = row.row * stream_.fields() + row.field;
    if (y != packed_row_) packed_ = packer_.pack(y);
    packed_row_ = y;
    const int offset = row.first_pixel / stream_.groups->pixels.width * stream_.groups->bytes;
    std::memcpy(to, &packed_[offset], row.bytes);
    to += row.bytes;
  }
}

}  // namespace itu::rtp
