// What the user asks of every file in a QC run.
#pragma once

#include "engine/qc/rules.hpp"
#include "engine/standard/system.hpp"
#include "file/write/profiles.hpp"

namespace tool {

struct QcRequest {
  itu::qc::Rules rules;
  const itu::System* system = nullptr;  // These two are null if any will do.
  const itu::file::Profile* profile = nullptr;
  itu::SystemVariant variant;
  bool states_aspect = false;  // Otherwise standard definition may have either shape.
};

}  // namespace tool
