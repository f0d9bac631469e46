// Makes the output's sound ahead of its video: it decodes, trims, arranges, retimes and levels it.
#pragma once

#include "conform/plan.hpp"

namespace tool {

struct ProgrammeSound {
  std::vector<Mix> mixes;
  bool is_damaged = false;
  std::vector<std::string> changes;  // Each is a sentence for the user.
};

// The result is empty if the plan lets the sound flow beside the video. Throws itu::Error.
ProgrammeSound prepare_sound(const Request& request, const Plan& plan, const InputFile& input,
                             const fs::path& folder, Console& console);

}  // namespace tool
