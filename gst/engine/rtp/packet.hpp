// The bytes of one packet: the RTP header of RFC 3550, and the payload of RFC 4175.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace itu::rtp {

// The RTP header, and the top half of the sequence number.
inline constexpr int kHeaderBytes = 12 + 2;
inline constexpr int kRowHeaderBytes = 6;

struct PacketHeader {
  int payload_type = 0;
  bool marker = false;
  std::uint32_t sequence = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t source = 0;  // This is the SSRC.
};

// A run of pixel groups within one row.
struct RowHeader {
  int bytes = 0;
  int field = 0;  // This is the F bit.
  int row = 0;
  int first_pixel = 0;
};

// Writes kHeaderBytes, and then kRowHeaderBytes for each of `rows`.
void write_headers(std::byte* to, const PacketHeader& header, std::span<const RowHeader> rows);

inline unsigned word_at(std::span<const std::byte> bytes, std::size_t at) {
  return std::to_integer<unsigned>(bytes[at]) << 8 | std::to_integer<unsigned>(bytes[at + 1]);
}

// A view of a packet that came from the network.
class Packet {
 public:
  // Returns nothing unless the packet has room for all that its headers announce.
  static std::optional<Packet> parse(std::span<const std::byte> bytes);
  // RTCP may share a port with RTP (RFC 5761).
  static bool is_rtcp(std::span<const std::byte> bytes);

  [[nodiscard]] const PacketHeader& header() const { return header_; }
  [[nodiscard]] std::span<const std::byte> bytes() const { return bytes_; }
  // There is at least one.
  [[nodiscard]] std::size_t row_count() const { return row_headers_.size() / kRowHeaderBytes; }
  [[nodiscard]] RowHeader row(std::size_t index) const {
    const auto word = [&](std::size_t at) {
      return static_cast<int>(word_at(row_headers_, index * kRowHeaderBytes + at));
    };
    return {word(0), word(2) >> 15, word(2) & 0x7fff, word(4) & 0x7fff};
  }
  // The groups of all rows, in the order of their headers.
  [[nodiscard]] std::span<const std::byte> data() const { return data_; }

 private:
  PacketHeader header_;
  std::span<const std::byte> bytes_;
  std::span<const std::byte> row_headers_;
  std::span<const std::byte> data_;
};

}  // namespace itu::rtp
