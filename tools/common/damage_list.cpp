#include "common/damage_list.hpp"

#include <algorithm>

#include "common/message_fields.hpp"
#include "file/read/damage.hpp"

namespace tool {

void DamageList::add(const GstStructure* fields, const std::string& part) {
  // Places that are no further apart than this are merged into one range.
  constexpr itu::Nanoseconds kMergeDistance = itu::kSecond;
  ++count_;
  auto start = time_field(fields, "time");
  Range added{start + time_field(fields, "duration"), {}};
  std::map<itu::Nanoseconds, Range>& known = ranges_[part];
  for (auto next = known.upper_bound(added.end + kMergeDistance); next != known.begin();) {
    const auto before = std::prev(next);
    if (before->second.end + kMergeDistance < start) break;
    start = std::min(start, before->first);
    added.end = std::max(added.end, before->second.end);
    added.causes.merge(before->second.causes);
    known.erase(before);
  }
  added.causes.emplace(string_field(fields, "cause"), string_field(fields, "description"));
  known.emplace(start, std::move(added));
}

std::vector<std::string> DamageList::lines() const {
  using itu::file::seconds_text;
  std::multimap<itu::Nanoseconds, std::string> by_time;
  for (const auto& [part, ranges] : ranges_) {
    for (const auto& [start, range] : ranges) {
      std::string line = range.end > start ? itu::formatted("{} to {}", seconds_text(start),
                                                            seconds_text(range.end))
                                           : seconds_text(start);
      line += itu::formatted(", in the {}.", part);
      for (const auto& [cause, description] : range.causes) (line += ' ') += description;
      by_time.emplace(start, line);
    }
  }
  std::vector<std::string> lines;
  lines.reserve(by_time.size());
  for (auto& [start, line] : by_time) lines.push_back(std::move(line));
  return lines;
}

}  // namespace tool
