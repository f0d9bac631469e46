// What the frames of a stream add up to: failing passages, a verdict, and the report of them.
#pragma once

#include "engine/base/input_file_info.hpp"
#include "engine/base/report.hpp"
#include "engine/levels/level_stats.hpp"
#include "engine/levels/range_check.hpp"

namespace itu {

class LevelSummary {
 public:
  // Starts afresh, with no report if `path` is empty. Throws WriteError, and then changes
  // nothing.
  void restart(const std::string& path);
  [[nodiscard]] std::string report_path() const { return report_ ? report_->path() : ""; }
  void set_input(InputFileInfo input) { input_ = std::move(input); }

  // Each of these returns the failing passage that it ends, if any.

  std::optional<LevelStats> add(const LevelStats& frame);
  // The next frame does not follow on from the last.
  std::optional<LevelStats> end_passage();
  std::optional<LevelStats> use_settings(Record settings);

  // Brings the report up to date. Throws WriteError.
  void save(const RangeCheck& range, bool is_complete);
  [[nodiscard]] Record outcome() const;

 private:
  [[nodiscard]] ReportTrailer trailer() const;

  std::unique_ptr<Report> report_;
  InputFileInfo input_;
  Record settings_;
  int settings_changes_ = 0;
  LevelStats whole_;
  LevelStats failing_;
  FrameNumber failing_frames_ = 0;
  RangeCheck range_;
  bool is_complete_ = false;
};

}  // namespace itu
