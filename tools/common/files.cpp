#include "common/files.hpp"

#include <glib/gstdio.h>
#include <unistd.h>

#include <iostream>

#include "standard/refusal.hpp"

namespace tool {

void require_file(const fs::path& input) {
  if (std::error_code missing; !fs::is_regular_file(input, missing))
    throw itu::Refusal{fs::exists(input, missing) ? "It is not a file." : "There is no such file."};
}

bool has_extension(const fs::path& name, const char* extension) {
  return g_ascii_strcasecmp(name.extension().c_str(), extension) == 0;
}

Draft::Draft(fs::path name, const fs::path& input) : name_{std::move(name)} {
  if (!name_.has_parent_path()) name_ = "." / name_;
  std::error_code ignored;
  if (fs::equivalent(input, name_, ignored)) {
    throw itu::Refusal{"The output ", name_.string(), " is the same file. Choose another."};
  }
  if (fs::is_directory(name_, ignored))
    throw itu::Refusal{"The output ", name_.string(), " is a folder. Choose another name."};
  std::error_code failure;
  fs::create_directories(name_.parent_path(), failure);
  std::string pattern = name_.parent_path() / (".unfinished-XXXXXX" + name_.extension().string());
  const int descriptor = g_mkstemp_full(pattern.data(), 0, 0666);
  if (descriptor < 0) {
    throw itu::Refusal{"Cannot write in ", name_.parent_path().string(), ": ",
                       g_strerror(failure ? failure.value() : errno), ". Choose another folder."};
  }
  close(descriptor);
  path_ = pattern;
}

Draft::~Draft() { g_unlink(path_.c_str()); }

void Draft::publish() const {
  fs::rename(path_, name_);
  std::cout << "Wrote: " << name_.string() << std::endl;
}

}  // namespace tool
