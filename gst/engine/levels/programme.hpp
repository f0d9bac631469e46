// What the frames of a stream add up to: failing passages, a verdict, and the report of them.
#pragma once

#include "engine/base/input_facts.hpp"
#include "engine/base/report.hpp"
#include "engine/levels/passage.hpp"
#include "engine/levels/range_check.hpp"

namespace itu {

class Programme {
 public:
  // Starts afresh, with no report if `path` is empty. Throws WriteFailure, and then changes
  // nothing.
  void restart(const std::string& path);
  [[nodiscard]] std::string report_path() const { return report_ ? report_->path() : ""; }
  void name_input(InputFacts input) { input_ = std::move(input); }

  // Each of these returns the failing passage that it ends, if any.

  std::optional<Passage> add(const Passage& frame);
  // The next frame does not follow on from the last.
  std::optional<Passage> interrupt();
  std::optional<Passage> use_settings(Record settings);

  // Brings the report up to date. Throws WriteFailure.
  void save(const RangeCheck& range, bool is_complete);
  [[nodiscard]] Record outcome() const;

 private:
  [[nodiscard]] Trailer trailer() const;

  std::unique_ptr<Report> report_;
  InputFacts input_;
  Record settings_;
  int settings_changes_ = 0;
  Passage whole_;
  Passage failing_;
  FrameNumber failing_frames_ = 0;
  RangeCheck range_;
  bool is_complete_ = false;
};

}  // namespace itu
