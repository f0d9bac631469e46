// The folder of a QC run: its reports, and what an earlier run there has finished.
#pragma once

#include <fstream>
#include <optional>

#include "common/files.hpp"
#include "qc/file_report.hpp"

namespace tool {

// Every function throws itu::Error if it cannot write.
class ReportFolder {
 public:
  explicit ReportFolder(fs::path folder);

  // Returns an earlier result for the same file and options, unless that was an error.
  [[nodiscard]] std::optional<FileReport> earlier(const std::string& id) const;
  // Stores a result at once, so that it survives even if the process is killed.
  void keep(const FileReport& file);
  void write(const QcReport& report, bool writes_csv);

 private:
  void keep_older_report(const QcReport& report) const;

  fs::path folder_;
  fs::path journal_name_;
  std::ofstream journal_;
  std::map<std::string, FileReport> earlier_;
  // These are the names in the older qc.json. It is empty if there is one that cannot be read.
  std::optional<std::vector<std::string>> older_names_{std::in_place};
};

}  // namespace tool
