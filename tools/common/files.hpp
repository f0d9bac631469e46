// The files that a command reads and writes. Every failure throws itu::Error.
#pragma once

#include <filesystem>
#include <string>

#include "file/input_location.hpp"
#include "file/unfinished_file.hpp"
#include "file/write/profiles.hpp"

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
  // Such an input can be read only once.
  [[nodiscard]] bool is_pipe() const { return itu::file::is_stream(location_.location); }
  // Copies a pipe to a new file.
  void save_as(const fs::path& name) const;
  // The names of the outputs start with this.
  [[nodiscard]] std::string stem() const { return path_.stem(); }

 private:
  itu::file::InputLocation location_;
  itu::InputFileInfo info_;
  fs::path path_;
};

// Renames a.mov to a.1.mov, or to the first such name that is free, and returns that.
fs::path move_to_numbered_name(const fs::path& name);

// Upper and lower case count as the same. `extension` starts with its dot.
bool has_extension(const fs::path& name, const char* extension);

// What an output does to an older file of its name.
enum class OlderFile {
  replace,
  refuse,
  // The file is replaced if it was made from the same input, and is otherwise kept under a numbered
  // name. To be recognized, it must have the input's id in its comment or near its end.
  number,
};

// An output is written under a temporary name, and publish() gives it its real name. If that is
// never called, the destructor deletes the file, so a failed command leaves nothing behind.
class OutputFile {
 public:
  // This output will replace any older file of the same name.
  explicit OutputFile(fs::path name);
  // This output never replaces the input.
  OutputFile(fs::path name, const InputFile& input, OlderFile older = OlderFile::number);

  [[nodiscard]] const fs::path& name() const { return name_; }
  // Returns the temporary path to write to. It has the same last part as the real name.
  [[nodiscard]] const fs::path& path() const { return file_.path(); }
  void add_input_id_to_png() const;
  // Returns the numbered name that an older file got, or an empty one.
  fs::path publish() const;  // NOLINT(modernize-use-nodiscard)

 private:
  void check_name() const;
  [[nodiscard]] bool is_older_from_same_input() const;
  [[nodiscard]] fs::path keep_older_file() const;

  fs::path name_;
  itu::file::UnfinishedFile file_;
  OlderFile older_ = OlderFile::replace;
  std::string input_id_;
};

// Throws itu::Error if the name ends in another extension than that of the profile.
void check_extension(const fs::path& name, const itu::file::Profile& profile);

}  // namespace tool
