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

void DamageList::add(const GstStructure* fields, const std::vector<StreamInfo>& streams) {
  const int stream = int_field(fields, "stream");
  add(fields, stream >= 0 && stream < std::ssize(streams) ? streams[stream].kind : "file");
}

std::vector<DamageList::Place> DamageList::places() const {
  std::vector<Place> places;
  for (const auto& [part, ranges] : ranges_) {
    for (const auto& [start, range] : ranges) {
      std::vector<std::string> sentences;
      sentences.reserve(range.causes.size());
      for (const auto& [cause, description] : range.causes) sentences.push_back(description);
      places.push_back({start, range.end, part, itu::joined(sentences, " ")});
    }
  }
  std::ranges::stable_sort(places, {}, &Place::start);
  return places;
}

std::vector<std::string> DamageList::lines() const {
  using itu::file::seconds_text;
  std::vector<std::string> lines;
  for (const auto& [start, end, part, description] : places())
    lines.push_back(itu::formatted("{}{}, in the {}. {}", seconds_text(start),
                                   end > start ? " to " + seconds_text(end) : "", part,
                                   description));
  return lines;
}

}  // namespace tool
