#include "file/unfinished_file.hpp"

#include <glib.h>

#include <cstdio>
#include <fstream>
#include <memory>
#include <vector>

#include "engine/base/error.hpp"

namespace itu::file {
namespace {

namespace fs = std::filesystem;

fs::path resolved(const fs::path& name) {
  std::error_code failure;
  if (fs::is_directory(name, failure) || !name.has_filename())
    throw WriteError{"The output {} is a folder. Choose another name.", name.string()};
  if (is_stream(name)) return name;
  const fs::path target =
      fs::is_symlink(name, failure) ? fs::weakly_canonical(name, failure) : name;
  return target.has_parent_path() ? target : "." / name;
}

void copy_to_stream(const fs::path& from, const fs::path& stream) {
  const auto close = [](std::FILE* file) {
    static_cast<void>(file == stdout || std::fclose(file) == 0);
  };
  const std::unique_ptr<std::FILE, decltype(close)> out{
      stream == kStandardOutput ? stdout : std::fopen(stream.c_str(), "wb")};
  std::ifstream in{from, std::ios::binary};
  std::vector<char> block(1 << 20);
  bool is_written = out != nullptr;
  while (is_written && in.read(block.data(), std::ssize(block)).gcount() > 0)
    is_written = std::fwrite(block.data(), in.gcount(), 1, out.get()) == 1;
  if (!is_written || !in.eof() || std::fflush(out.get()) != 0)
    throw WriteError{"The output cannot be written: {}. Check what reads it.", g_strerror(errno)};
}

}  // namespace

bool is_stream(const fs::path& name) {
  std::error_code missing;
  return name == kStandardOutput || fs::is_other(name, missing);
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
  std::string pattern = parent / ".unfinished-XXXXXX";
  if (g_mkdtemp(pattern.data()) == nullptr) {
    throw WriteError{"Cannot write in {}: {}. Choose another folder.", parent.string(),
                     g_strerror(errno)};
  }
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

UnfinishedFile::UnfinishedFile(const fs::path& name)
    : name_{resolved(name)},
      folder_{is_stream(name_) ? fs::path{g_get_tmp_dir()} : name_.parent_path()},
      path_{folder_.path() / name.filename()} {}

void UnfinishedFile::publish() const {
  if (is_stream(name_)) return copy_to_stream(path_, name_);
  std::error_code failure;
  fs::rename(path_, name_, failure);
  if (failure) {
    throw WriteError{"The file cannot be named {}: {}. Choose another name.", name_.string(),
                     failure.message()};
  }
}

}  // namespace itu::file
