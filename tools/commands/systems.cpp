// gst-itu systems prints the table of television systems.
#include <gst/itu/itu.h>

#include <iostream>

#include "commands/command.hpp"

namespace tool {
namespace {

ExitStatus list_systems(const Arguments& /*arguments*/) {
  const auto row = [](const auto&... cells) {
    (std::cout << ... << itu::formatted("{:<14}", cells)) << '\n';
  };
  row("System", "Size", "Frames/s", "Scan", "Raster", "Recommendation");
  for (guint i = 0; i < gst_itu_system_count(); ++i) {
    const GstItuSystemInfo& system = *gst_itu_system_get(i);
    row(system.nick, itu::formatted("{}x{}", system.width, system.height),
        itu::formatted("{}/{}", system.rate_n, system.rate_d),
        std::array{"progressive", "PsF", "top first", "bottom first"}.at(system.scan),
        system.total_lines == system.height
            ? "none"
            : itu::formatted("{}x{}", system.total_samples, system.total_lines),
        system.recommendation);
  }
  return ExitStatus::ok;
}

}  // namespace

Command systems_command() {
  return {"systems",
          kNoFile,
          "Lists the television systems",
          "The other commands take their names.",
          {},
          list_systems};
}

}  // namespace tool
