#include "engine/qc/rules.hpp"

#include <glib.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/base/text_file.hpp"

namespace itu::qc {
namespace {

constexpr auto kSeverityNames = std::to_array<std::string_view>({"off", "warning", "failure"});
constexpr std::string_view kTagsSeverity = "system.tags-severity";

struct Threshold {
  std::string_view name;
  double Rules::*member;
  double min;
  double max;
};

constexpr double kDay = 86400;
constexpr auto kThresholds = std::to_array<Threshold>({
    {"levels.area", &Rules::levels_area, 0, 100},
    {"levels.low", &Rules::levels_low, 0, 200},
    {"levels.high", &Rules::levels_high, 700, 1023},
    {"flashes.area", &Rules::flashes_area, 1, 100},
    {"flashes.contrast", &Rules::flashes_contrast, 1, 1000},
    {"flashes.per-second", &Rules::flashes_per_second, 1, 7},
    {"field-order.frames", &Rules::field_order_frames, 2, 10000},
    {"scan.seconds", &Rules::scan_seconds, 0.1, kDay},
    {"black.seconds", &Rules::black_seconds, 0, kDay},
    {"black.level", &Rules::black_level, 0, 50},
    {"freeze.seconds", &Rules::freeze_seconds, 0, kDay},
    {"freeze.noise", &Rules::freeze_noise, 0, 50},
    {"framing.seconds", &Rules::framing_seconds, 0.1, kDay},
    {"framing.pixels", &Rules::framing_pixels, 1, 10000},
    {"upconversion.seconds", &Rules::upconversion_seconds, 0.1, kDay},
    {"loudness.target", &Rules::loudness_target, -60, -5},
    {"loudness.tolerance", &Rules::loudness_tolerance, 0, 60},
    {"true-peak.limit", &Rules::true_peak_limit, -60, 12},
    {"silence.seconds", &Rules::silence_seconds, 0.01, kDay},
    {"silence.level", &Rules::silence_level, -150, 0},
    {"phase.seconds", &Rules::phase_seconds, 0.1, kDay},
    {"phase.correlation", &Rules::phase_correlation, -1, 0},
    {"clipping.samples", &Rules::clipping_samples, 1, 10000},
    {"timing.difference", &Rules::timing_difference, 0, kDay},
});

using OwnedText = std::unique_ptr<char, decltype(&g_free)>;
using OwnedList = std::unique_ptr<char*, decltype(&g_strfreev)>;

// Drops a comment and the spaces around the text, and ignores its case.
std::string bare(std::string text) {
  text.resize(std::min(text.find_first_of("#;"), text.size()));
  std::ranges::transform(text, text.begin(), g_ascii_tolower);
  return g_strstrip(text.data());
}

Severity severity_in(const std::string& name, const std::string& value) {
  const auto* found = std::ranges::find(kSeverityNames, value);
  if (found == kSeverityNames.end())
    throw Error{"The rule {} needs off, warning or failure, not '{}'.", name, value};
  return static_cast<Severity>(found - kSeverityNames.begin());
}

[[noreturn]] void refuse_rule(const std::string& name) {
  const std::string check = name.substr(0, name.find('.'));
  if (std::ranges::count(kCheckNames, check) == 0)
    throw Error{"There is no rule '{}'. Its name must start with a check: {}.", name,
                joined(kCheckNames, ", ")};
  std::vector<std::string> known{check + ".severity"};
  if (kTagsSeverity.starts_with(check + '.')) known.emplace_back(kTagsSeverity);
  for (const Threshold& threshold : kThresholds) {
    if (threshold.name.starts_with(check + '.')) known.emplace_back(threshold.name);
  }
  throw Error{"There is no rule '{}'. Use one of: {}.", name, joined(known, ", ")};
}

// GKeyFile knows only whole lines of comment, and only those that start with #.
std::string text_in(const std::filesystem::path& file) {
  std::string lines;
  for (const std::string& line : split(read_text_file(file, "a key file"), '\n'))
    (lines += bare(line)) += '\n';
  return lines;
}

}  // namespace

std::string_view name_of(Check check) { return kCheckNames.at(static_cast<std::size_t>(check)); }

std::string_view name_of(Severity severity) {
  return kSeverityNames.at(static_cast<std::size_t>(severity));
}

Rules::Rules() {
  severities_.fill(Severity::warning);
  for (const Check check : {Check::damage, Check::system, Check::levels, Check::flashes,
                            Check::field_order, Check::loudness, Check::true_peak})
    severities_.at(static_cast<std::size_t>(check)) = Severity::failure;
}

void Rules::set(const std::string& name, const std::string& value) {
  if (name == kTagsSeverity) {
    tags_severity = severity_in(name, value);
    return;
  }
  for (std::size_t check = 0; check < kCheckNames.size(); ++check) {
    if (name != formatted("{}.severity", kCheckNames.at(check))) continue;
    severities_.at(check) = severity_in(name, value);
    return;
  }
  const auto* threshold = std::ranges::find(kThresholds, name, &Threshold::name);
  if (threshold == kThresholds.end()) refuse_rule(name);
  char* end = nullptr;
  const double number = g_ascii_strtod(value.c_str(), &end);
  if (value.empty() || *end != '\0' || !(number >= threshold->min && number <= threshold->max))
    throw Error{"The rule {} needs a number from {:g} to {:g}, with a decimal point, not '{}'.",
                name, threshold->min, threshold->max, value};
  this->*threshold->member = number;
}

void Rules::set(std::string_view list) {
  if (list.empty()) return;
  for (const std::string& rule : split(list, ',')) {
    const std::size_t sign = rule.find('=');
    if (sign == std::string::npos)
      throw Error{
          "Each rule needs NAME=VALUE, with a decimal point as in black.seconds=2.5, not '{}'.",
          list};
    set(bare(rule.substr(0, sign)), bare(rule.substr(sign + 1)));
  }
}

void Rules::read(const std::filesystem::path& file) try {
  const std::string text = text_in(file);
  const std::unique_ptr<GKeyFile, decltype(&g_key_file_unref)> keys{g_key_file_new(),
                                                                    g_key_file_unref};
  GError* error = nullptr;
  if (!g_key_file_load_from_data(keys.get(), text.data(), text.size(), G_KEY_FILE_KEEP_TRANSLATIONS,
                                 &error)) {
    const std::unique_ptr<GError, decltype(&g_error_free)> owned{error, g_error_free};
    throw Error{"{}. Write a check such as [black], and under it lines such as seconds=3.",
                error->message};
  }
  const OwnedList groups{g_key_file_get_groups(keys.get(), nullptr), g_strfreev};
  for (char* const* group = groups.get(); *group != nullptr; ++group) {
    const OwnedList names{g_key_file_get_keys(keys.get(), *group, nullptr, nullptr), g_strfreev};
    for (char* const* name = names.get(); *name != nullptr; ++name)
      set(formatted("{}.{}", bare(*group), *name),
          OwnedText{g_key_file_get_value(keys.get(), *group, *name, nullptr), g_free}.get());
  }
} catch (const Error& error) {
  throw ReadError{"The rules in '{}': {}", file.string(), error.what()};
}

std::string Rules::text() const {
  std::vector<std::string> rules{formatted("{}={}", kTagsSeverity, name_of(tags_severity))};
  for (std::size_t check = 0; check < kCheckNames.size(); ++check)
    rules.push_back(
        formatted("{}.severity={}", kCheckNames.at(check), name_of(severities_.at(check))));
  for (const Threshold& threshold : kThresholds)
    rules.push_back(formatted("{}={}", threshold.name, this->*threshold.member));
  return joined(rules, ",");
}

}  // namespace itu::qc
