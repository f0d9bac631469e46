// gst-itu check measures a file's levels with itumeter, and writes a report and the worst frame.
#include <utility>

#include "commands/command.hpp"
#include "common/file_job.hpp"
#include "common/message_fields.hpp"

namespace tool {
namespace {

// Returns text such as "3.20% of the picture outside; R' up to 1012, B' down to -3".
std::string excursion_text(const GstStructure* fields) {
  std::vector<std::string> channels;
  for (const char letter : {'y', 'r', 'g', 'b'}) {
    const auto figure = [&](const char* name) {
      return number_field(fields, itu::formatted("{}{}", letter, name));
    };
    if (figure("-below") > 0)
      channels.push_back(
          itu::formatted("{}' down to {:g}", g_ascii_toupper(letter), figure("-min")));
    if (figure("-above") > 0)
      channels.push_back(itu::formatted("{}' up to {:g}", g_ascii_toupper(letter), figure("-max")));
  }
  return itu::formatted("{:.2f}% of the picture outside{}{}", number_field(fields, "out-of-gamut"),
                        channels.empty() ? "" : "; ", itu::joined(channels, ", "));
}

class CheckJob final : public FileJob {
 public:
  CheckJob(const InputFile& input, const fs::path& report, const PropertySettings& settings,
           Console& output)
      : FileJob{
            input,
            {"itumeter name=first n-threads=0 ! fakesink", settings, "Checking", JobKind::report},
            output} {
    pipeline().set("first", "report-location", report);
    // The meter posts a frame's figures just before it pushes that frame.
    pipeline().on_sync_message("itumeter", [this](const GstStructure* fields) {
      const std::pair areas{number_field(fields, "out-of-gamut"),
                            number_field(fields, "out-of-gamut-unfiltered")};
      is_worst_ = areas > worst_areas_;
      if (is_worst_) worst_areas_ = areas;
    });
    pipeline().on_output_buffer("first", [this](GstPad* pad, const Owned<GstBuffer>& frame) {
      if (std::exchange(is_worst_, false))
        worst_frame_ = sample_of(pad, Owned<GstBuffer>{gst_buffer_copy_deep(frame.get())}.get());
    });
  }

  // Prints the verdict, and returns true if the file passes.
  bool check() {
    run();
    if (!summary_) throw itu::Error{"The meter gave no verdict."};
    const double failing = number_field(summary_.get(), "failing-frames");
    console().print(itu::formatted("Worst: {}. Over all frames, up to {}.",
                                   string_field(summary_.get(), "timecode-worst"),
                                   excursion_text(summary_.get())));
    if (const double codes = number_field(summary_.get(), "timing-codes"); codes > 0) {
      console().print(
          itu::formatted("Note: Codes that SDI reserves are in {}. itulegalize or iturange "
                         "clip=video removes them.",
                         count_text(codes, "sample")));
    }
    if (gst_structure_has_field(summary_.get(), "max-cll"))
      console().print(itu::formatted("Light: MaxCLL {:.0f} cd/m2, MaxFALL {:.0f} cd/m2.",
                                     number_field(summary_.get(), "max-cll"),
                                     number_field(summary_.get(), "max-fall")));
    const bool passes = failing == 0 && !is_damaged();
    console().print(itu::formatted("Verdict: {}{}{} of {}{}", passes ? "PASS. " : "FAIL. ",
                                   is_damaged() ? "The file is damaged. " : "",
                                   static_cast<long>(failing), count_text(frames_read(), "frame"),
                                   is_damaged() ? " failed on levels." : " failed."));
    return passes;
  }

  [[nodiscard]] GstSample* worst_frame() const { return worst_frame_.get(); }

 private:
  void on_message(const GstStructure* fields) override {
    if (gst_structure_has_name(fields, "itumeter-summary"))
      summary_.reset(gst_structure_copy(fields));
    if (!gst_structure_has_name(fields, "itumeter-passage")) return;
    console().print(itu::formatted(
        "Fails: {} to {} ({}), up to {}", string_field(fields, "timecode-in"),
        string_field(fields, "timecode-out"), count_text(number_field(fields, "frames"), "frame"),
        excursion_text(fields)));
  }

  bool is_worst_ = true;
  // Frames are ranked by their area out of gamut after the filter, and then by that before it.
  std::pair<double, double> worst_areas_{-1, -1};
  Owned<GstSample> worst_frame_;
  Owned<GstStructure> summary_;
};

ExitStatus check(const Arguments& arguments) {
  const InputFile input = arguments.input(arguments.files[0]);
  const std::string stem = fs::path{arguments.value("output", "out")} / input.stem();
  PropertySettings settings = arguments.settings({"limits=", "report-location="});
  if (arguments.has("limits")) settings.push_back("limits=" + arguments.value("limits"));
  const OutputFile report{stem + (arguments.has("csv") ? "-levels.csv" : "-levels.json"), input};
  const OutputFile picture{stem + "-worst.png", input};
  Console console;
  CheckJob job{input, report.path(), settings, console};
  const bool passes = job.check();
  report.publish();
  write_png(job.worst_frame(), picture.path(), "itumeter name=first highlight=true !", settings);
  picture.add_input_id_to_png();
  picture.publish();
  return passes ? ExitStatus::ok : ExitStatus::file_fails;
}

}  // namespace

Command check_command() {
  return {"check",
          kOneFile,
          "Measures a file's levels as EBU R 103 says",
          "It prints the failing passages, any damage, and a verdict. It writes the report\n"
          "NAME-levels.json, and NAME-worst.png: the worst frame, with its offending pixels in "
          "magenta.",
          {kOutputOption,
           {"limits", 0, "r103|nominal", "nominal is black to white (default: r103)"},
           kRateOption,
           {"csv", 0, nullptr, "write the report as CSV"},
           set_option("another property of itumeter")},
          check};
}

}  // namespace tool
