// The files that a command reads and writes. Every failure throws itu::Error.
#pragma once

#include <filesystem>
#include <string>

#include "file/input_location.hpp"

namespace tool {

namespace fs = std::filesystem;

class InputFile {
 public:
  // `location` is a file, a named pipe, or "-" for standard input. If `rate` (in frames a second)
  // is not zero, it may also be a sequence of numbered stills.
  explicit InputFile(const std::string& location, const itu::Rational& rate = 0);

  [[nodiscard]] const itu::file::InputLocation& location() const { return location_; }
  [[nodiscard]] const itu::InputFileInfo& info() const { return info_; }
  // For a sequence of stills, this is the first file.
  [[nodiscard]] const fs::path& path() const { return path_; }
  // The names of the outputs start with this.
  [[nodiscard]] std::string stem() const { return path_.stem(); }

 private:
  itu::file::InputLocation location_;
  itu::InputFileInfo info_;
  fs::path path_;
};

// Upper and lower case count as the same. `extension` starts with its dot.
bool has_extension(const fs::path& name, const char* extension);

// An output is written under a temporary name, and publish() gives it its real name. If that is
// never called, the destructor deletes the file, so a failed command leaves nothing behind.
class OutputFile {
 public:
  // This output will replace any older file of the same name.
  explicit OutputFile(fs::path name);
  // This output never replaces the input, and replaces an older file only if that was made from the
  // same input. Any other is kept under a numbered name. To be recognized later, the output must
  // have the input's id near its end, as our movies and reports do.
  OutputFile(fs::path name, const InputFile& input);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // Returns the temporary path to write to. It has the same extension as the real name.
  [[nodiscard]] const fs::path& path() const { return path_; }
  void add_input_id_to_png() const;
  void publish() const;

 private:
  void keep_older_file() const;

  fs::path name_;
  fs::path path_;
  std::string input_id_;
};

}  // namespace tool
