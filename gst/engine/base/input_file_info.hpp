// The file that a report or a movie is made from.
#pragma once

#include <cstdint>
#include <string>

#include "engine/base/record.hpp"

namespace itu {

struct InputFileInfo {
  std::string name;  // as the user gave it; empty if the stream does not come from a file
  // It tells one input from another, and gives nothing about either away.
  std::string id;
  // How many times the reader has reported damage. A damaged file cannot pass.
  std::uint64_t damage = 0;

  [[nodiscard]] Record record() const {
    if (name.empty()) return {};
    return {{"name", name}, {"id", id}, {"damage", damage}};
  }
};

}  // namespace itu
