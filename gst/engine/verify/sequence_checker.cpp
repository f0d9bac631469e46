// Finds field faults from the chart's field marks, and drops and repeats from its frame numbers.
#include "engine/verify/sequence_checker.hpp"

#include <utility>

namespace itu {
namespace {

constexpr std::size_t kMaxListed = 20;

// Returns the shortest signed step between two counts that wrap at `cycle`, a power of two.
FrameNumber step_between(FrameNumber from, FrameNumber to, FrameNumber cycle) {
  return ((to - from + cycle / 2) & (cycle - 1)) - cycle / 2;
}

// Tells whether the stream has one frame for each original field. It is empty if the chart has no
// system or the stream has no rate.
std::optional<bool> has_field_rate(const TestChartView& view, const StatedScan& scan) {
  const System* system = view.origin.named_system();
  if (system == nullptr || scan.rate == 0) return std::nullopt;
  return scan.rate > system->frame_rate * Rational{3, 2};
}

void report_field_swap(Verdict& verdict) {
  verdict.add(Fault::field_swap, 1,
              "The second field of each frame shows an earlier instant than the first, so correct "
              "field-order, or look for a step that moves the picture by a row.");
}

}  // namespace

void check_fields(const FieldReadings& fields, const TestChartView& view, const StatedScan& scan,
                  Verdict& verdict) {
  const bool is_top_first = scan.order.value_or(view.origin.order) == FieldOrder::top_first;
  const FieldReading& first = fields.at(is_top_first ? 0 : 1);
  const FieldReading& second = fields.at(is_top_first ? 1 : 0);
  if (!view.origin.is_interlaced) {
    if (!first.frame && !second.frame) {
      verdict.faults.try_emplace(
          Fault::unexplained,
          Finding{0, "The frame number cannot be read, so look for a step that blends frames."});
    } else if (first.frame && second.frame && scan.is_interlaced &&
               step_between(*first.frame, *second.frame, chart::kFrameNumbers) < 0) {
      report_field_swap(verdict);
    }
    return;
  }

  const auto report_deinterlaced = [&](double fields_lost, const char* how) {
    verdict.add(Fault::deinterlaced, fields_lost,
                "{}, so look for a deinterlacer, or a step that takes the video for progressive.",
                how);
  };
  if (!first.mark || !second.mark) {
    if (!view.has_new_height()) return report_deinterlaced(0.5, "The two fields are blended");
    verdict.notes.insert("The scaling has mixed the two fields.");
    return;
  }
  const FrameNumber step = step_between(*first.mark, *second.mark, chart::kFieldMarkCount);
  if (step == 0) return report_deinterlaced(1, "Each frame shows only one field's instant");
  if (!scan.is_interlaced && has_field_rate(view, scan) == true)
    return report_deinterlaced(0.5, "Each field is woven into two frames");
  if (step < 0) report_field_swap(verdict);
  if (!scan.is_interlaced)
    verdict.notes.insert("The caps say progressive, but both fields are still there.");
}

void SequenceChecker::FrameList::add(FrameNumber first, FrameNumber frames) {
  count += frames;
  if (listed.size() > kMaxListed) return;
  listed.push_back(listed.size() == kMaxListed ? "..."
                   : frames > 1                ? formatted("{}-{}", first, first + frames - 1)
                                               : std::to_string(first));
}

std::string SequenceChecker::FrameList::list() const {
  return formatted("{} {} ({})", count, count == 1 ? "frame" : "frames", joined(listed, ", "));
}

bool SequenceChecker::follow(const FieldReadings& fields, const TestChartView& view,
                             const StatedScan& scan, const Verdict& verdict) {
  const auto step = [](FrameNumber from, FrameNumber to) {
    return step_between(from, to, chart::kFrameNumbers);
  };
  if (!fields[0].frame && !fields[1].frame) {
    ++unread_;
    return false;
  }
  std::pair now{fields[0].frame.value_or(fields[1].frame.value_or(0)),
                fields[1].frame.value_or(fields[0].frame.value_or(0))};
  if (step(now.first, now.second) < 0) std::swap(now.first, now.second);
  const auto last = std::exchange(last_, now);
  const FrameNumber unread = std::exchange(unread_, 0);
  const int shown = std::exchange(times_shown_, last == now ? times_shown_ + 1 : 1);
  if (!last) return false;

  const std::int64_t before = dropped_.count + repeated_.count;
  const auto count_gap = [&](FrameNumber from, FrameNumber to, FrameNumber excused) {
    if (const FrameNumber missing = step(from, to) - 1 - excused; missing > 0)
      dropped_.add(from + 1 + excused, missing);
  };
  count_gap(last->second, now.first, unread);
  count_gap(now.first, now.second, 0);
  if (view.origin.is_interlaced && !scan.is_interlaced &&
      has_field_rate(view, scan).value_or(verdict.has(Fault::deinterlaced))) {
    // At field rate each frame is due twice. Repeats count only once the next frame comes, because
    // deinterlacers repeat their last frame as they drain.
    for (int more = 2; last != now && more < shown; more += 2) repeated_.add(last->second, 1);
  } else if (last == now) {
    repeated_.add(now.second, 1);
  }
  if (step(last->second, now.second) < 0) repeated_.add(now.second, 1);
  return dropped_.count + repeated_.count > before;
}

void SequenceChecker::report(Verdict& verdict) const {
  if (dropped_.count > 0) {
    verdict.add(Fault::frame_drop, static_cast<double>(dropped_.count),
                "The chain has lost {}, so look for a change of rate, a leaky queue, or an element "
                "that drops late frames.",
                dropped_.list());
  }
  if (repeated_.count > 0) {
    verdict.add(
        Fault::frame_repeat, static_cast<double>(repeated_.count),
        "The chain has repeated {}, so look for a change of rate, or a step that fills gaps.",
        repeated_.list());
  }
}

}  // namespace itu
