// The checks, with their severities and thresholds. docs/qc.md lists the name of each rule.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>

namespace itu::qc {

// clang-format off
enum class Check {
  damage, system, levels, range, flashes, field_order, scan, cadence, black, freeze, framing,
  upconversion, loudness, true_peak, silence, phase, clipping, timing,
};
inline constexpr auto kCheckNames = std::to_array<std::string_view>({
  "damage", "system", "levels", "range", "flashes", "field-order", "scan", "cadence", "black", "freeze", "framing",
  "upconversion", "loudness", "true-peak", "silence", "phase", "clipping", "timing",
});
// clang-format on

enum class Severity { off, warning, failure };

std::string_view name_of(Check check);
std::string_view name_of(Severity severity);

class Rules {
 public:
  Rules();

  // These throw Error with the name of any rule that is unknown, or whose value is wrong.

  // Takes text such as "black.seconds=3,freeze.severity=off".
  void set(std::string_view list);
  // Takes a key file, with a group for each check.
  void read(const std::filesystem::path& file);

  // Returns every rule, in the form that set() takes.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] Severity severity(Check check) const {
    return severities_.at(static_cast<std::size_t>(check));
  }

  Severity tags_severity = Severity::warning;  // This is for missing and contradictory tags.
  double levels_area = 1;                      // in percent of the picture
  double levels_low = 20;                      // These two are 10-bit codes, from EBU R 103.
  double levels_high = 984;
  double flashes_area = 25;       // in percent of the picture
  double flashes_contrast = 20;   // in cd/m2
  double flashes_per_second = 3;  // More than so many fail.
  double field_order_frames = 5;  // So many frames must show the wrong order.
  double scan_seconds = 1;        // Progressive pictures in interlaced video must last so long.
  double black_seconds = 2;
  double black_level = 2.5;  // in percent of white
  double freeze_seconds = 2;
  double freeze_noise = 0.3;  // This is the mean change from frame to frame, in 8-bit codes.
  double framing_seconds = 2;
  double framing_pixels = 2;  // A black edge must be at least so wide.
  double upconversion_seconds = 1;
  double loudness_target = -23;     // in LUFS
  double loudness_tolerance = 0.5;  // in LU
  double true_peak_limit = -1;      // in dBTP
  double silence_seconds = 2;
  double silence_level = -60;  // in dBFS, as the root mean square
  double phase_seconds = 1;
  double phase_correlation = -0.7;
  double clipping_samples = 3;
  double timing_difference = 0.2;  // Sound and picture may differ in length by so many seconds.

 private:
  void set(const std::string& name, const std::string& value);

  std::array<Severity, kCheckNames.size()> severities_{};
};

}  // namespace itu::qc
