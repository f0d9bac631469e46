// gst-itu verify: what has been done to the test signal in a file.
#include "commands/command.hpp"
#include "common/file_run.hpp"

namespace tool {
namespace {

class Verification final : public FileRun {
 public:
  Verification(const Input& input, const fs::path& report)
      : FileRun{input, "ituverify name=first ! fakesink", {}, Job::verifying} {
    pipeline().set("first", "report-location", report);
  }

  bool passes() {
    run();
    if (!last_) throw itu::Error{"The verifier gave no verdict."};
    const auto field = [&](const std::string& name) -> std::string {
      return gst_structure_get_string(last_.get(), name.c_str());
    };
    if (field("signal").empty()) {
      console().say("Verdict: NO SIGNAL. gst-itu generate --pattern probe makes one.");
      return false;
    }
    if (!field("notes").empty()) console().say("Note: " + field("notes"));
    std::istringstream faults{field("faults")};
    for (std::string nick; std::getline(faults, nick, ',');)
      console().say(itu::formatted("Fault: {}. {}", nick, field(nick + "-cause")));
    const bool is_clean = field("faults").empty() && !has_lost_probe_ && !is_damaged();
    gboolean is_exact = FALSE;
    gst_structure_get_boolean(last_.get(), "bit-exact", &is_exact);
    console().say(itu::formatted("Verdict: {}{}. The signal is {}{}", is_clean ? "PASS" : "FAIL",
                                 is_damaged() ? ". The file is damaged" : "", field("signal"),
                                 has_lost_probe_ ? ", and is lost in some frames."
                                 : is_exact      ? ", and is bit-exact."
                                                 : "."));
    return is_clean;
  }

 private:
  // The verdict at the end says it all once.
  [[nodiscard]] bool prints(const GstMessage& message, const std::string& note) const override {
    return !g_str_equal(GST_MESSAGE_SRC_NAME(&message), "first") || note.starts_with("The input's");
  }

  void on_message(const GstStructure* fields) override {
    if (!gst_structure_has_name(fields, "ituverify")) return;
    const auto is = [](const GstStructure* said, const char* signal) {
      return said != nullptr && g_strcmp0(gst_structure_get_string(said, "signal"), signal) == 0;
    };
    has_lost_probe_ |= is(last_.get(), "probe") && is(fields, "");
    last_.reset(gst_structure_copy(fields));
  }

  Owned<GstStructure> last_;
  bool has_lost_probe_ = false;
};

Status verify(const Arguments& arguments) {
  const Input input = arguments.input(arguments.files[0]);
  std::optional<Draft> report;
  if (const fs::path name = arguments.value("report"); !name.empty()) {
    if (!has_extension(name, ".json") && !has_extension(name, ".csv"))
      throw itu::Error{"End the report's name in .json or .csv."};
    report.emplace(name, input);
  }
  const bool passes = Verification{input, report ? report->path() : fs::path{}}.passes();
  if (report) report->publish();
  return passes ? Status::good : Status::file_fails;
}

}  // namespace

Command verify_command() {
  return {"verify",
          "FILE",
          "Names what has been done to the probe or the colour bars in a file",
          "The file fails if it has a fault, damage, or no test signal.",
          {{"report", 0, "REPORT", "also write a report, ending in .json or .csv"}, kRateOption},
          verify};
}

}  // namespace tool
