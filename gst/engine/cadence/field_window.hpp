// The pictures that hold five successive fields.
#pragma once

#include "engine/cadence/cadence.hpp"
#include "engine/image/rows.hpp"

namespace itu {

struct FieldWindow {
  static constexpr int kReach = 2;
  static constexpr int kFields = 2 * kReach + 1;

  std::array<SourcePlanes, kFields> pictures;
  // These count fields from the middle one. Where the stream starts or ends, another field of the
  // same parity stands in for a missing one.
  std::array<int, kFields> times{};
  Parity parity = Parity::top;   // This is the parity of the middle field.
  bool is_spatial_only = false;  // If this is set, only the middle field is used.
};

}  // namespace itu
