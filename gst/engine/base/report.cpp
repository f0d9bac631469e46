// The JSON and CSV syntax of reports, and the writes that keep their files valid.
#include "engine/base/report.hpp"

#include <fcntl.h>
#include <glib.h>
#include <unistd.h>

#include "engine/base/error.hpp"
#include "engine/base/json.hpp"

namespace itu {
namespace {

[[noreturn]] void throw_write_error(const std::string& path, int error) {
  throw WriteError{"Cannot write the report '{}': {}. {} report-location.", path, g_strerror(error),
                   error == ENOSPC ? "Make room, or change" : "Change"};
}

}  // namespace

// Without O_NONBLOCK, opening a pipe that has no reader would block the element's start.
Report::File::File(const std::string& path)
    : descriptor_{open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK, 0666)} {
  if (descriptor_ < 0) throw_write_error(path, errno);
}

Report::File::~File() { close(descriptor_); }

int Report::File::replace_from(std::size_t offset, std::string text) {
  const std::size_t end = offset + text.size();
  // Blank lines overwrite the old end, so the file is valid even before it is truncated.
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
      unwritten_{header_text()} {
  update(trailer);
}

void Report::add_row(const Record& row) {
  unwritten_ += row_text(row);
  has_rows_ = true;
}

void Report::update(const ReportTrailer& trailer) {
  std::string ending = trailer_text(trailer);
  if (const int error = file_.replace_from(fixed_bytes_, unwritten_ + ending); error != 0) {
    // Put the previous trailer back. There was room for it, and it makes the file valid again.
    file_.replace_from(fixed_bytes_, last_trailer_);
    throw_write_error(path_, error);
  }
  fixed_bytes_ += unwritten_.size();
  unwritten_.clear();
  last_trailer_ = std::move(ending);
}

std::string Report::csv_line(std::string_view kind, const RecordField& field,
                             const Record& row) const {
  std::string line = formatted("{},{},{}", kind, field.name, value_text(field.value, csv_string));
  for (const RecordField& cell : row) (line += ',') += value_text(cell.value, csv_string);
  return line.append(layout_.columns.size() - row.size(), ',') += '\n';
}

std::string Report::header_text() const {
  if (syntax_ == Syntax::json) {
    return formatted(
        "{{\n  {},\n  \"{}s\": [",
        json_members({{"format", layout_.format}, {"version", layout_.version}}, ",\n  "),
        layout_.row_name);
  }
  std::string names = "record,name,value";
  for (const RecordField& column : layout_.columns) (names += ',') += column.name;
  return names + '\n' + csv_line("format", {layout_.format, layout_.version}, {});
}

std::string Report::row_text(const Record& row) const {
  if (syntax_ == Syntax::csv) return csv_line(layout_.row_name, {"", std::string{}}, row);
  return formatted("{}\n    {{{}}}", has_rows_ ? "," : "", json_members(row, ", "));
}

std::string Report::trailer_text(const ReportTrailer& trailer) const {
  std::string ending = trailer.open_row ? row_text(*trailer.open_row) : "";
  if (syntax_ == Syntax::json) {
    const auto object = [](std::string_view name, const Record& record) {
      return formatted("  \"{}\": {{\n    {}\n  }},\n", name, json_members(record, ",\n    "));
    };
    ending +=
        "\n  ],\n" + object("settings", trailer.settings) + object("summary", trailer.summary);
    if (!trailer.input.empty()) ending += object("input", trailer.input);
    return ending + formatted("  \"verdict\": {}\n}}\n", json_string(trailer.verdict));
  }
  for (const RecordField& field : trailer.settings) ending += csv_line("setting", field, {});
  for (const RecordField& field : trailer.summary) ending += csv_line("summary", field, {});
  for (const RecordField& field : trailer.input) ending += csv_line("input", field, {});
  return ending + csv_line("verdict", {"", trailer.verdict}, {});
}

}  // namespace itu
