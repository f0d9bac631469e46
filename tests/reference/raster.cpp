#include "reference/raster.hpp"

#include <algorithm>
#include <bit>

namespace reference {
namespace {

// clang-format off
constexpr std::array<Raster, kRasterCount> kRasters{{
    {"720p60",       60,    1,    1650, 1280, 750,  720,  {26, 745},  {},          0,   {0x84, 0xcb}, {10}},
    {"720p59.94",    60000, 1001, 1650, 1280, 750,  720,  {26, 745},  {},          0,   {0x84, 0xca}, {10}},
    {"720p30",       30,    1,    3300, 1280, 750,  720,  {26, 745},  {},          0,   {0x84, 0xc7}, {10}},
    {"720p29.97",    30000, 1001, 3300, 1280, 750,  720,  {26, 745},  {},          0,   {0x84, 0xc6}, {10}},
    {"720p50",       50,    1,    1980, 1280, 750,  720,  {26, 745},  {},          0,   {0x84, 0xc9}, {10}},
    {"576p50",       50,    1,    864,  720,  625,  576,  {45, 620},  {},          0,   {0x83, 0xc9}, {9}},
    {"483p59.94",    60000, 1001, 858,  720,  525,  483,  {43, 525},  {},          0,   {0x83, 0xca}, {13}},
    {"1035i60",      30,    1,    2200, 1920, 1125, 1035, {41, 557},  {603, 1120}, 564, {0x85, 0x07}, {10, 572}},
    {"1152i50",      25,    1,    2304, 1920, 1250, 1152, {45, 620},  {670, 1245}, 626, {0x85, 0x05}, {10, 635}},
    {"1080p60",      60,    1,    2200, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x89, 0xcb}, {10}},
    {"1080p59.94",   60000, 1001, 2200, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x89, 0xca}, {10}},
    {"1080p50",      50,    1,    2640, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x89, 0xc9}, {10}},
    {"1080p30",      30,    1,    2200, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x85, 0xc7}, {10}},
    {"1080p29.97",   30000, 1001, 2200, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x85, 0xc6}, {10}},
    {"1080p25",      25,    1,    2640, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x85, 0xc5}, {10}},
    {"1080p24",      24,    1,    2750, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x85, 0xc3}, {10}},
    {"1080p23.98",   24000, 1001, 2750, 1920, 1125, 1080, {42, 1121}, {},          0,   {0x85, 0xc2}, {10}},
    {"1080psf30",    30,    1,    2200, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x47}, {10, 572}},
    {"1080psf29.97", 30000, 1001, 2200, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x46}, {10, 572}},
    {"1080psf25",    25,    1,    2640, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x45}, {10, 572}},
    {"1080psf24",    24,    1,    2750, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x43}, {10, 572}},
    {"1080psf23.98", 24000, 1001, 2750, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x42}, {10, 572}},
    {"1080i60",      30,    1,    2200, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x07}, {10, 572}},
    {"1080i59.94",   30000, 1001, 2200, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x06}, {10, 572}},
    {"1080i50",      25,    1,    2640, 1920, 1125, 1080, {21, 560},  {584, 1123}, 564, {0x85, 0x05}, {10, 572}},
}};
// clang-format on

std::uint16_t with_inverse(int nine_bits) {
  return nine_bits < 0x100 ? nine_bits + 0x200 : nine_bits;
}

// Returns the luma or the chroma words of one line. `before` holds the active samples of the line
// before, which the CRC covers, and is replaced with those of this line.
Words stream_of(const Raster& system, int line, const Words& packet, int blanking, Words active,
                Words& before) {
  constexpr std::array<std::uint16_t, 4> kStarts{0x200, 0x2ac, 0x31c, 0x3b0};
  constexpr std::array<std::uint16_t, 4> kEnds{0x274, 0x2d8, 0x368, 0x3c4};
  const bool is_second = system.second_field_from > 0 && line >= system.second_field_from;
  const int flags = (is_second ? 2 : 0) + (system.row_of(line) ? 0 : 1);
  Words words{
      0x3ff, 0, 0, kEnds.at(flags), with_inverse(line % 128 * 4), with_inverse(line / 128 * 4)};
  before.insert(before.end(), words.begin(), words.end());
  for (const int word : crc_of(before)) words.push_back(word);
  words.insert(words.end(), packet.begin(), packet.end());
  words.resize(system.samples - system.width - 4, blanking);
  words.insert(words.end(), {0x3ff, 0, 0, kStarts.at(flags)});
  active.resize(system.width, blanking);
  words.insert(words.end(), active.begin(), active.end());
  before = active;
  return words;
}

}  // namespace

std::optional<int> Raster::row_of(int line) const {
  const int top = height == 1035 ? 1 : 0;
  if (line >= first_field[0] && line <= first_field[1])
    return second_field_from == 0 ? line - first_field[0] : 2 * (line - first_field[0]) + top;
  if (line >= second_field[0] && line <= second_field[1])
    return 2 * (line - second_field[0]) + 1 - top;
  return std::nullopt;
}

int Raster::line_of(int row) const {
  int line = 1;
  while (row_of(line) != row) ++line;
  return line;
}

std::span<const Raster, kRasterCount> rasters() { return kRasters; }

const Raster& raster(std::string_view nick) {
  return *std::ranges::find(kRasters, nick, &Raster::nick);
}

std::array<int, 2> crc_of(const Words& stream) {
  int crc = 0;
  for (const int word : stream) {
    for (int bit = 0; bit < 10; ++bit) crc = crc >> 1 ^ ((crc ^ word >> bit) & 1) * 0x23000;
  }
  return {with_inverse(crc % 512), with_inverse(crc / 512)};
}

Words packet_words(int identifier, int secondary, const std::vector<int>& data) {
  std::vector<int> bytes{identifier, secondary, static_cast<int>(data.size())};
  for (const int byte : data) bytes.push_back(byte);
  Words words{0, 0x3ff, 0x3ff};
  int sum = 0;
  for (const unsigned byte : bytes) {
    words.push_back(with_inverse(byte + std::popcount(byte) % 2 * 256));
    sum += words.back();
  }
  words.push_back(with_inverse(sum % 512));
  return words;
}

Words raster_words(const Raster& system, std::span<const Picture> frames, PayloadId placing) {
  const Words payload = packet_words(
      0x41, 1, {system.payload[0], system.payload[1], system.width == 720 ? 0x80 : 0, 1});
  const bool is_in_chroma = placing == PayloadId::standard && system.payload[0] == 0x89;
  Words words;
  Words chroma_before(system.width, 0x200);
  Words luma_before(system.width, 0x040);
  for (const Picture& frame : frames) {
    for (int line = 1; line <= system.lines; ++line) {
      Words chroma;
      Words luma;
      const std::optional<int> row = system.row_of(line);
      for (int x = 0; row && x < system.width; ++x) {
        chroma.push_back(std::clamp(frame.components.at(1 + x % 2).at(x / 2, *row), 4, 1019));
        luma.push_back(std::clamp(frame.components[0].at(x, *row), 4, 1019));
      }
      const bool is_marked =
          placing != PayloadId::none && std::ranges::count(system.payload_lines, line) > 0;
      chroma = stream_of(system, line, is_marked && is_in_chroma ? payload : Words{}, 0x200, chroma,
                         chroma_before);
      luma = stream_of(system, line, is_marked ? payload : Words{}, 0x040, luma, luma_before);
      for (int x = 0; x < system.samples; ++x) {
        words.push_back(chroma[x]);
        words.push_back(luma[x]);
      }
    }
  }
  return words;
}

std::vector<std::uint8_t> raster_bytes(const Words& words, bool is_packed) {
  std::vector<std::uint8_t> bytes;
  unsigned bits = 0;
  int count = 0;
  for (const unsigned word : words) {
    bits = is_packed ? bits << 10 | word : (word & 0xff) << 8 | word >> 8;
    for (count += is_packed ? 10 : 16; count >= 8; count -= 8) bytes.push_back(bits >> (count - 8));
  }
  return bytes;
}

}  // namespace reference
