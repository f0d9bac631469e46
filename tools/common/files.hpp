// The files that a command reads and writes. Each failure is an itu::Error.
#pragma once

#include <filesystem>
#include <string>

#include "file/read/input_location.hpp"

namespace tool {

namespace fs = std::filesystem;

class Input {
 public:
  // `location` is a file, a pipe, - for standard input, or with a rate a sequence of stills.
  explicit Input(const std::string& location, const itu::Rational& rate = 0);

  [[nodiscard]] const itu::file::InputLocation& choice() const { return choice_; }
  [[nodiscard]] const itu::InputFileInfo& facts() const { return facts_; }
  // Of a sequence, its first file.
  [[nodiscard]] const fs::path& path() const { return path_; }
  // The name that its outputs start with.
  [[nodiscard]] fs::path stem() const;

 private:
  itu::file::InputLocation choice_;
  itu::InputFileInfo facts_;
  fs::path path_;
};

// In either case. `extension` starts with its dot.
bool has_extension(const fs::path& name, const char* extension);

// A file that takes its name only once it is whole.
class Draft {
 public:
  // It replaces any older file of that name.
  explicit Draft(fs::path name);
  // It will not take the place of the input. It must end with the input's id, as movies and reports
  // do, because an older file that does not is kept under a numbered name.
  Draft(fs::path name, const Input& input);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  // It has the extension of the name.
  [[nodiscard]] const fs::path& path() const { return path_; }
  // For a PNG, which then ends with the input's id.
  void mark_picture() const;
  void publish() const;

 private:
  void keep_older_file() const;

  fs::path name_;
  fs::path path_;
  std::string input_id_;
};

}  // namespace tool
