// Counts of the errors in one frame of raster, or in a whole stream. docs/raster.md defines them.
#pragma once

#include <map>

#include "engine/base/record.hpp"

namespace itu {

struct RasterErrors {
  // These map a line number to a count. A CRC error counts for the line whose picture it covers.
  std::map<int, std::int64_t> crc_errors;
  std::map<int, std::int64_t> number_errors;

  std::int64_t corrected_words = 0;  // These words of EAV or SAV have one wrong bit.
  std::int64_t wrong_words = 0;      // These have more than one.
  std::int64_t packet_errors = 0;
  std::int64_t missing_lines = 0;
  std::int64_t concealed_rows = 0;
  std::int64_t relocks = 0;
  std::int64_t skipped_bytes = 0;

  friend bool operator==(const RasterErrors&, const RasterErrors&) = default;
  RasterErrors& operator+=(const RasterErrors& other);

  [[nodiscard]] Record record() const;
};

}  // namespace itu
