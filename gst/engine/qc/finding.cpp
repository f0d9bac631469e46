// The names of the fields in these records are public interface. See docs/qc.md.
#include "engine/qc/finding.hpp"

#include <glib.h>

#include <cmath>
#include <memory>
#include <utility>

#include "engine/base/text.hpp"

namespace itu::qc {

Record Passage::record() const {
  const auto seconds_of = [](Nanoseconds time) { return std::round(time / 1e3) / 1e6; };
  return {{"start", seconds_of(first.start)},
          {"end", seconds_of(last.end)},
          {"start-timecode", first.timecode},
          {"end-timecode", last.timecode}};
}

Record Finding::record(const std::string& file) const {
  return Record{{"check", std::string{name_of(check)}},
                {"severity", std::string{name_of(severity)}}} +
         passage.record() +
         Record{{"size", std::round(size * 1000) / 1000},
                {"unit", unit},
                {"message", message},
                {"cure", cure.command(file)}};
}

std::string Cure::command(const std::string& file) const {
  if (!exists()) return "";
  const std::unique_ptr<char, decltype(&g_free)> quoted{g_shell_quote(file.c_str()), g_free};
  std::vector<std::string> words{"gst-itu conform"};
  if (!system.empty()) words.push_back("--system " + system);
  if (!options.empty()) words.push_back(options);
  if (file.starts_with('-')) words.emplace_back("--");
  words.emplace_back(quoted.get());
  return joined(words, " ");
}

void Findings::add(Finding finding, const Passage& passage) {
  finding.passage = passage;
  finding.severity = rules_.severity(finding.check);
  if (finding.severity != Severity::off) found_.push_back(std::move(finding));
}

std::vector<Finding> Findings::take() { return std::exchange(found_, {}); }

}  // namespace itu::qc
