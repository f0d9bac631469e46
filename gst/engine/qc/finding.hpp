// What a check has found, and where.
#pragma once

#include <vector>

#include "engine/base/record.hpp"
#include "engine/qc/rules.hpp"
#include "engine/standard/frame_time.hpp"

namespace itu::qc {

constexpr double in_seconds(Nanoseconds time) { return static_cast<double>(time) / kSecond; }

// One frame, or one block of sound.
struct Place {
  Nanoseconds start = 0;
  Nanoseconds end = 0;
  std::string timecode{};  // Sound has none.
};

struct Passage {
  Place first;
  Place last;

  [[nodiscard]] double seconds() const { return in_seconds(last.end - first.start); }
  // Containers round times to a millisecond, and that must not decide.
  [[nodiscard]] bool lasts(double least_seconds) const { return seconds() > least_seconds - 0.002; }
  [[nodiscard]] Record record() const;
};

// What gst-itu conform needs to cure a fault. Both are empty if it cannot.
struct Cure {
  std::string options{};
  std::string system{};

  [[nodiscard]] bool exists() const { return !options.empty() || !system.empty(); }
  // Returns a command for a POSIX shell, or nothing.
  [[nodiscard]] std::string command(const std::string& file) const;
};

struct Finding {
  Check check{};
  double size = 0;
  std::string unit{};
  std::string message{};  // This is one sentence.
  Cure cure{};
  Passage passage{};
  Severity severity = Severity::off;
  bool is_ongoing = false;  // If this is set, the whole finding comes again once it has ended.

  // `file` is the name that the cure gives to the input.
  [[nodiscard]] Record record(const std::string& file) const;
};

// Collects findings, and gives each the severity of its check.
class Findings {
 public:
  explicit Findings(const Rules& rules) : rules_{rules} {}

  [[nodiscard]] const Rules& rules() const { return rules_; }
  void add(Finding finding, const Passage& passage);
  std::vector<Finding> take();

 private:
  const Rules& rules_;
  std::vector<Finding> found_;
};

}  // namespace itu::qc
