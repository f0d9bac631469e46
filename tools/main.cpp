// gst-itu runs the plugin's elements on files. This file chooses the command and reports its
// errors.
#include <gst/itu/itu.h>

#include "commands/command.hpp"
#include "common/console.hpp"
#include "common/pipeline.hpp"
#include "file/elements.hpp"

namespace {

using namespace tool;

std::string overview(std::span<const Command> commands) {
  std::string text = "Usage: gst-itu COMMAND [OPTIONS] [FILE]\n\n";
  for (const Command& command : commands)
    text += itu::formatted("  {:<10}{}\n", command.name, command.summary);
  return text +
         "\ngst-itu COMMAND --help says more. It exits with 0 if all is well, 1 if the file "
         "fails,\n"
         "2 on an error, and 130 if it is interrupted.\n";
}

ExitStatus run(const Command& command, std::span<char*> words) {
  std::string prefix = itu::formatted("gst-itu {}: ", command.name);
  std::string advice = itu::formatted(" See gst-itu {} --help.", command.name);
  try {
    const Arguments arguments{command.options, words};
    if (arguments.has("help")) {
      std::cout << command.help();
      return ExitStatus::ok;
    }
    const Operands& operands = command.operands;
    if (arguments.files.size() < operands.min || arguments.files.size() > operands.max)
      throw itu::Error{operands.wrong_count_error};
    static_cast<void>(arguments.system());  // This throws if there is no such system.
    // From here on, an error is about the file and not about the command line.
    if (!arguments.files.empty() && operands.max == 1)
      prefix = itu::formatted("Cannot {} '{}': ", command.name, arguments.files[0]);
    advice.clear();
    gst_init(nullptr, nullptr);
    gst_itu_register_elements();
    gst_plugin_register_static(GST_VERSION_MAJOR, GST_VERSION_MINOR, "itufile",
                               itu::file::kPluginDescription, itu::file::register_elements,
                               ITU_VERSION, "MIT/X11", PACKAGE, PACKAGE, PACKAGE);
    catch_interrupts();
    return command.run(arguments);
  } catch (const std::exception& error) {
    print_error(prefix + error.what() + advice);
    return was_interrupted() ? ExitStatus::interrupted : ExitStatus::error;
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const std::array commands{conform_command(), check_command(),    qc_command(),
                            info_command(),    generate_command(), verify_command(),
                            systems_command(), profiles_command()};
  const std::span words{argv + 1, argv + argc};
  const std::string_view first = words.empty() ? "" : words[0];
  for (const Command& command : commands) {
    if (first == command.name) return static_cast<int>(run(command, words));
  }
  if (first == "--version" || first == "--help" || first == "-h") {
    std::cout << (first == "--version" ? "gst-itu " ITU_VERSION "\n" : overview(commands));
    return 0;
  }
  if (!first.empty()) std::cerr << "gst-itu: There is no command '" << first << "'.\n";
  std::cerr << overview(commands);
  return static_cast<int>(ExitStatus::error);
} catch (const std::exception& error) {
  print_error(error.what());
  return static_cast<int>(ExitStatus::error);
}
