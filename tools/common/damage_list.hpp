// Collects the damage that itufilesrc reports, and merges nearby places into time ranges that a
// person can look at.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "common/file_source.hpp"
#include "engine/standard/frame_time.hpp"

namespace tool {

// itufilesrc warns of the first damage only. The lines of a DamageList tell of all of it.
inline bool is_damage_warning(const std::string& text) {
  return text.starts_with("The file is damaged at ");
}

class DamageList {
 public:
  struct Place {
    itu::Nanoseconds start = 0;
    itu::Nanoseconds end = 0;
    std::string part;
    std::string description;
  };

  // Takes the message itufilesrc-damage. `part` says where it is: "video", "sound" or "file", say.
  void add(const GstStructure* fields, const std::string& part);
  // This takes the part from the kind of the damaged stream.
  void add(const GstStructure* fields, const std::vector<StreamInfo>& streams);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  // These return the ranges in order of time.
  [[nodiscard]] std::vector<Place> places() const;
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
