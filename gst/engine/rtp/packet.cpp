#include "engine/rtp/packet.hpp"

namespace itu::rtp {
namespace {

constexpr unsigned kVersion2 = 0x8000;
constexpr unsigned kTopBit = 0x8000;

}  // namespace

void write_headers(std::byte* to, const PacketHeader& header, std::span<const RowHeader> rows) {
  const auto put = [&to](unsigned word) {
    *to++ = static_cast<std::byte>(word >> 8);
    *to++ = static_cast<std::byte>(word);
  };
  put(kVersion2 | (header.marker ? 0x80 : 0) | header.payload_type);
  put(header.sequence);
  put(header.timestamp >> 16);
  put(header.timestamp);
  put(header.source >> 16);
  put(header.source);
  put(header.sequence >> 16);
  for (const RowHeader& row : rows) {
    put(row.bytes);
    put(row.field * kTopBit | row.row);
    put((&row != &rows.back() ? kTopBit : 0) | row.first_pixel);
  }
}

bool Packet::is_rtcp(std::span<const std::byte> bytes) {
  return bytes.size() >= 2 && (word_at(bytes, 0) & 0xc0e0) == (kVersion2 | 0xc0);
}

std::optional<Packet> Packet::parse(std::span<const std::byte> bytes) {
  constexpr unsigned kHasPadding = 0x2000;
  constexpr unsigned kHasExtension = 0x1000;
  if (bytes.size() < kHeaderBytes + kRowHeaderBytes) return std::nullopt;
  const unsigned first = word_at(bytes, 0);
  const std::size_t padding =
      (first & kHasPadding) != 0 ? std::to_integer<std::size_t>(bytes.back()) : 0;
  if ((first & 0xc000) != kVersion2 || padding > bytes.size()) return std::nullopt;
  const std::size_t end = bytes.size() - padding;
  const std::size_t contributors = first >> 8 & 0xf;
  std::size_t at = 12 + 4 * contributors;
  if ((first & kHasExtension) != 0) {
    if (at + 4 > end) return std::nullopt;
    at += 4 + 4 * std::size_t{word_at(bytes, at + 2)};
  }
  const std::size_t rows_start = at + 2;
  std::size_t data_bytes = 0;
  at = rows_start;
  for (bool has_more = true; has_more; at += kRowHeaderBytes) {
    if (at + kRowHeaderBytes > end) return std::nullopt;
    data_bytes += word_at(bytes, at);
    has_more = (word_at(bytes, at + 4) & kTopBit) != 0;
  }
  if (at + data_bytes > end) return std::nullopt;

  Packet packet;
  packet.header_ = {static_cast<int>(first & 0x7f), (first & 0x80) != 0,
                    word_at(bytes, rows_start - 2) << 16 | word_at(bytes, 2),
                    word_at(bytes, 4) << 16 | word_at(bytes, 6),
                    word_at(bytes, 8) << 16 | word_at(bytes, 10)};
  packet.bytes_ = bytes;
  packet.row_headers_ = bytes.subspan(rows_start, at - rows_start);
  packet.data_ = bytes.subspan(at, data_bytes);
  return packet;
}

}  // namespace itu::rtp
