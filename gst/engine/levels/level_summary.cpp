// A stream fails if any frame fails or its file is damaged. It passes only once it is complete.
#include "engine/levels/level_summary.hpp"

#include <utility>

namespace itu {

void LevelSummary::restart(const std::string& path) {
  LevelSummary fresh;
  fresh.settings_ = settings_;
  fresh.input_ = input_;
  if (!path.empty()) {
    fresh.report_ = std::make_unique<Report>(
        path, Report::Layout{"gst-itu-levels", 1, "passage", LevelStats{}.as_row()},
        fresh.trailer());
  }
  *this = std::move(fresh);
}

std::optional<LevelStats> LevelSummary::add(const LevelStats& frame) {
  total_ += frame;
  if (!frame.alarm) return end_passage();
  passage_ += frame;
  failing_frames_ += frame.frames;
  return std::nullopt;
}

std::optional<LevelStats> LevelSummary::end_passage() {
  if (passage_.frames == 0) return std::nullopt;
  if (report_) report_->add_row(passage_.as_row());
  return std::exchange(passage_, {});
}

std::optional<LevelStats> LevelSummary::use_settings(Record settings) {
  if (settings == settings_) return std::nullopt;
  settings_ = std::move(settings);
  settings_changes_ += total_.frames > 0 ? 1 : 0;
  return end_passage();
}

void LevelSummary::save(const RangeCheck& range, bool is_complete) {
  range_ = range;
  is_complete_ = is_complete;
  if (report_) report_->update(trailer());
}

ReportTrailer LevelSummary::trailer() const {
  const bool has_passed = is_complete_ && total_.frames > 0;
  return {passage_.frames > 0 ? std::optional{passage_.as_row()} : std::nullopt, settings_,
          Record{{"complete", is_complete_},
                 {"failing-frames", as_count(failing_frames_)},
                 {"settings-changes", settings_changes_},
                 {"timecode-worst", total_.worst.timecode}} +
              total_.figures() + range_.evidence() + light_levels_,
          input_.record(),
          total_.alarm || input_.damage > 0 ? "fail"
          : has_passed                      ? "pass"
                                            : "incomplete"};
}

Record LevelSummary::outcome() const {
  const ReportTrailer all = trailer();
  return Record{{"verdict", all.verdict}} + all.summary;
}

}  // namespace itu
