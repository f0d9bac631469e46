// What the user has asked to read.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "engine/base/input_file_info.hpp"
#include "engine/base/rational.hpp"

namespace itu::file {

// The location that stands for standard input.
inline constexpr std::string_view kStandardInput = "-";

// The path of each still, by its number.
using NumberedFiles = std::map<std::int64_t, std::string>;

struct InputLocation {
  std::string location;
  // For stills and bare bitstreams, which state none. Zero if the user has given none.
  Rational rate;

  // With a rate, the location may be a sequence's first file, or a pattern such as shot%04d.dpx if
  // no file has that name. The others are in its folder, and differ from it only in the name's last
  // number. Empty if there is no such sequence. Throws Error if two files have one number.
  [[nodiscard]] NumberedFiles sequence() const;
  // The id is a hash of each file's path, size and time of change. A pipe gets a new one each time.
  [[nodiscard]] InputFileInfo facts() const;
};

}  // namespace itu::file
