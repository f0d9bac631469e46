// The commands of gst-itu, and how their arguments are read.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "common/files.hpp"
#include "common/pipeline.hpp"
#include "engine/base/error.hpp"

namespace tool {

enum class Status { good = 0, file_fails = 1, error = 2, interrupted = 130 };

struct Option {
  const char* name;
  char letter;  // or zero
  // Null for a flag. With bars in it, it lists all the values.
  const char* value;
  const char* help;
};

class Arguments {
 public:
  // `words` starts with the command's name. Throws itu::Error.
  Arguments(std::span<const Option> options, std::span<char*> words);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::string value(const std::string& name, const std::string& fallback = "") const {
    return has(name) ? values_.at(name).back() : fallback;
  }
  // Of every --set. Throws itu::Error for a property that the command itself decides, which is
  // one that starts with any of `taken`.
  [[nodiscard]] UserSettings settings(std::initializer_list<std::string_view> taken) const;
  // Empty if none is given. Throws itu::Error if there is no such system.
  [[nodiscard]] std::string system() const;
  // Properties for an element that makes `nick`. Throws itu::Error if it has no such shape.
  [[nodiscard]] std::string system_properties(const std::string& nick) const;

  // One of the files, with any --rate. Throws itu::Error.
  [[nodiscard]] Input input(const std::string& file) const;

  std::vector<std::string> files;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

struct Command {
  const char* name;
  const char* operands;  // FILE, [FILE], FILE... or nothing
  const char* summary;
  const char* details;
  std::vector<Option> options;
  Status (*run)(const Arguments& arguments);

  [[nodiscard]] std::string help() const;
};

inline constexpr Option kFolderOption{"output", 'o', "FOLDER", "where to write (default: out)"};
inline constexpr Option kAspectOption{"aspect", 0, "16:9|4:3",
                                      "the shape of standard definition (default: 16:9)"};
inline constexpr Option kRateOption{
    "rate", 0, "RATE", "read numbered stills from FILE on, at a rate such as 25 or 29.97"};
constexpr Option set_option(const char* help) { return {"set", 0, "NAME=VALUE", help}; }

Command conform_command();
Command check_command();
Command info_command();
Command generate_command();
Command verify_command();
Command systems_command();

}  // namespace tool
