// Runs every check on one file.
#pragma once

#include <atomic>

#include "common/file_description.hpp"
#include "qc/file_report.hpp"
#include "qc/request.hpp"

namespace tool {

// Another thread may read this while the file is checked.
struct FileProgress {
  std::atomic<double> done = 0;  // This runs from 0 to 1.
  std::atomic<long> frames = 0;
};

// Throws itu::Error if the file cannot be checked.
FileReport check_file(const QcRequest& request, const InputFile& input, const FileDescription& file,
                      FileProgress& progress);

}  // namespace tool
