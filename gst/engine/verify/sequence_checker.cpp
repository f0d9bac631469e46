#include "engine/verify/sequence_checker.hpp"

#include <utility>

#include "engine/base/error.hpp"
#include "engine/verify/chart_checks.hpp"

namespace itu {
namespace {

constexpr std::size_t kMostListed = 20;

// The shortest way round, for counts that start again.
FrameNumber step_between(FrameNumber from, FrameNumber to, FrameNumber cycle) {
  return ((to - from + cycle / 2) & (cycle - 1)) - cycle / 2;
}

// Empty if the probe is of no system.
std::optional<bool> has_field_rate(const ProbeView& view, const StatedScan& scan) {
  const System* system = view.origin.named_system();
  if (system == nullptr || scan.rate == 0) return std::nullopt;
  return scan.rate > system->frame_rate * Rational{3, 2};
}

void report_field_swap(Verdict& verdict) {
  verdict.faults[Fault::field_swap] = {
      1,
      "The second field of each frame shows an earlier instant than the first, so correct "
      "field-order, or look for a step that moves the picture by a row."};
}

}  // namespace

void judge_fields(const FieldReadings& fields, const ProbeView& view, const StatedScan& scan,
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
    verdict.faults[Fault::deinterlaced] = {
        fields_lost,
        formatted("{}, so look for a deinterlacer, or a step that takes the video for progressive.",
                  how)};
  };
  if (!first.instant || !second.instant) {
    if (!is_resized_down(view)) return report_deinterlaced(0.5, "The two fields are blended");
    verdict.notes.insert("The scaling has mixed the two fields.");
    return;
  }
  const FrameNumber step = step_between(*first.instant, *second.instant, chart::kInstants);
  if (step == 0) return report_deinterlaced(1, "Each frame shows only one field's instant");
  if (!scan.is_interlaced && has_field_rate(view, scan) == true)
    return report_deinterlaced(0.5, "Each field is woven into two frames");
  if (step < 0) report_field_swap(verdict);
  if (!scan.is_interlaced)
    verdict.notes.insert("The caps say progressive, but both fields are still there.");
}

void SequenceChecker::Tally::add(FrameNumber first, FrameNumber frames) {
  count += frames;
  if (first_ones.size() > kMostListed) return;
  first_ones.push_back(first_ones.size() == kMostListed ? "..."
                       : frames > 1 ? formatted("{}-{}", first, first + frames - 1)
                                    : formatted("{}", first));
}

std::string SequenceChecker::Tally::list() const {
  return formatted("{}{}{})", count, count == 1 ? " frame (" : " frames (",
                   joined(first_ones, ", "));
}

bool SequenceChecker::follow(const FieldReadings& fields, const ProbeView& view,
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
  const int shown = std::exchange(showings_, last == now ? showings_ + 1 : 1);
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
    // Each frame is due twice. Deinterlacers repeat their last as they drain, so it is not counted.
    for (int more = 2; last != now && more < shown; more += 2) repeated_.add(last->second, 1);
  } else if (last == now) {
    repeated_.add(now.second, 1);
  }
  if (step(last->second, now.second) < 0) repeated_.add(now.second, 1);
  return dropped_.count + repeated_.count > before;
}

void SequenceChecker::report(Verdict& verdict) const {
  if (dropped_.count > 0) {
    verdict.faults[Fault::frame_drop] = {
        static_cast<double>(dropped_.count),
        formatted("The chain has lost {}, so look for a change of rate, a leaky queue, or an "
                  "element that drops late frames.",
                  dropped_.list())};
  }
  if (repeated_.count > 0) {
    verdict.faults[Fault::frame_repeat] = {
        static_cast<double>(repeated_.count),
        formatted(
            "The chain has repeated {}, so look for a change of rate, or a step that fills gaps.",
            repeated_.list())};
  }
}

}  // namespace itu
