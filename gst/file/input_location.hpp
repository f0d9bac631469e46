// Resolves the location that the user gave to a list of files, and gives that input an id.
#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "engine/base/input_file_info.hpp"
#include "engine/base/rational.hpp"

namespace itu::file {

// The location that stands for standard input.
inline constexpr std::string_view kStandardInput = "-";

// The path of each file, by its number in the sequence.
using NumberedFiles = std::map<std::int64_t, std::string>;

class InputLocation {
 public:
  // With a rate, `name` may be the first file of a numbered sequence, or a pattern such as
  // shot%04d.dpx if no file has that name. The other files are in the same folder, and differ only
  // in the last number of the name. Throws Error if two of them have the same number.
  InputLocation(std::string name, const Rational& frame_rate);

  // This is never empty. A location that is not a sequence counts as a sequence of one file.
  [[nodiscard]] const NumberedFiles& sequence() const { return files_; }
  [[nodiscard]] const std::string& first_file() const { return files_.begin()->second; }
  // The id is a hash of each file's path, size and modification time. A pipe's id is random.
  [[nodiscard]] InputFileInfo facts() const;

  std::string location;
  // The frame rate for stills and bare bitstreams. It is zero if the user gave none.
  Rational rate;

 private:
  NumberedFiles files_;
};

}  // namespace itu::file
