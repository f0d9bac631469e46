// Caption distribution packets: CEA-708's wrapper for one frame's caption data.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/base/rational.hpp"

namespace itu {

using Bytes = std::vector<std::uint8_t>;

// A head that says what it is, and two bytes of captions.
using Triplet = std::array<std::uint8_t, 3>;

struct Cdp {
  static constexpr std::size_t kMostTriplets = 31;

  std::vector<Triplet> triplets;
  Bytes service_section;           // whole, or empty
  std::uint8_t service_flags = 0;  // start, change and complete, in their places

  // Empty if it is malformed. Sections for timecode and for future use are skipped.
  static std::optional<Cdp> parse(std::span<const std::uint8_t> packet);
  static bool has_rate(const Rational& rate);
  // The rate is one that it has, and there are no more than kMostTriplets.
  [[nodiscard]] Bytes write(const Rational& rate, std::uint16_t sequence) const;
};

// A remainder of one or two bytes is left out.
std::vector<Triplet> triplets_of(std::span<const std::uint8_t> bytes);

}  // namespace itu
