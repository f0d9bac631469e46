// Checks the order of the test chart's fields and frames.
#pragma once

#include "engine/verify/chart_view.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

// The rate and scan that the caps and the buffer flags state.
struct StatedScan {
  Rational rate;
  bool is_interlaced = false;
  std::optional<FieldOrder> order;
};

using FieldReadings = std::array<FieldReading, 2>;

// Checks one frame for swapped, blended or dropped fields.
void check_fields(const FieldReadings& fields, const TestChartView& view, const StatedScan& scan,
                  Verdict& verdict);

// Follows the frame numbers to find drops and repeats. They stay faults until the stream ends.
class SequenceChecker {
 public:
  // Returns true if this frame shows a new drop or repeat.
  bool follow(const FieldReadings& fields, const TestChartView& view, const StatedScan& scan,
              const Verdict& verdict);
  // Allows any number next, as after a seek. The faults found so far are kept.
  void reset() { last_.reset(); }

  void report(Verdict& verdict) const;

 private:
  struct FrameList {
    std::int64_t count = 0;
    std::vector<std::string> listed;

    void add(FrameNumber first, FrameNumber frames);
    [[nodiscard]] std::string list() const;
  };

  std::optional<std::pair<FrameNumber, FrameNumber>> last_;  // of the earlier and the later field
  int times_shown_ = 0;     // how many frames in a row had those numbers
  FrameNumber unread_ = 0;  // unreadable frames since then; each counts as the frame that was due
  FrameList dropped_;
  FrameList repeated_;
};

}  // namespace itu
