// Describes the commands of gst-itu, and reads their arguments. To add a command, write a file like
// systems.cpp, declare its function at the end of this file, and list it in main.cpp.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "common/files.hpp"
#include "common/pipeline.hpp"
#include "engine/base/error.hpp"

namespace tool {

enum class ExitStatus { ok = 0, file_fails = 1, error = 2, interrupted = 130 };

struct Option {
  const char* name;
  char letter;  // This is zero if the option has no short form.
  // This names the value in the help, and is null for a flag. If it is a list such as
  // "r103|nominal", only those values are accepted.
  const char* value;
  const char* help;
};

// Says how many files a command takes.
struct Operands {
  const char* usage;
  std::size_t min;
  std::size_t max;
  const char* wrong_count_error;
};

inline constexpr Operands kNoFile{"", 0, 0, "It takes no file."};
inline constexpr Operands kAnyFiles{"[FILE...]", 0, SIZE_MAX, ""};
inline constexpr Operands kOneFile{"FILE", 1, 1, "Give one file."};
inline constexpr Operands kManyFiles{"FILE...", 1, SIZE_MAX, "Give a file."};

// The parsed command line. A mistake in it makes these functions throw itu::Error.
class Arguments {
 public:
  // `words` starts with the command's name.
  Arguments(std::span<const Option> options, std::span<char*> words);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] bool is_repeated(const std::string& name) const {
    return has(name) && values_.at(name).size() > 1;
  }
  // If the option is repeated, the last value counts.
  [[nodiscard]] std::string value(const std::string& name, const std::string& fallback = "") const {
    return has(name) ? values_.at(name).back() : fallback;
  }
  // Returns every --set. One that starts with any of `reserved` is an error, because the command
  // sets those properties itself.
  [[nodiscard]] PropertySettings settings(std::initializer_list<std::string_view> reserved) const;
  // Returns the system that --system or else `fallback` names. It is null if both are missing.
  [[nodiscard]] const itu::System* system(const std::string& fallback = "") const;
  // The system, if there is one, must have what --aspect and --dynamic-range ask for.
  [[nodiscard]] itu::SystemVariant variant(const itu::System* system) const;
  // This FFmpeg must have the profile's encoder.
  [[nodiscard]] const itu::file::Profile& profile() const;
  // Returns `file` as an input, with the frame rate of --rate if that is given.
  [[nodiscard]] InputFile input(const std::string& file) const;

  std::vector<std::string> files;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

// Returns "system=NICK aspect=ASPECT dynamic-range=RANGE".
std::string system_properties(const itu::System& system, itu::SystemVariant variant);

struct Command {
  const char* name;
  Operands operands;
  const char* summary;
  const char* details;
  std::vector<Option> options;
  ExitStatus (*run)(const Arguments& arguments);

  [[nodiscard]] std::string help() const;
};

inline constexpr Option kOutputOption{"output", 'o', "FOLDER", "where to write (default: out)"};
inline constexpr Option kAspectOption{"aspect", 0, "16:9|4:3",
                                      "the shape of standard definition (default: 16:9)"};
inline constexpr Option kDynamicRangeOption{"dynamic-range", 0, "sdr|hlg|pq",
                                            "HLG and PQ are in BT.2020 colour (default: sdr)"};
inline constexpr Option kProfileOption{"profile", 0, "PROFILE",
                                       "the kind of file, from gst-itu profiles (default: v210)"};
inline constexpr Option kRateOption{
    "rate", 0, "RATE", "read numbered stills from FILE on, at a rate such as 25 or 29.97"};
constexpr Option set_option(const char* help) { return {"set", 0, "NAME=VALUE", help}; }

Command conform_command();
Command check_command();
Command qc_command();
Command info_command();
Command generate_command();
Command verify_command();
Command systems_command();
Command profiles_command();

}  // namespace tool
