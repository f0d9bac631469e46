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

struct Cdp {
  static constexpr std::size_t kMaxTriplets = 31;

  std::vector<Triplet> triplets;
  Bytes service_section;           // This is the whole service information section, or empty.
  std::uint8_t service_flags = 0;  // These are the header's start, change and complete bits.

  // Returns nothing for a malformed packet. Sections for timecode and for future use are skipped.
  static std::optional<Cdp> parse(std::span<const std::uint8_t> packet);
  static bool has_rate(const Rational& rate);
  // has_rate() must be true of the rate, and there must be at most kMaxTriplets triplets.
  [[nodiscard]] Bytes write(const Rational& rate, std::uint16_t sequence) const;
};

// Splits bytes into triplets. One or two bytes that remain at the end are ignored.
std::vector<Triplet> triplets_of(std::span<const std::uint8_t> bytes);

}  // namespace itu
