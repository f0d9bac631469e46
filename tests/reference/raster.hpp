// Builds the digital raster bit by bit, from figures that are copied from the Recommendations.
#pragma once

#include <optional>

#include "reference/picture.hpp"

namespace reference {

struct Raster {
  const char* nick;
  int rate_n, rate_d;
  int samples, width;  // These are the total and the active luma samples of a line.
  int lines, height;
  std::array<int, 2> first_field, second_field;  // Each is a first and a last active line.
  int second_field_from;       // This is the first line with F set, or zero if there is none.
  std::array<int, 2> payload;  // These are the first two bytes of the payload identifier.
  std::array<int, 2> payload_lines;

  [[nodiscard]] std::optional<int> row_of(int line) const;
  [[nodiscard]] int line_of(int row) const;
};

inline constexpr int kRasterCount = 25;
std::span<const Raster, kRasterCount> rasters();
const Raster& raster(std::string_view nick);

using Words = std::vector<std::uint16_t>;

// Returns the words CR0 and CR1 for the luma stream or the chroma stream.
std::array<int, 2> crc_of(const Words& stream);

// Returns an ancillary data packet, from its flag to its checksum.
Words packet_words(int identifier, int secondary, const std::vector<int>& data);

// The first release put the payload identifier in the Y stream alone, even at 3 Gbit/s.
enum class PayloadId { standard, luma_only, none };

// The frames must be 10-bit 4:2:2. The first line's CRC is that of a blank line before it.
Words raster_words(const Raster& system, std::span<const Picture> frames,
                   PayloadId placing = PayloadId::standard);

std::vector<std::uint8_t> raster_bytes(const Words& words, bool is_packed);

}  // namespace reference
