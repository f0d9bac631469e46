#include "engine/verify/verdict.hpp"

#include <array>
#include <cmath>

#include "engine/base/error.hpp"

namespace itu {

std::string nick_of(Fault fault) {
  constexpr std::array kNicks{"matrix",       "range-squeezed", "range-stretched", "clipped",
                              "bit-depth",    "chroma-shift",   "chroma-swap",     "field-swap",
                              "deinterlaced", "scaled",         "frame-drop",      "frame-repeat",
                              "unexplained"};
  return kNicks.at(static_cast<std::size_t>(fault));
}

std::string roughly(double value) { return formatted("{:g}", std::round(value * 100) / 100 + 0.0); }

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
  Record record{{"signal-found", !signal.empty()},
                {"signal", signal},
                {"system", system},
                {"faults", fault_nicks()},
                {"worst-error", worst_error},
                {"bit-exact", is_bit_exact},
                {"notes", joined(std::vector<std::string>{notes.begin(), notes.end()}, " ")}};
  for (const auto& [fault, finding] : faults) {
    record.push_back({nick_of(fault) + "-size", finding.size});
    record.push_back({nick_of(fault) + "-cause", finding.cause});
  }
  return record;
}

}  // namespace itu
