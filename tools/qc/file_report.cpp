#include "qc/file_report.hpp"

#include "common/console.hpp"

namespace tool {

std::string FileReport::summary() const {
  if (verdict == Verdict::error) return error;
  std::map<std::pair<bool, std::string>, long> counts;
  for (const ReportedFinding& finding : findings) ++counts[{!finding.is_failure(), finding.check}];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [kind, count] : counts)
    parts.push_back(count == 1 ? kind.second : itu::formatted("{} ({})", kind.second, count));
  return itu::joined(parts, ", ");
}

Verdict QcReport::worst() const {
  Verdict found = Verdict::pass;
  for (const FileReport& file : files) found = std::max(found, file.verdict);
  return found;
}

std::string QcReport::summary() const {
  const auto count = [&](Verdict verdict) {
    return std::ranges::count(files, verdict, &FileReport::verdict);
  };
  std::string text =
      itu::formatted("{}: {} passed, {} with warnings, {} failed, {} could not be checked.",
                     count_text(std::ssize(files), "file"), count(Verdict::pass),
                     count(Verdict::warn), count(Verdict::fail), count(Verdict::error));
  if (skipped_documents + skipped_hidden > 0)
    text += itu::formatted(" Skipped: {} and {}.", count_text(skipped_documents, "document"),
                           count_text(skipped_hidden, "hidden file"));
  return is_complete ? text : text + " The run was interrupted, so some files are missing.";
}

}  // namespace tool
