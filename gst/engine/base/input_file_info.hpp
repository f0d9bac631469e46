// Describes the input file that a report or a movie is made from.
#pragma once

#include <cstdint>
#include <string>

#include "engine/base/record.hpp"

namespace itu {

struct InputFileInfo {
  // This is the name as the user gave it. It is empty if the stream does not come from a file.
  std::string name;
  // This is a hash that tells inputs apart, and reveals nothing about them.
  std::string id;
  // This counts how often the reader has reported damage. A damaged file cannot pass a check.
  std::uint64_t damage = 0;

  [[nodiscard]] Record record() const {
    if (name.empty()) return {};
    return {{"name", name}, {"id", id}, {"damage", damage}};
  }
};

}  // namespace itu
