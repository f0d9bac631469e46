// Named figures, for a bus message or a report.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace itu {

// Counts and times have 64 bits; codes and depths are int.
using Figure = std::variant<bool, int, std::uint64_t, double, std::string>;

struct Entry {
  std::string name;
  Figure value;
  friend bool operator==(const Entry&, const Entry&) = default;
};

using Record = std::vector<Entry>;

constexpr std::uint64_t as_count(std::int64_t count) { return static_cast<std::uint64_t>(count); }

inline Record operator+(Record first, const Record& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace itu
