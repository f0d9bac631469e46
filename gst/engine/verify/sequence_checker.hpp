// The order of the probe's fields and frames.
#pragma once

#include "engine/verify/chart_view.hpp"
#include "engine/verify/verdict.hpp"

namespace itu {

// As the caps and flags have it.
struct StatedScan {
  Rational rate;
  bool is_interlaced = false;
  std::optional<FieldOrder> order;
};

using FieldReadings = std::array<FieldReading, 2>;

void judge_fields(const FieldReadings& fields, const ProbeView& view, const StatedScan& scan,
                  Verdict& verdict);

// Follows the frame numbers. Its faults last for the rest of the stream.
class SequenceChecker {
 public:
  // Returns true if this frame brings a new drop or repeat.
  bool follow(const FieldReadings& fields, const ProbeView& view, const StatedScan& scan,
              const Verdict& verdict);
  // The next number need not follow the last.
  void reset() { last_.reset(); }

  void report(Verdict& verdict) const;

 private:
  struct Tally {
    std::int64_t count = 0;
    std::vector<std::string> first_ones;

    void add(FrameNumber first, FrameNumber frames);
    [[nodiscard]] std::string list() const;
  };

  std::optional<std::pair<FrameNumber, FrameNumber>> last_;  // the earlier and the later field's
  int showings_ = 0;
  FrameNumber unread_ = 0;  // each of those stands for whichever frame was due
  Tally dropped_;
  Tally repeated_;
};

}  // namespace itu
