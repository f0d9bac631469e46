// The digital raster, bit by bit, from figures typed out of the Recommendations.
#pragma once

#include <optional>

#include "picture.hpp"

namespace reference {

struct Raster {
  const char* nick;
  int rate_n, rate_d;
  int samples, width;
  int lines, height;
  std::array<int, 2> first_field, second_field;
  int second_field_from;  // the first line with F set; zero if there is none
  std::array<int, 2> payload;
  std::array<int, 2> payload_lines;

  [[nodiscard]] std::optional<int> row_of(int line) const;
  [[nodiscard]] int line_of(int row) const;
};

inline constexpr int kRasterCount = 25;
std::span<const Raster, kRasterCount> rasters();
const Raster& raster(std::string_view nick);

using Words = std::vector<std::uint16_t>;

// CR0 and CR1 for the words of one stream.
std::array<int, 2> crc_of(const Words& stream);

// From the flag to the checksum.
Words packet_words(int identifier, int secondary, const std::vector<int>& data);

// Frames of 10-bit 4:2:2, after a blank line, with or without the payload identifier.
Words raster_words(const Raster& system, std::span<const Picture> frames, bool has_payload = true);

std::vector<std::uint8_t> raster_bytes(const Words& words, bool is_packed);

}  // namespace reference
