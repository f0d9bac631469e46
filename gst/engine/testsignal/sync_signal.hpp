// The lip-sync signal, which itutestsrc and itutonesrc make, and which verify/ reads.
//
// It has a mark in each second of timecode, at the start of a frame. At a mark the picture flashes,
// and a pip starts. Eight marks make a cycle. The pitch of a pip gives its number, and a strip in
// each picture gives the number of the last mark and the time since then.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "engine/standard/frame_time.hpp"

namespace itu::sync {

inline constexpr int kMarks = 8;
// Each is about 12% above the last, and has whole cycles in the length of a pip.
inline constexpr std::array<int, kMarks> kPipHertz{1000, 1125, 1250, 1400, 1575, 1775, 2000, 2250};
inline constexpr Rational kPipSeconds{1, 25};

constexpr FrameNumber frames_between_marks(const Rational& rate) {
  return std::max<FrameNumber>(static_cast<FrameNumber>(rate.round()), 1);
}

// What the strip of one frame says.
struct Stamp {
  int mark = 0;
  Nanoseconds since_mark = 0;
  friend constexpr bool operator==(const Stamp&, const Stamp&) = default;
};

// The strip is a row of black and white cells. The outer two at each end are white and black.
// Between them lie 3 bits of the mark, 13 bits of the time, and a CRC of 12 bits.
inline constexpr int kCells = 32;
inline constexpr Nanoseconds kTimeUnit = kSecond / 5000;

// The first cell is the highest bit of the result.
constexpr std::uint32_t cells_of(const Stamp& stamp) {
  const auto units = static_cast<std::uint32_t>((stamp.since_mark + kTimeUnit / 2) / kTimeUnit);
  const std::uint32_t data = static_cast<std::uint32_t>(stamp.mark) << 13 | (units & 0x1fff);
  std::uint32_t crc = 0xfff;
  for (int bit = 15; bit >= 0; --bit)
    crc = (crc << 1 ^ (((crc >> 11 ^ data >> bit) & 1) != 0 ? 0x80f : 0)) & 0xfff;
  return 0x8000'0001 | data << 14 | crc << 2;
}

constexpr std::optional<Stamp> stamp_in(std::uint32_t cells) {
  const Stamp stamp{static_cast<int>(cells >> 27 & 7), (cells >> 14 & 0x1fff) * kTimeUnit};
  return cells_of(stamp) == cells ? std::optional{stamp} : std::nullopt;
}

}  // namespace itu::sync
