// Describes and merges the faults of a verdict, and turns it into a record for reports.
#include "engine/verify/verdict.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace itu {

std::string nick_of(Fault fault) {
  constexpr std::array kNicks{"matrix",       "range-squeezed", "range-stretched", "clipped",
                              "bit-depth",    "chroma-shift",   "chroma-swap",     "field-swap",
                              "deinterlaced", "scaled",         "frame-drop",      "frame-repeat",
                              "transfer",     "primaries",      "unexplained",     "av-offset",
                              "no-sync-sound"};
  return kNicks.at(static_cast<std::size_t>(fault));
}

void Verdict::add_chroma_shift(double right, double down) {
  const auto rounded = [](double shift) { return std::round(std::abs(shift) * 100) / 100; };
  std::vector<std::string> shifts;
  if (std::abs(right) > 0.1)
    shifts.push_back(
        formatted("{:g} luma samples to the {}", rounded(right), right < 0 ? "left" : "right"));
  if (std::abs(down) > 0.1)
    shifts.push_back(formatted("{:g} rows too {}", rounded(down), down < 0 ? "high" : "low"));
  add(Fault::chroma_shift, std::abs(down) > std::abs(right) ? down : right,
      "Chroma lies {}: a step has resampled it from the wrong site, so check chroma-site there, or "
      "use ituconvert.",
      joined(shifts, " and "));
}

void Verdict::add_clipping(double kept, std::string_view what, Range range) {
  if (range == Range::full) {
    notes.insert("Full range has no sub-black or super-white.");
  } else if (has(Fault::range_stretched)) {
    notes.insert("The stretched range leaves no room for sub-black or super-white.");
  } else {
    const double lost = std::round(100 * std::clamp(1 - kept, 0.0, 1.0));
    add(Fault::clipped, lost,
        "Of the {}, up to {:g}% is lost: a step clips or goes through full range or RGB, so keep "
        "the video in limited range throughout.",
        what, lost);
  }
}

std::string Verdict::fault_nicks() const {
  std::vector<std::string> nicks;
  for (const auto& [fault, finding] : faults) nicks.push_back(nick_of(fault));
  return joined(nicks, ",");
}

bool Verdict::has_same_result(const Verdict& other) const {
  return signal == other.signal && system == other.system && is_bit_exact == other.is_bit_exact &&
         fault_nicks() == other.fault_nicks();
}

Verdict& Verdict::operator+=(const Verdict& later) {
  if (later.signal.empty()) return *this;
  is_bit_exact = later.is_bit_exact && (is_bit_exact || signal.empty());
  signal = later.signal;
  system = later.system;
  for (const auto& [fault, finding] : later.faults) {
    Finding& own = faults[fault];
    if (std::abs(finding.size) >= std::abs(own.size)) own = finding;
  }
  notes.insert(later.notes.begin(), later.notes.end());
  worst_error = std::max(worst_error, later.worst_error);
  return *this;
}

Record Verdict::record() const {
  Record record{
      {"signal-found", !signal.empty()}, {"signal", signal},           {"system", system},
      {"faults", fault_nicks()},         {"worst-error", worst_error}, {"bit-exact", is_bit_exact},
      {"notes", joined(notes, " ")}};
  for (const auto& [fault, finding] : faults) {
    record.push_back({nick_of(fault) + "-size", finding.size});
    record.push_back({nick_of(fault) + "-cause", finding.cause});
  }
  return record + lip_sync;
}

}  // namespace itu
