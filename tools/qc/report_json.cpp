// The names of the members are public interface. See docs/qc.md.
#include "qc/report_json.hpp"

#include <fstream>
#include <nlohmann/json.hpp>

#include "engine/base/error.hpp"

namespace tool {
namespace {

using Json = nlohmann::ordered_json;

constexpr const char* kReportFormat = "gst-itu-qc";
constexpr int kReportVersion = 1;

// Each of these lists the members of one object once, for both reading and writing.

template <class Visit>
void visit_members(ReportedPassage& passage, const Visit& visit) {
  visit("start", passage.start);
  visit("end", passage.end);
  visit("start-timecode", passage.start_timecode);
  visit("end-timecode", passage.end_timecode);
}

template <class Visit>
void visit_members(ReportedFinding& finding, const Visit& visit) {
  visit("check", finding.check);
  visit("severity", finding.severity);
  visit_members(static_cast<ReportedPassage&>(finding), visit);
  visit("size", finding.size);
  visit("unit", finding.unit);
  visit("message", finding.message);
  visit("cure", finding.cure);
  visit("picture", finding.picture);
}

template <class Visit>
void visit_members(ReportedLineup& lineup, const Visit& visit) {
  visit("part", lineup.part);
  visit_members(static_cast<ReportedPassage&>(lineup), visit);
  visit("note", lineup.note);
}

template <class Visit>
void visit_members(Thumbnail& thumbnail, const Visit& visit) {
  visit("time", thumbnail.time);
  visit("picture", thumbnail.picture);
}

template <class Visit>
void visit_members(FileReport& file, const Visit& visit) {
  visit("file", file.file);
  visit("verdict", file.verdict);
  visit("error", file.error);
  visit("id", file.id);
  visit("container", file.container);
  visit("video", file.video);
  visit("system", file.system);
  visit("sound", file.sound);
  visit("duration", file.duration);
  visit("loudness", file.loudness);
  visit("notes", file.notes);
  visit("lineup", file.lineup);
  visit("findings", file.findings);
  visit("thumbnails", file.thumbnails);
  visit("level-graph", file.level_graph);
  visit("loudness-graph", file.loudness_graph);
}

template <class Value>
concept HasMembers = std::is_base_of_v<ReportedPassage, Value> ||
    std::is_same_v<Value, Thumbnail> || std::is_same_v<Value, FileReport>;

template <class Value>
concept IsList = std::is_same_v<Value, std::vector<typename Value::value_type>>;

template <class Value>
Json json_of(const Value& value) {
  if constexpr (std::is_same_v<Value, Verdict>) {
    return name_of(value);
  } else if constexpr (HasMembers<Value>) {
    Json object;
    visit_members(const_cast<Value&>(value),
                  [&](const char* name, const auto& member) { object[name] = json_of(member); });
    return object;
  } else if constexpr (IsList<Value>) {
    Json array = Json::array();
    for (const auto& item : value) array.push_back(json_of(item));
    return array;
  } else {
    return value;
  }
}

// A member that is missing keeps its default.
template <class Value>
void read_into(const Json& json, Value& value) {
  if constexpr (std::is_same_v<Value, Verdict>) {
    for (const Verdict verdict : {Verdict::pass, Verdict::warn, Verdict::fail, Verdict::error}) {
      if (json.get<std::string>() == name_of(verdict)) value = verdict;
    }
  } else if constexpr (HasMembers<Value>) {
    const auto& object = json.get_ref<const Json::object_t&>();
    visit_members(value, [&](const char* name, auto& member) {
      if (const auto found = object.find(name); found != object.end())
        read_into(found->second, member);
    });
  } else if constexpr (IsList<Value>) {
    for (const Json& item : json.get_ref<const Json::array_t&>())
      read_into(item, value.emplace_back());
  } else {
    json.get_to(value);
  }
}

}  // namespace

// JSON is UTF-8, so a byte of a file name that is not becomes U+FFFD.
std::string journal_line(const FileReport& file) {
  return json_of(file).dump(-1, ' ', false, Json::error_handler_t::replace);
}

// Each file takes one line, so that the whole report is never in memory twice.
void write_json(const QcReport& report, std::ostream& out) {
  out << itu::formatted(
      R"({{"format": "{}", "version": {}, "complete": {}, "skipped": {{"documents": {}, "hidden": {}}}, "files": [)",
      kReportFormat, kReportVersion, report.is_complete, report.skipped_documents,
      report.skipped_hidden);
  for (const FileReport& file : report.files)
    out << (&file == report.files.data() ? "\n" : ",\n") << journal_line(file);
  out << "\n]}\n";
}

QcReport read_report(const std::filesystem::path& name) try {
  std::ifstream in{name};
  if (!in || is_directory(name))
    throw itu::Error{"The report '{}' cannot be opened. Check its name.", name.string()};
  const Json json = Json::parse(in);
  if (json.at("format") != kReportFormat || json.at("version") != kReportVersion)
    throw itu::Error{"'{}' is not version {} of {}. Give a qc.json that this release can read.",
                     name.string(), kReportVersion, kReportFormat};
  QcReport report;
  report.is_complete = json.value("complete", true);
  report.skipped_documents = json.value("/skipped/documents"_json_pointer, 0);
  report.skipped_hidden = json.value("/skipped/hidden"_json_pointer, 0);
  read_into(json.at("files"), report.files);
  return report;
} catch (const Json::exception&) {
  throw itu::Error{"'{}' is not a whole report. Give a qc.json from gst-itu qc.", name.string()};
}

std::vector<FileReport> read_journal(const std::filesystem::path& name) {
  std::vector<FileReport> files;
  std::ifstream in{name};
  for (std::string line; std::getline(in, line);) {
    if (const Json json = Json::parse(line, nullptr, false); json.is_object())
      read_into(json, files.emplace_back());
  }
  return files;
}

}  // namespace tool
