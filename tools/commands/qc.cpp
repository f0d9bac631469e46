// gst-itu qc checks files and folders, and writes one report for them all.
#include "commands/command.hpp"
#include "common/console.hpp"
#include "qc/batch.hpp"
#include "qc/report_json.hpp"
#include "sound/loudness.hpp"

namespace tool {
namespace {

QcRequest qc_request_of(const Arguments& arguments) {
  QcRequest request;
  // No container can say PsF, so it is no fault where it is asked for.
  if (const itu::System* system = arguments.system();
      system && system->scan == itu::Scan::segmented)
    request.rules.set("scan.seconds=86400");
  if (arguments.has("rules")) request.rules.read(arguments.value("rules"));
  if (arguments.has("loudness")) {
    const LoudnessTarget target = LoudnessTarget::parse(arguments.value("loudness"));
    request.rules.loudness_target = target.loudness;
    request.rules.true_peak_limit = target.true_peak;
    // ATSC A/85 allows 2 LU either way.
    if (arguments.value("loudness") == "a85") request.rules.loudness_tolerance = 2;
  }
  for (const std::string& rule : arguments.settings({})) request.rules.set(rule);
  for (const char* option : {"aspect", "dynamic-range"}) {
    if (arguments.has(option) && !arguments.has("system"))
      throw itu::Error{"--{} needs --system.", option};
  }
  request.system = arguments.system();
  request.variant = arguments.variant(request.system);
  request.states_aspect = arguments.has("aspect");
  if (arguments.has("profile")) request.profile = &arguments.profile();
  if (request.profile != nullptr && request.system != nullptr)
    request.profile->check(*request.system, request.variant.dynamic_range);
  return request;
}

// If two reports have a file with the same id, the later result counts. Files of the same name on
// different machines have different ids.
QcReport merged(const Arguments& arguments) {
  for (const char* option :
       {"rules", "loudness", "set", "system", "profile", "aspect", "dynamic-range"}) {
    if (arguments.has(option))
      throw itu::Error{"--merge checks nothing, so leave out --{}.", option};
  }
  QcReport all;
  std::map<std::pair<std::string, std::string>, FileReport> files;
  for (const std::string& name : arguments.files) {
    QcReport part = read_report(name);
    all.is_complete &= part.is_complete;
    all.skipped_documents += part.skipped_documents;
    all.skipped_hidden += part.skipped_hidden;
    for (FileReport& file : part.files) {
      const std::pair key{file.file, file.id};
      files[key] = std::move(file);
    }
  }
  for (auto& [key, file] : files) all.files.push_back(std::move(file));
  return all;
}

ExitStatus run_qc(const Arguments& arguments) {
  const fs::path output = arguments.value("output", "out");
  const bool merges = arguments.has("merge");
  const QcRequest request = merges ? QcRequest{} : qc_request_of(arguments);
  QcReport report = merges ? merged(arguments) : QcReport{};
  ReportFolder folder{output};
  if (!merges)
    check_files(request, find_media_files(arguments.files, output, report), ITU_VERSION, folder,
                report);
  if (report.files.empty()) {
    throw_if_interrupted();
    throw itu::Error{"There is no media file to check. {}", report.summary()};
  }
  std::cout << report.summary() << '\n';
  folder.write(report, arguments.has("csv"));
  if (was_interrupted() && !report.is_complete) return ExitStatus::interrupted;
  if (report.worst() == Verdict::error || !report.is_complete) return ExitStatus::error;
  return report.worst() == Verdict::fail ? ExitStatus::file_fails : ExitStatus::ok;
}

}  // namespace

Command qc_command() {
  // clang-format off
  return {"qc",
          {"FILE|FOLDER...", 1, SIZE_MAX, "Give a file or a folder."},
          "Checks picture and sound of many files, and writes a report",
          "It prints a line for each file, and writes qc.json and qc.html. Another run in the same folder\n"
          "does not repeat unchanged files. It exits with 1 if a file fails, and 2 if one cannot be checked.",
          {kOutputOption,
           {"system", 0, "SYSTEM", "fail files that are not in this system, such as 1080i50"},
           {"aspect", 0, "16:9|4:3", "with --system, the shape of standard definition (default: either)"},
           kDynamicRangeOption,
           {"profile", 0, "PROFILE", "fail files that are not of this kind, from gst-itu profiles"},
           {"loudness", 0, "TARGET", "r128 (default), a85, or LUFS such as -16"},
           {"rules", 0, "FILE", "a key file of thresholds and severities"},
           set_option("one rule, such as black.seconds=3 or freeze.severity=off"),
           {"csv", 0, nullptr, "also write qc.csv"},
           {"merge", 0, nullptr, "check nothing, but make one report from several qc.json files"}},
          run_qc};
  // clang-format on
}

}  // namespace tool
