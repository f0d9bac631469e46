// A record is an ordered list of named values, which becomes a bus message or part of a report.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace itu {

// Counts and times are uint64_t. Codes and bit depths are int.
using RecordValue = std::variant<bool, int, std::uint64_t, double, std::string>;

struct RecordField {
  std::string name;
  RecordValue value;
  friend bool operator==(const RecordField&, const RecordField&) = default;
};

using Record = std::vector<RecordField>;

constexpr std::uint64_t as_count(std::int64_t count) { return static_cast<std::uint64_t>(count); }

inline Record operator+(Record first, const Record& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace itu
