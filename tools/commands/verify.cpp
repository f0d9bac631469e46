// gst-itu verify runs ituverify on a file, and prints what has been done to its test signal.
#include <deque>
#include <optional>
#include <sstream>

#include "commands/command.hpp"
#include "common/file_job.hpp"
#include "common/message_fields.hpp"
#include "elements/verify/pips_event.hpp"
#include "sound/pip_listener.hpp"

namespace tool {
namespace {

class VerifyJob final : public FileJob {
 public:
  // If `report` is empty, no report is written.
  VerifyJob(const InputFile& input, const fs::path& report, Console& output)
      : FileJob{
            input, {"ituverify name=first ! fakesink", {}, "Verifying", JobKind::report}, output} {
    pipeline().set("first", "report-location", report);
  }

  // Prints the faults and the verdict, and returns true if the file passes.
  bool verify() {
    run();
    if (!verdict_) throw itu::Error{"The verifier gave no verdict."};
    if (field("signal").empty()) {
      console().print("Verdict: NO SIGNAL. gst-itu generate --pattern probe makes one.");
      return false;
    }
    print_lip_sync();
    if (!field("notes").empty()) console().print("Note: " + field("notes"));
    std::istringstream faults{field("faults")};
    for (std::string nick; std::getline(faults, nick, ',');)
      console().print(itu::formatted("Fault: {}. {}", nick, field(nick + "-cause")));
    const bool passes = field("faults").empty() && !has_lost_probe_ && !is_damaged();
    const bool is_exact = number_field(verdict_.get(), "bit-exact") != 0;
    console().print(itu::formatted("Verdict: {}{}. The signal is {}{}", passes ? "PASS" : "FAIL",
                                   is_damaged() ? ". The file is damaged" : "", field("signal"),
                                   has_lost_probe_ ? ", and is lost in some frames."
                                   : is_exact      ? ", and is bit-exact."
                                                   : "."));
    return passes;
  }

 private:
  [[nodiscard]] std::string field(const std::string& name) const {
    return string_field(verdict_.get(), name);
  }

  void handle_other_stream(const StreamInfo& stream, const StreamInfo& video) override {
    if (stream.kind == "sound" && stream.is_decodable)
      listeners_.emplace_back(pipeline(), source().pad(stream).get());
    FileJob::handle_other_stream(stream, video);
  }

  void before_end(GstPad* verifier) override {
    // Even a file without sound gives one channel, so that the verifier misses its pips.
    gst_pad_send_event(verifier, itu::pips_event({}).release());
    for (PipListener& listener : listeners_) {
      for (const std::vector<itu::SyncMark>& pips : listener.finish())
        gst_pad_send_event(verifier, itu::pips_event(pips).release());
    }
  }

  void print_lip_sync() {
    if (!gst_structure_has_field(verdict_.get(), "av-offset-ms")) return;
    const auto number = [&](const char* name) { return number_field(verdict_.get(), name); };
    const double offset = number("av-offset-ms");
    const auto marks = static_cast<long>(number("av-marks"));
    console().print(itu::formatted(
        "Lip sync: the sound is {}. {}",
        offset == 0 ? "in step"
                    : itu::formatted("{:g} ms {}", std::abs(offset), offset > 0 ? "late" : "early"),
        marks < 2
            ? "There is only one mark, so the drift is not known."
            : itu::formatted(
                  "Over {} marks it lies from {:+g} to {:+g} ms, and drifts by {:+g} ppm.", marks,
                  number("av-offset-min-ms"), number("av-offset-max-ms"), number("av-drift-ppm"))));
  }

  // The verdict at the end repeats all of ituverify's notes, except those about the input's tags.
  [[nodiscard]] bool is_redundant(const GstMessage& message,
                                  const std::string& text) const override {
    return g_str_equal(GST_MESSAGE_SRC_NAME(&message), "first") && !text.starts_with("The input's");
  }

  void on_message(const GstStructure* fields) override {
    if (!gst_structure_has_name(fields, "ituverify")) return;
    const bool had_probe = verdict_ && field("signal") == "probe";
    verdict_.reset(gst_structure_copy(fields));
    has_lost_probe_ |= had_probe && field("signal").empty();
  }

  Owned<GstStructure> verdict_;  // This is the latest message from ituverify.
  std::deque<PipListener> listeners_;
  bool has_lost_probe_ = false;
};

ExitStatus verify(const Arguments& arguments) {
  const InputFile input = arguments.input(arguments.files[0]);
  std::optional<OutputFile> report;
  if (const fs::path name = arguments.value("report"); !name.empty()) {
    if (!has_extension(name, ".json") && !has_extension(name, ".csv"))
      throw itu::Error{"End the report's name in .json or .csv."};
    report.emplace(name, input);
  }
  Console console;
  const bool passes = VerifyJob{input, report ? report->path() : fs::path{}, console}.verify();
  if (report) report->publish();
  return passes ? ExitStatus::ok : ExitStatus::file_fails;
}

}  // namespace

Command verify_command() {
  return {"verify",
          kOneFile,
          "Names what has been done to the probe or the bars in a file, or measures its lip sync",
          "The file fails if it has a fault, damage, or no test signal.",
          {{"report", 0, "REPORT", "also write a report, ending in .json or .csv"}, kRateOption},
          verify};
}

}  // namespace tool
