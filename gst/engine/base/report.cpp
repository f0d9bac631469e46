#include "engine/base/report.hpp"

#include <fcntl.h>
#include <glib.h>
#include <unistd.h>

#include "engine/base/error.hpp"
#include "engine/base/json.hpp"

namespace itu {
namespace {

[[noreturn]] void give_up(const std::string& path, int error) {
  throw WriteError{"Cannot write the report '{}': {}. {} report-location.", path, g_strerror(error),
                   error == ENOSPC ? "Make room, or change" : "Change"};
}

std::string csv_string(std::string_view plain) {
  // A spreadsheet would run it as a formula.
  const std::string_view guard = plain.find_first_of("=+-@") == 0 ? "'" : "";
  if (plain.find_first_of(",;\"\r\n") == std::string_view::npos)
    return formatted("{}{}", guard, plain);
  std::string quoted = formatted("{}{}", '"', guard);
  for (const char c : plain) quoted.append(c == '"' ? 2 : 1, c);
  return quoted += '"';
}

}  // namespace

// A pipe with no reader must not block the start.
Report::File::File(const std::string& path)
    : descriptor_{open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK, 0666)} {
  if (descriptor_ < 0) give_up(path, errno);
}

Report::File::~File() { close(descriptor_); }

int Report::File::end_with(std::size_t offset, std::string text) {
  const std::size_t end = offset + text.size();
  // Blank lines cover the old end, so the file is valid even before it is cut.
  size_ = std::max(size_, end);
  text.resize(size_ - offset, '\n');
  for (std::string_view left = text; !left.empty();) {
    const ssize_t written =
        pwrite(descriptor_, left.data(), left.size(), static_cast<off_t>(size_ - left.size()));
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) {
      const int error = written < 0 ? errno : ENOSPC;
      if (ftruncate(descriptor_, static_cast<off_t>(offset)) == 0) size_ = offset;
      return error;
    }
    left.remove_prefix(written);
  }
  if (size_ > end && ftruncate(descriptor_, static_cast<off_t>(end)) == 0) size_ = end;
  return 0;
}

Report::Syntax Report::syntax_of(const std::string& path) {
  const char* extension = path.c_str() + std::min(path.rfind('.'), path.size());
  if (g_ascii_strcasecmp(extension, ".json") == 0) return Syntax::json;
  if (g_ascii_strcasecmp(extension, ".csv") == 0) return Syntax::csv;
  throw WriteError{"The report-location '{}' names no format. End it in .json or .csv.", path};
}

Report::Report(std::string path, Layout layout, const ReportTrailer& trailer)
    : path_{std::move(path)},
      layout_{std::move(layout)},
      syntax_{syntax_of(path_)},
      file_{path_},
      unwritten_{head_text()} {
  update(trailer);
}

void Report::add_row(const Record& row) {
  unwritten_ += row_text(row);
  has_rows_ = true;
}

void Report::update(const ReportTrailer& trailer) {
  std::string ending = trailer_text(trailer);
  if (const int error = file_.end_with(settled_, unwritten_ + ending); error != 0) {
    // The last state had room, and is better than a torn one.
    file_.end_with(settled_, last_trailer_);
    give_up(path_, error);
  }
  settled_ += unwritten_.size();
  unwritten_.clear();
  last_trailer_ = std::move(ending);
}

std::string Report::csv_line(std::string_view kind, const RecordField& entry,
                             const Record& row) const {
  std::string line = formatted("{},{},{}", kind, entry.name, spelled(entry.value, csv_string));
  for (const RecordField& cell : row) (line += ',') += spelled(cell.value, csv_string);
  return line.append(layout_.columns.size() - row.size(), ',') += '\n';
}

std::string Report::head_text() const {
  if (syntax_ == Syntax::json) {
    return formatted(
        "{{\n  {},\n  \"{}s\": [",
        json_members({{"format", layout_.format}, {"version", layout_.version}}, ",\n  "),
        layout_.row_name);
  }
  std::string names = "record,name,value";
  for (const RecordField& column : layout_.columns) (names += ',') += column.name;
  return formatted("{}\n{}", names, csv_line("format", {layout_.format, layout_.version}, {}));
}

std::string Report::row_text(const Record& row) const {
  if (syntax_ == Syntax::csv) return csv_line(layout_.row_name, {"", std::string{}}, row);
  return formatted("{}\n    {{{}}}", has_rows_ ? "," : "", json_members(row, ", "));
}

std::string Report::trailer_text(const ReportTrailer& trailer) const {
  std::string ending = trailer.open_row ? row_text(*trailer.open_row) : "";
  if (syntax_ == Syntax::json) {
    return formatted(
        "{}\n  ],\n  \"settings\": {{\n    {}\n  }},\n  \"summary\": {{\n    {}{}{}\n  }},\n  "
        "\"verdict\": {}\n}}\n",
        ending, json_members(trailer.settings, ",\n    "), json_members(trailer.summary, ",\n    "),
        trailer.input.empty() ? "" : "\n  },\n  \"input\": {\n    ",
        json_members(trailer.input, ",\n    "), json_string(trailer.verdict));
  }
  for (const RecordField& entry : trailer.settings) ending += csv_line("setting", entry, {});
  for (const RecordField& entry : trailer.summary) ending += csv_line("summary", entry, {});
  for (const RecordField& entry : trailer.input) ending += csv_line("input", entry, {});
  return ending + csv_line("verdict", {"", trailer.verdict}, {});
}

}  // namespace itu
