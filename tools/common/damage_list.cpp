#include "common/damage_list.hpp"

#include <algorithm>

#include "common/fields.hpp"
#include "file/read/damage.hpp"

namespace tool {

void DamageList::add(const GstStructure* fields, const std::string& part) {
  // Places that are nearer together than this are one stretch.
  constexpr itu::Nanoseconds kNear = itu::kSecond;
  ++count_;
  auto start = static_cast<itu::Nanoseconds>(number(fields, "time"));
  Stretch added{start + static_cast<itu::Nanoseconds>(number(fields, "duration")), {}};
  std::map<itu::Nanoseconds, Stretch>& known = stretches_[part];
  for (auto next = known.upper_bound(added.end + kNear); next != known.begin();) {
    const auto before = std::prev(next);
    if (before->second.end + kNear < start) break;
    start = std::min(start, before->first);
    added.end = std::max(added.end, before->second.end);
    added.causes.merge(before->second.causes);
    known.erase(before);
  }
  added.causes.emplace(words(fields, "cause"), words(fields, "description"));
  known.emplace(start, std::move(added));
}

std::vector<std::string> DamageList::lines() const {
  using itu::file::seconds_text;
  std::multimap<itu::Nanoseconds, std::string> by_time;
  for (const auto& [part, stretches] : stretches_) {
    for (const auto& [start, stretch] : stretches) {
      std::string line = stretch.end > start ? itu::formatted("{} to {}", seconds_text(start),
                                                              seconds_text(stretch.end))
                                             : seconds_text(start);
      line += itu::formatted(", in the {}.", part);
      for (const auto& [cause, description] : stretch.causes) (line += ' ') += description;
      by_time.emplace(start, line);
    }
  }
  std::vector<std::string> lines;
  lines.reserve(by_time.size());
  for (auto& [start, line] : by_time) lines.push_back(std::move(line));
  return lines;
}

}  // namespace tool
