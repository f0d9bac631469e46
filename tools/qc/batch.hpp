// Checks many files, several at a time.
#pragma once

#include "qc/media_files.hpp"
#include "qc/report_folder.hpp"
#include "qc/request.hpp"

namespace tool {

// Adds a result for each file to the report, and prints a line for it. After an interrupt, the
// report has what was finished. `release` is the version of the program.
void check_files(const QcRequest& request, const std::vector<MediaFile>& files, const char* release,
                 ReportFolder& folder, QcReport& report);

// Returns text such as "FAIL  a.mov: flashes, black (3)".
std::string verdict_line(const FileReport& file);

}  // namespace tool
