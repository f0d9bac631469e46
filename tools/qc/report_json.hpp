// Reads and writes qc.json, and the journal of an unfinished run.
#pragma once

#include <filesystem>
#include <ostream>

#include "qc/file_report.hpp"

namespace tool {

void write_json(const QcReport& report, std::ostream& out);
// Throws itu::Error if the file is no such report.
QcReport read_report(const std::filesystem::path& name);

// A journal has one line for each file.
std::string journal_line(const FileReport& file);
// A line that was cut short is left out, and a missing journal has no files.
std::vector<FileReport> read_journal(const std::filesystem::path& name);

}  // namespace tool
