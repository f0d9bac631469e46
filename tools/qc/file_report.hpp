// What QC knows about one file. docs/qc.md describes the same members in qc.json.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace tool {

// In order from the best to the worst.
enum class Verdict { pass, warn, fail, error };

constexpr const char* name_of(Verdict verdict) {
  return verdict == Verdict::pass   ? "pass"
         : verdict == Verdict::warn ? "warn"
         : verdict == Verdict::fail ? "fail"
                                    : "error";
}

// The times are in seconds, and the end is exclusive. The end's timecode is that of the last frame.
struct ReportedPassage {
  double start = 0;
  double end = 0;
  std::string start_timecode{};
  std::string end_timecode{};
};

struct ReportedFinding : ReportedPassage {
  std::string check{};
  std::string severity{};
  double size = 0;
  std::string unit{};
  std::string message{};
  std::string cure{};
  std::string picture{};  // This is a JPEG in base 64, or empty.

  [[nodiscard]] bool is_failure() const { return severity == "failure"; }
};

struct ReportedLineup : ReportedPassage {
  std::string part{};
  std::string note{};
};

struct Thumbnail {
  double time = 0;
  std::string picture;
};

// Each point has a time, and then one value or more.
using Graph = std::vector<std::vector<double>>;

struct FileReport {
  std::string file;
  // This is a hash of the file's path, size and time, and of the options that checked it.
  std::string id{};
  Verdict verdict = Verdict::error;
  std::string error{};
  std::string container{};
  std::string video{};
  std::string system{};
  std::vector<std::string> sound{};
  std::vector<std::string> notes{};
  double duration = 0;
  std::map<std::string, double> loudness{};
  std::vector<ReportedLineup> lineup{};
  std::vector<ReportedFinding> findings{};
  std::vector<Thumbnail> thumbnails{};
  Graph level_graph{};
  Graph loudness_graph{};

  // Returns text such as "flashes, black (3)", with failures first.
  [[nodiscard]] std::string summary() const;
};

struct QcReport {
  bool is_complete = true;
  std::int64_t skipped_documents = 0;
  std::int64_t skipped_hidden = 0;
  std::vector<FileReport> files;

  [[nodiscard]] Verdict worst() const;
  // Returns a sentence with the number of files for each verdict.
  [[nodiscard]] std::string summary() const;
};

}  // namespace tool
