#include "engine/sdi/raster/damage.hpp"

#include "engine/base/error.hpp"

namespace itu {
namespace {

constexpr std::array<std::pair<const char*, std::int64_t Damage::*>, 7> kDamageCounts{
    {{"corrected-timing-words", &Damage::corrected_words},
     {"wrong-timing-words", &Damage::wrong_words},
     {"ancillary-errors", &Damage::packet_errors},
     {"missing-lines", &Damage::missing_lines},
     {"concealed-rows", &Damage::concealed_rows},
     {"relocks", &Damage::relocks},
     {"skipped-bytes", &Damage::skipped_bytes}}};

Record by_line(const std::string& name, const std::map<int, std::int64_t>& counts) {
  std::int64_t total = 0;
  std::string lines;
  for (const auto& [line, count] : counts) {
    total += count;
    (lines += lines.empty() ? "" : ",") += std::to_string(line) + ":" + std::to_string(count);
  }
  return {{name + "s", as_count(total)}, {name + "-lines", lines}};
}

}  // namespace

Damage& Damage::operator+=(const Damage& other) {
  for (const auto& [line, count] : other.crc_errors) crc_errors[line] += count;
  for (const auto& [line, count] : other.number_errors) number_errors[line] += count;
  for (const auto& [name, count] : kDamageCounts) this->*count += other.*count;
  return *this;
}

Record Damage::record() const {
  Record record = by_line("crc-error", crc_errors) + by_line("line-number-error", number_errors);
  for (const auto& [name, count] : kDamageCounts) record.push_back({name, as_count(this->*count)});
  return record;
}

}  // namespace itu
