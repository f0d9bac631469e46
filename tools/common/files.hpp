// The files that a command reads and writes. Each failure is an itu::Refusal.
#pragma once

#include <filesystem>

namespace tool {

namespace fs = std::filesystem;

void require_file(const fs::path& input);

// In either case. `extension` starts with its dot.
bool has_extension(const fs::path& name, const char* extension);

// A file that takes its name only once it is whole.
class Draft {
 public:
  // It will not take the place of `input`.
  explicit Draft(fs::path name, const fs::path& input = {});
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  // It has the extension of the name.
  [[nodiscard]] const fs::path& path() const { return path_; }
  void publish() const;

 private:
  fs::path name_;
  fs::path path_;
};

}  // namespace tool
