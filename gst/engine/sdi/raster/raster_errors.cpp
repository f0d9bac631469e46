// Adds up raster errors, and names them for bus messages and the `stats` property.
#include "engine/sdi/raster/raster_errors.hpp"

#include <array>

#include "engine/base/text.hpp"

namespace itu {
namespace {

constexpr std::array<std::pair<const char*, std::int64_t RasterErrors::*>, 7> kErrorCounts{
    {{"corrected-timing-words", &RasterErrors::corrected_words},
     {"wrong-timing-words", &RasterErrors::wrong_words},
     {"ancillary-errors", &RasterErrors::packet_errors},
     {"missing-lines", &RasterErrors::missing_lines},
     {"concealed-rows", &RasterErrors::concealed_rows},
     {"relocks", &RasterErrors::relocks},
     {"skipped-bytes", &RasterErrors::skipped_bytes}}};

// Returns two fields: the total, and a list in the form "line:count,line:count".
Record by_line(const std::string& name, const std::map<int, std::int64_t>& counts) {
  std::int64_t total = 0;
  std::string lines;
  for (const auto& [line, count] : counts) {
    total += count;
    lines += formatted("{}{}:{}", lines.empty() ? "" : ",", line, count);
  }
  return {{name + "s", as_count(total)}, {name + "-lines", lines}};
}

}  // namespace

RasterErrors& RasterErrors::operator+=(const RasterErrors& other) {
  for (const auto& [line, count] : other.crc_errors) crc_errors[line] += count;
  for (const auto& [line, count] : other.number_errors) number_errors[line] += count;
  for (const auto& [name, count] : kErrorCounts) this->*count += other.*count;
  return *this;
}

Record RasterErrors::record() const {
  Record record = by_line("crc-error", crc_errors) + by_line("line-number-error", number_errors);
  for (const auto& [name, count] : kErrorCounts) record.push_back({name, as_count(this->*count)});
  return record;
}

}  // namespace itu
