// A file's damage, gathered into stretches that a person can look for.
#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "engine/standard/frame_time.hpp"

namespace tool {

class DamageList {
 public:
  // `fields` are those of the message itufilesrc-damage. `part` is such as "video" or "sound".
  void add(const GstStructure* fields, const std::string& part);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  // One for each stretch, in the order of their times.
  [[nodiscard]] std::vector<std::string> lines() const;

 private:
  struct Stretch {
    itu::Nanoseconds end = 0;
    // The first description of each cause.
    std::map<std::string, std::string> causes;
  };

  // For each part of the file, by the time at which they start.
  std::map<std::string, std::map<itu::Nanoseconds, Stretch>> stretches_;
  std::uint64_t count_ = 0;
};

}  // namespace tool
