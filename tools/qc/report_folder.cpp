#include "qc/report_folder.hpp"

#include <set>

#include "common/console.hpp"
#include "engine/base/error.hpp"
#include "engine/base/json.hpp"
#include "qc/report_json.hpp"
#include "qc/report_page.hpp"

namespace tool {
namespace {

// A file without findings has one row, so that every file is in the table. The byte-order mark
// tells a spreadsheet that the text is UTF-8.
void write_csv(const QcReport& report, std::ostream& out) {
  using itu::csv_string;
  out << "\xEF\xBB\xBF"
         "file,verdict,check,severity,start,end,start-timecode,end-timecode,size,unit,message,"
         "cure\n";
  for (const FileReport& file : report.files) {
    const std::string head =
        itu::formatted("{},{}", csv_string(valid_text(file.file)), name_of(file.verdict));
    if (file.findings.empty())
      out << itu::formatted("{},,,,,,,,,{},\n", head, csv_string(valid_text(file.error)));
    for (const ReportedFinding& one : file.findings)
      out << itu::formatted("{},{},{},{},{},{},{},{},{},{},{}\n", head, csv_string(one.check),
                            csv_string(one.severity), one.start, one.end,
                            csv_string(one.start_timecode), csv_string(one.end_timecode), one.size,
                            csv_string(one.unit), csv_string(one.message),
                            csv_string(valid_text(one.cure)));
  }
}

}  // namespace

ReportFolder::ReportFolder(fs::path folder)
    : folder_{std::move(folder)}, journal_name_{folder_ / ".qc-journal"} {
  // This makes the folder, and fails before any work if it cannot be written.
  const OutputFile trial{folder_ / "qc.json"};
  std::vector<FileReport> files = read_journal(journal_name_);
  try {
    for (FileReport& file :
         fs::exists(trial.name()) ? read_report(trial.name()).files : std::vector<FileReport>{}) {
      older_names_.value().push_back(file.file);
      files.push_back(std::move(file));
    }
  } catch (const itu::Error&) {
    older_names_.reset();
  }
  for (FileReport& file : files) {
    if (file.verdict == Verdict::error) continue;
    const std::string id = file.id;
    earlier_[id] = std::move(file);
  }
}

std::optional<FileReport> ReportFolder::earlier(const std::string& id) const {
  const auto found = earlier_.find(id);
  return found != earlier_.end() ? std::optional{found->second} : std::nullopt;
}

// The line starts with its break, in case the last run was killed in the middle of one.
void ReportFolder::keep(const FileReport& file) {
  if (!journal_.is_open()) journal_.open(journal_name_, std::ios::app);
  if (!(journal_ << '\n' << journal_line(file) << std::flush))
    throw itu::Error{"Cannot write in {}. Make room on its disk.", folder_.string()};
}

// Results that the new report lacks would otherwise be lost.
void ReportFolder::keep_older_report(const QcReport& report) const {
  std::set<std::string> names;
  for (const FileReport& file : report.files) names.insert(valid_text(file.file));
  const auto is_kept = [&](const std::string& name) { return names.contains(name); };
  if (older_names_ && std::ranges::all_of(*older_names_, is_kept)) return;
  const fs::path kept = move_to_numbered_name(folder_ / "qc.json");
  std::cout << "Kept:  " << kept.string() << " is the earlier qc.json, which had other files.\n";
}

void ReportFolder::write(const QcReport& report, bool writes_csv) {
  const auto write_one = [&](const char* name, void (*write_to)(const QcReport&, std::ostream&)) {
    const OutputFile file{folder_ / name};
    std::ofstream out{file.path(), std::ios::binary};
    write_to(report, out);
    if (!out.flush())
      throw itu::Error{"Cannot write {}. Make room on its disk.", file.name().string()};
    if (write_to == write_json) keep_older_report(report);
    file.publish();
  };
  write_one("qc.json", write_json);
  write_one("qc.html", write_page);
  // An older table must not contradict the new report.
  if (writes_csv || fs::exists(folder_ / "qc.csv")) write_one("qc.csv", write_csv);
  fs::remove(journal_name_);
}

}  // namespace tool
