// Collects the meter's results over a stream, gives the verdict, and writes the report. A "passage"
// is a run of successive frames that fail.
#pragma once

#include "engine/base/input_file_info.hpp"
#include "engine/base/report.hpp"
#include "engine/levels/level_stats.hpp"
#include "engine/levels/range_check.hpp"

namespace itu {

class LevelSummary {
 public:
  // Forgets all frames and starts a new report, or none if `path` is empty. If the report cannot be
  // written, this throws WriteError and changes nothing.
  void restart(const std::string& path);
  [[nodiscard]] std::string report_path() const { return report_ ? report_->path() : ""; }
  void set_input(InputFileInfo input) { input_ = std::move(input); }
  // These fields join the summary. Only HDR has any.
  void set_light_levels(Record levels) { light_levels_ = std::move(levels); }

  // Each of these three returns the passage that it ends, if any. A passage ends at a frame that
  // passes, at a break in the stream (call end_passage()), and at a change of settings.
  std::optional<LevelStats> add(const LevelStats& frame);
  std::optional<LevelStats> end_passage();
  std::optional<LevelStats> use_settings(Record settings);

  // Brings the report up to date. Throws WriteError.
  void save(const RangeCheck& range, bool is_complete);
  // Returns the verdict and the report's summary.
  [[nodiscard]] Record outcome() const;

 private:
  [[nodiscard]] ReportTrailer trailer() const;

  std::unique_ptr<Report> report_;
  InputFileInfo input_;
  Record settings_;
  int settings_changes_ = 0;
  LevelStats total_;
  LevelStats passage_;
  FrameNumber failing_frames_ = 0;
  RangeCheck range_;
  Record light_levels_;
  bool is_complete_ = false;
};

}  // namespace itu
