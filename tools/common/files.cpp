#include "common/files.hpp"

extern "C" {
#include <libavutil/crc.h>
}
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iostream>

#include "common/pipeline.hpp"
#include "engine/base/error.hpp"
#include "file/libav_log.hpp"

namespace tool {
namespace {

// Makes the folder if it is missing.
fs::path with_its_folder(fs::path name) {
  if (name == itu::file::kStandardOutput) return name;
  if (!name.has_parent_path()) return "." / name;
  std::error_code failure;
  if (fs::create_directories(name.parent_path(), failure); failure)
    throw itu::Error{"Cannot write in {}: {}. Choose another folder.", name.parent_path().string(),
                     failure.message()};
  return name;
}

// Returns the comment in the header of a movie, which is empty for any other file.
std::string comment_of(const fs::path& name) {
  const itu::file::LogScope quiet;
  itu::file::AvOptions options{{"format_whitelist", "mov,mxf,matroska"}};
  AVFormatContext* movie = nullptr;
  if (avformat_open_input(&movie, ("file:" + name.string()).c_str(), nullptr, options.get()) < 0)
    return "";
  std::string comment = itu::file::metadata_value(movie->metadata, "comment") +
                        itu::file::metadata_value(movie->metadata, "comment_source");
  avformat_close_input(&movie);
  return comment;
}

}  // namespace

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

void InputFile::save_as(const fs::path& name) const {
  // A pipe without a writer is opened at once, and the wait for its data can be interrupted.
  const bool is_own = location_.location != itu::file::kStandardInput;
  pollfd pipe{is_own ? open(path_.c_str(), O_RDONLY | O_NONBLOCK) : STDIN_FILENO, POLLIN, 0};
  if (pipe.fd < 0) throw itu::Error{"It cannot be opened: {}.", g_strerror(errno)};
  std::ofstream out{name, std::ios::binary};
  std::vector<char> block(1 << 20);
  ssize_t count = 1;
  while (count > 0 && out && !was_interrupted()) {
    if (poll(&pipe, 1, 100) <= 0) continue;
    count = read(pipe.fd, block.data(), block.size());
    out.write(block.data(), std::max<ssize_t>(count, 0));
  }
  if (is_own) close(pipe.fd);
  throw_if_interrupted();
  if (count < 0 || !out.flush())
    throw itu::Error{
        "These options need a copy of the pipe, which failed: {}. Make room, or give a file.",
        g_strerror(errno)};
}

fs::path move_to_numbered_name(const fs::path& name) {
  fs::path kept = name;
  for (int number = 1; fs::exists(fs::symlink_status(kept)); ++number)
    kept.replace_filename(
        itu::formatted("{}.{}{}", name.stem().string(), number, name.extension().string()));
  fs::rename(name, kept);
  return kept;
}

bool has_extension(const fs::path& name, const char* extension) {
  return g_ascii_strcasecmp(name.extension().c_str(), extension) == 0;
}

void check_extension(const fs::path& name, const itu::file::Profile& profile) {
  if (profile.has_extension(name) || itu::file::is_stream(name)) return;
  const std::string others = itu::file::profiles_for_name(name);
  throw itu::Error{"The profile {} writes {}. End the name in {}{}.", profile.nick,
                   profile.file().name, profile.file().extension,
                   others.empty() ? "" : ", or give --profile " + others};
}

OutputFile::OutputFile(fs::path name, const InputFile& input, OlderFile older)
    : OutputFile{std::move(name)} {
  older_ = older;
  input_id_ = input.info().id;
  for (const auto& [number, file] : input.location().sequence()) {
    if (std::error_code ignored; fs::equivalent(
            file == itu::file::kStandardInput ? input.path() : fs::path{file}, name_, ignored))
      throw itu::Error{"The output {} is the same file. Choose another.", name_.string()};
  }
  check_name();
}

OutputFile::OutputFile(fs::path name) : name_{with_its_folder(std::move(name))}, file_{name_} {}

void OutputFile::check_name() const {
  if (std::error_code missing; older_ == OlderFile::refuse && fs::is_regular_file(name_, missing) &&
                               !itu::file::is_stream(name_))
    throw itu::Error{"The output {} exists already. Give --overwrite to replace it.",
                     name_.string()};
}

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
  std::fstream png{path(), std::ios::in | std::ios::out | std::ios::binary};
  std::string end(kEndBytes, '\0');
  png.seekg(-kEndBytes, std::ios::end).read(end.data(), kEndBytes);
  png.seekp(-kEndBytes, std::ios::end)
      << big_endian(chunk.size() - 4) << chunk << big_endian(crc) << end;
  if (!png.flush()) throw itu::Error{"Cannot write {}. Make room on its disk.", name_.string()};
}

bool OutputFile::is_older_from_same_input() const {
  constexpr std::uintmax_t kSearchedBytes = 4096;
  std::error_code missing;
  const std::uintmax_t size = fs::file_size(name_, missing);
  std::string end(std::min(size, kSearchedBytes), '\0');
  std::ifstream{name_, std::ios::binary}
      .seekg(-std::ssize(end), std::ios::end)
      .read(end.data(), std::ssize(end));
  return end.find(input_id_) != std::string::npos || comment_of(name_).ends_with(input_id_);
}

fs::path OutputFile::keep_older_file() const {
  if (std::error_code missing; !fs::is_regular_file(name_, missing) || is_older_from_same_input())
    return {};
  fs::path kept = move_to_numbered_name(name_);
  std::cout << "Kept:  " << kept.string() << " is the earlier " << name_.filename().string()
            << ", which was not made from this input." << std::endl;
  return kept;
}

fs::path OutputFile::publish() const {
  check_name();
  fs::path kept = older_ == OlderFile::number ? keep_older_file() : fs::path{};
  file_.publish();
  std::cout << "Wrote: "
            << (name_ == itu::file::kStandardOutput ? "standard output" : name_.string())
            << std::endl;
  return kept;
}

}  // namespace tool
