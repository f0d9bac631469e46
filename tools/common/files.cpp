#include "common/files.hpp"

extern "C" {
#include <libavutil/crc.h>
}
#include <glib/gstdio.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#include "engine/base/error.hpp"

namespace tool {

InputFile::InputFile(const std::string& location, const itu::Rational& rate)
    : location_{location, rate}, info_{location_.facts()}, path_{location_.first_file()} {
  if (location == itu::file::kStandardInput) {
    if (isatty(STDIN_FILENO) != 0)
      throw itu::Error{"Standard input is a terminal. Pipe a file to it."};
    path_ = "/dev/stdin";
    return;
  }
  std::error_code ignored;
  if (!fs::exists(path_, ignored)) {
    const bool is_pattern = rate == 0 && location.find('%') != std::string::npos;
    throw itu::Error{"There is no such file.{}",
                     is_pattern ? " A numbered sequence needs --rate." : ""};
  }
  if (!fs::is_regular_file(path_, ignored) && !fs::is_fifo(path_, ignored))
    throw itu::Error{"It is not a file."};
}

bool has_extension(const fs::path& name, const char* extension) {
  return g_ascii_strcasecmp(name.extension().c_str(), extension) == 0;
}

OutputFile::OutputFile(fs::path name, const InputFile& input) : OutputFile{std::move(name)} {
  input_id_ = input.info().id;
  if (std::error_code ignored; fs::equivalent(input.path(), name_, ignored))
    throw itu::Error{"The output {} is the same file. Choose another.", name_.string()};
}

OutputFile::OutputFile(fs::path name) : name_{std::move(name)} {
  if (!name_.has_parent_path()) name_ = "." / name_;
  std::error_code ignored;
  if (fs::is_directory(name_, ignored))
    throw itu::Error{"The output {} is a folder. Choose another name.", name_.string()};
  std::error_code failure;
  fs::create_directories(name_.parent_path(), failure);
  std::string pattern = name_.parent_path() / (".unfinished-XXXXXX" + name_.extension().string());
  const int descriptor = g_mkstemp_full(pattern.data(), 0, 0666);
  if (descriptor < 0) {
    throw itu::Error{"Cannot write in {}: {}. Choose another folder.", name_.parent_path().string(),
                     g_strerror(failure ? failure.value() : errno)};
  }
  close(descriptor);
  path_ = pattern;
}

OutputFile::~OutputFile() { g_unlink(path_.c_str()); }

// Inserts a tEXt chunk before the IEND chunk, which is always the last twelve bytes of a PNG.
void OutputFile::add_input_id_to_png() const {
  constexpr std::streamoff kEndBytes = 12;
  const auto big_endian = [](std::uint32_t value) {
    value = GUINT32_TO_BE(value);
    return std::string{reinterpret_cast<const char*>(&value), sizeof value};
  };
  const std::string chunk = itu::formatted("tEXtComment{}gst-itu input {}", '\0', input_id_);
  const std::uint32_t crc =
      ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), UINT32_MAX,
              reinterpret_cast<const std::uint8_t*>(chunk.data()), chunk.size());
  std::fstream png{path_, std::ios::in | std::ios::out | std::ios::binary};
  std::string end(kEndBytes, '\0');
  png.seekg(-kEndBytes, std::ios::end).read(end.data(), kEndBytes);
  png.seekp(-kEndBytes, std::ios::end)
      << big_endian(chunk.size() - 4) << chunk << big_endian(crc) << end;
  if (!png.flush()) throw itu::Error{"Cannot write {}. Make room on its disk.", name_.string()};
}

void OutputFile::keep_older_file() const {
  constexpr std::uintmax_t kSearchedBytes = 4096;
  std::error_code missing;
  const std::uintmax_t size = fs::file_size(name_, missing);
  if (missing) return;
  std::string end(std::min(size, kSearchedBytes), '\0');
  std::ifstream{name_, std::ios::binary}
      .seekg(-std::ssize(end), std::ios::end)
      .read(end.data(), std::ssize(end));
  if (end.find(input_id_) != std::string::npos) return;
  fs::path kept = name_;
  for (int number = 1; fs::exists(fs::symlink_status(kept)); ++number)
    kept.replace_filename(
        itu::formatted("{}.{}{}", name_.stem().string(), number, name_.extension().string()));
  fs::rename(name_, kept);
  std::cout << "Kept:  " << kept.string() << " is the earlier " << name_.filename().string()
            << ", which was not made from this input." << std::endl;
}

void OutputFile::publish() const {
  if (!input_id_.empty()) keep_older_file();
  fs::rename(path_, name_);
  std::cout << "Wrote: " << name_.string() << std::endl;
}

}  // namespace tool
