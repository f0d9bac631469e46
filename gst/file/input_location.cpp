#include "file/input_location.hpp"

#include <charconv>
#include <filesystem>
#include <optional>

#include "elements/wrappers/owned.hpp"
#include "engine/base/error.hpp"

namespace itu::file {
namespace {

namespace fs = std::filesystem;

// Returns no files if `path` is neither a numbered file nor a pattern that matches some.
NumberedFiles list_sequence(const fs::path& path) {
  std::error_code ignored;
  const bool is_first_file = fs::exists(path, ignored);
  const std::string name = path.filename();
  const std::string stem = path.stem();
  constexpr const char* kDigits = "0123456789";
  // In the name, the number or the %d pattern lies from `start` up to `end`.
  const std::size_t mark = is_first_file ? stem.find_last_of(kDigits) : name.rfind('%');
  if (mark == std::string::npos) return {};
  const std::size_t start = is_first_file ? stem.find_last_not_of(kDigits, mark) + 1 : mark;
  const std::size_t end = (is_first_file ? mark : name.find_first_not_of(kDigits, mark + 1)) + 1;
  if (!is_first_file && (end == 0 || name[end - 1] != 'd')) return {};

  const auto number_in = [&](std::string_view other) -> std::optional<std::int64_t> {
    const std::size_t after = name.size() - end;
    if (other.size() <= start + after || !other.starts_with(name.substr(0, start)) ||
        !other.ends_with(name.substr(end))) {
      return std::nullopt;
    }
    std::uint32_t number = 0;
    const auto [rest, error] = std::from_chars(other.begin() + start, other.end() - after, number);
    if (error != std::errc{} || rest != other.end() - after) return std::nullopt;
    return number;
  };
  const std::int64_t first = is_first_file ? number_in(name).value_or(INT64_MAX) : 0;
  NumberedFiles paths;
  for (const fs::directory_entry& entry :
       fs::directory_iterator{path.has_parent_path() ? path.parent_path() : ".", ignored}) {
    const std::optional<std::int64_t> number = number_in(entry.path().filename().native());
    if (number < first || !entry.is_regular_file(ignored)) continue;
    if (const auto [known, is_new] = paths.emplace(number.value(), entry.path()); !is_new) {
      throw Error{
          "Two files of the sequence have the number {}. Move one of them to another folder.",
          known->first};
    }
  }
  return paths;
}

}  // namespace

InputLocation::InputLocation(std::string name, const Rational& frame_rate)
    : location{std::move(name)}, rate{frame_rate} {
  if (rate != 0) files_ = list_sequence(location);
  if (files_.empty()) files_ = {{0, location}};
}

InputFileInfo InputLocation::facts() const {
  std::string described;
  for (const auto& [number, path] : files_) {
    std::error_code ignored;
    described += path != kStandardInput && fs::is_regular_file(path, ignored)
                     ? formatted("\"{}\"{} {}", fs::canonical(path, ignored).string(),
                                 fs::file_size(path, ignored),
                                 fs::last_write_time(path, ignored).time_since_epoch().count())
                     : take_string(g_uuid_string_random());
  }
  constexpr std::size_t kDigits = 32;
  return {take_string(g_filename_display_name(location.c_str())),
          take_string(g_compute_checksum_for_string(G_CHECKSUM_SHA256, described.c_str(), -1))
              .substr(0, kDigits)};
}

}  // namespace itu::file
