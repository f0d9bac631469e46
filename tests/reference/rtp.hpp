// Writes and reads the packets of RFC 4175 and ST 2110-20, one bit at a time.
#pragma once

#include <string>

#include "reference/picture.hpp"

namespace reference::rtp {

using Bytes = std::vector<std::uint8_t>;

struct Row {
  int field = 0;
  int number = 0;
  int first_pixel = 0;
  Bytes data;
};

struct Packet {
  bool marker = false;
  int payload_type = 96;
  std::uint32_t sequence = 0;
  std::uint32_t time = 0;
  std::uint32_t source = 1;
  std::vector<Row> rows{};

  [[nodiscard]] Bytes bytes() const;
  // Throws std::runtime_error if the bytes are not exactly one packet.
  static Packet parse(const Bytes& bytes);
};

// The value of the SDP parameter `sampling`.
std::string sampling_of(const Format& format);
// Returns the pixel groups of a row of the picture.
Bytes groups_of(const Picture& picture, int y);

struct Sender {
  int fields = 1;
  bool numbers_frame_rows = false;
  int first_row_number = 0;
  int groups_in_packet = 20;
  std::uint32_t second_field_ticks = 0;
  Packet next{};  // This gives the header of the next packet.

  std::vector<Packet> send(const Picture& picture, std::uint32_t time);
};

// Returns the rows of a frame, joined. Throws std::runtime_error if its packets break a rule of ST
// 2110-20 that holds in both packing modes.
std::vector<Bytes> receive(std::span<const Packet> frame, const Format& format, int height,
                           int fields);

}  // namespace reference::rtp
