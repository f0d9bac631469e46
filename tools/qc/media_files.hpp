// Finds the media files in folders.
#pragma once

#include <span>

#include "common/files.hpp"
#include "qc/file_report.hpp"

namespace tool {

struct MediaFile {
  std::string name;
  // Its name does not tell what it is, so it counts as a document if it cannot be read as media.
  bool may_be_document = false;
  std::string error{};  // This is set for a folder that cannot be read.
};

// Takes each named file whatever it is, and walks each named folder, except `left_out`. Each file
// comes once, and in order of name. What is skipped is counted in `report`.
std::vector<MediaFile> find_media_files(std::span<const std::string> names,
                                        const fs::path& left_out, QcReport& report);

}  // namespace tool
