// gst-itu profiles prints the table of the kinds of file that conform and generate write.
#include <iostream>

#include "commands/command.hpp"
#include "engine/standard/systems.hpp"

namespace tool {
namespace {

std::string systems_text(const itu::file::Profile& profile) {
  if (profile.takes_system != nullptr) return itu::joined(profile.allowed_systems(), ", ");
  std::vector<std::string_view> refused;
  for (const itu::System& system : itu::kSystems) {
    if (!profile.allows(system)) refused.push_back(system.nick);
  }
  return refused.empty() ? "any" : "any but " + itu::joined(refused, ", ");
}

const char* hdr_text(const itu::file::Profile& profile) {
  const std::vector<std::string_view> systems = profile.allowed_systems(itu::DynamicRange::hlg);
  if (systems.empty()) return "no";
  return std::ranges::count(systems, "1080i50") > 0 ? "yes" : "in progressive systems";
}

ExitStatus list_profiles(const Arguments& /*arguments*/) {
  for (const itu::file::Profile& profile : itu::file::profiles()) {
    std::cout << itu::formatted("{:<13}{:<6}{}\n{:19}Systems: {}\n", profile.nick,
                                profile.file().extension, profile.description, "",
                                systems_text(profile));
    std::cout << itu::formatted("{:19}HLG and PQ: {}\n", "", hdr_text(profile));
    if (!profile.has_encoder())
      std::cout << itu::formatted("{:19}This FFmpeg lacks its encoder, {}.\n", "", profile.encoder);
  }
  return ExitStatus::ok;
}

}  // namespace

Command profiles_command() {
  return {"profiles",
          kNoFile,
          "Lists the kinds of file that can be written",
          "conform and generate take their names with --profile.",
          {},
          list_profiles};
}

}  // namespace tool
