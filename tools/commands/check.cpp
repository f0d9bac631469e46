// gst-itu check: the levels of a file.
#include <utility>

#include "commands/command.hpp"
#include "common/fields.hpp"
#include "common/file_run.hpp"

namespace tool {
namespace {

// Such as "3.20% of the picture outside; R' up to 1012, B' down to -3".
std::string offence(const GstStructure* fields) {
  std::vector<std::string> channels;
  for (const char letter : {'y', 'r', 'g', 'b'}) {
    const auto figure = [&](const char* name) {
      return number(fields, itu::formatted("{}{}", letter, name));
    };
    if (figure("-below") > 0)
      channels.push_back(
          itu::formatted("{}' down to {:g}", g_ascii_toupper(letter), figure("-min")));
    if (figure("-above") > 0)
      channels.push_back(itu::formatted("{}' up to {:g}", g_ascii_toupper(letter), figure("-max")));
  }
  return itu::formatted("{:.2f}% of the picture outside{}{}", number(fields, "out-of-gamut"),
                        channels.empty() ? "" : "; ", itu::joined(channels, ", "));
}

class Checker final : public FileRun {
 public:
  Checker(const Input& input, const fs::path& report, const UserSettings& settings)
      : FileRun{input, "itumeter name=first n-threads=0 ! fakesink", settings, Job::checking} {
    pipeline().set("first", "report-location", report);
    gst_pad_add_probe(pipeline().pad("first", "src").get(), GST_PAD_PROBE_TYPE_BUFFER, on_measured,
                      this, nullptr);
    const Owned<GstBus> bus = pipeline().bus();
    gst_bus_enable_sync_message_emission(bus.get());
    g_signal_connect(bus.get(), "sync-message::element", G_CALLBACK(on_figures), this);
  }

  // True if it passes.
  bool check() {
    run();
    if (!summary_) throw itu::Error{"The meter gave no verdict."};
    const double failing = number(summary_.get(), "failing-frames");
    console().say(itu::formatted("Worst: {}. Over all frames, up to {}.",
                                 gst_structure_get_string(summary_.get(), "timecode-worst"),
                                 offence(summary_.get())));
    if (const double codes = number(summary_.get(), "timing-codes"); codes > 0) {
      console().say(
          itu::formatted("Note: Codes that SDI reserves are in {}. itulegalize or iturange "
                         "clip=video removes them.",
                         counted(codes, "sample")));
    }
    const bool passes = failing == 0 && !is_damaged();
    console().say(itu::formatted("Verdict: {}{}{} of {}{}", passes ? "PASS. " : "FAIL. ",
                                 is_damaged() ? "The file is damaged. " : "",
                                 static_cast<long>(failing), counted(frames(), "frame"),
                                 is_damaged() ? " failed on levels." : " failed."));
    return passes;
  }

  [[nodiscard]] GstSample* worst() const { return worst_.get(); }

 private:
  void on_message(const GstStructure* fields) override {
    if (gst_structure_has_name(fields, "itumeter-summary"))
      summary_.reset(gst_structure_copy(fields));
    if (!gst_structure_has_name(fields, "itumeter-passage")) return;
    console().say(itu::formatted("Fails: {} to {} ({}), up to {}",
                                 gst_structure_get_string(fields, "timecode-in"),
                                 gst_structure_get_string(fields, "timecode-out"),
                                 counted(number(fields, "frames"), "frame"), offence(fields)));
  }

  // The meter posts a frame's figures just before it sends the frame on.
  static void on_figures(GstBus* /*bus*/, GstMessage* message, Checker* self) {
    if (!gst_message_has_name(message, "itumeter")) return;
    const GstStructure* fields = gst_message_get_structure(message);
    const std::pair shares{number(fields, "out-of-gamut"),
                           number(fields, "out-of-gamut-unfiltered")};
    self->is_worst_ = shares > self->worst_shares_;
    if (self->is_worst_) self->worst_shares_ = shares;
  }

  static GstPadProbeReturn on_measured(GstPad* pad, GstPadProbeInfo* info, gpointer data) {
    auto* self = static_cast<Checker*>(data);
    if (std::exchange(self->is_worst_, false)) {
      const Owned<GstCaps> caps{gst_pad_get_current_caps(pad)};
      const Owned<GstBuffer> copy{gst_buffer_copy_deep(GST_PAD_PROBE_INFO_BUFFER(info))};
      self->worst_.reset(gst_sample_new(copy.get(), caps.get(), nullptr, nullptr));
    }
    return GST_PAD_PROBE_OK;
  }

  bool is_worst_ = true;
  std::pair<double, double> worst_shares_{-1, -1};
  Owned<GstSample> worst_;
  Owned<GstStructure> summary_;
};

Status check(const Arguments& arguments) {
  const Input input = arguments.input(arguments.files[0]);
  const fs::path stem = arguments.value("output", "out") / input.stem();
  UserSettings settings = arguments.settings({"limits=", "report-location="});
  if (arguments.has("limits")) settings.push_back("limits=" + arguments.value("limits"));
  const Draft report{fs::path{stem}.concat(arguments.has("csv") ? "-levels.csv" : "-levels.json"),
                     input};
  const Draft picture{fs::path{stem}.concat("-worst.png"), input};
  Checker checker{input, report.path(), settings};
  const bool passes = checker.check();
  report.publish();
  write_picture(checker.worst(), picture.path(), "itumeter name=first highlight=true !", settings);
  picture.mark_picture();
  picture.publish();
  return passes ? Status::good : Status::file_fails;
}

}  // namespace

Command check_command() {
  return {"check",
          "FILE",
          "Measures a file's levels as EBU R 103 says",
          "It prints the failing passages, any damage, and a verdict. It writes the report\n"
          "NAME-levels.json, and NAME-worst.png: the worst frame, with its offending pixels in "
          "magenta.",
          {kFolderOption,
           {"limits", 0, "r103|nominal", "nominal is black to white (default: r103)"},
           kRateOption,
           {"csv", 0, nullptr, "write the report as CSV"},
           set_option("another property of itumeter")},
          check};
}

}  // namespace tool
