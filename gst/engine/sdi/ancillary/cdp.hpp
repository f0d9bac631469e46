// Caption distribution packets (CDPs), which wrap the CEA-708 caption data of one frame.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/base/rational.hpp"

namespace itu {

using Bytes = std::vector<std::uint8_t>;

// One unit of cc_data: a byte with the cc_valid flag and the cc_type, and two bytes of captions.
using Triplet = std::array<std::uint8_t, 3>;

// This bit of a triplet's first byte is cc_valid. A triplet without it is padding.
inline constexpr std::uint8_t kValidTriplet = 0x04;
// This fills the room that CEA-708 (DTVCC) data leaves in a frame.
inline constexpr Triplet kDtvccPadding{0xfa, 0, 0};

inline bool is_padding(const Triplet& triplet) {
  const bool is_608 = (triplet[0] & 2) == 0;
  return (triplet[0] & kValidTriplet) == 0 || (is_608 && ((triplet[1] | triplet[2]) & 0x7f) == 0);
}
inline constexpr int kTripletsPerSecond = 600;  // This is CEA-708's 9600 bit/s.

struct Cdp {
  static constexpr std::size_t kMaxTriplets = 31;

  std::vector<Triplet> triplets;
  Bytes service_section;           // This is the whole service information section, or empty.
  std::uint8_t service_flags = 0;  // These are the header's start, change and complete bits.

  // Returns nothing for a malformed packet. Sections for timecode and for future use are skipped.
  static std::optional<Cdp> parse(std::span<const std::uint8_t> packet);
  static bool has_rate(const Rational& rate);
  // Returns the cc_count that every CDP has at that rate. has_rate() must be true of the rate.
  static std::size_t cc_count(const Rational& rate);
  // There must be at most cc_count() triplets. Padding makes up the rest.
  [[nodiscard]] Bytes write(const Rational& rate, std::uint16_t sequence) const;
};

// Splits bytes into triplets. One or two bytes that remain at the end are ignored.
std::vector<Triplet> triplets_of(std::span<const std::uint8_t> bytes);

}  // namespace itu
