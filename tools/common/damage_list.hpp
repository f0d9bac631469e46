// Collects the damage that itufilesrc reports, and merges nearby places into time ranges that a
// person can look at.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "engine/standard/frame_time.hpp"

namespace tool {

// itufilesrc warns of the first damage only. The lines of a DamageList tell of all of it.
inline bool is_damage_warning(const std::string& text) {
  return text.starts_with("The file is damaged at ");
}

class DamageList {
 public:
  // Takes the message itufilesrc-damage. `part` says where it is: "video", "sound" or "file", say.
  void add(const GstStructure* fields, const std::string& part);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  // Returns one line of text for each range, in order of time.
  [[nodiscard]] std::vector<std::string> lines() const;

 private:
  struct Range {
    itu::Nanoseconds end = 0;
    // This maps each cause to the first description that came with it.
    std::map<std::string, std::string> causes;
  };

  // Each part of the file has its own ranges, whose keys are their start times.
  std::map<std::string, std::map<itu::Nanoseconds, Range>> ranges_;
  std::uint64_t count_ = 0;
};

}  // namespace tool
