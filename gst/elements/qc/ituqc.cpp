// ituqc passes video through, and posts what engine/qc/ finds in it.
#include <utility>

#include "elements/base/colour_messages.hpp"
#include "elements/base/filter.hpp"
#include "elements/base/input_event.hpp"
#include "elements/base/position_tracker.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/picture_structures.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/settings/thread_settings.hpp"
#include "engine/base/report.hpp"
#include "engine/qc/inspector.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

struct QcValues : ThreadSettings {
  std::string rules;
  std::string rules_location;
  std::string report_location;
  bool posts_levels = false;
};

class ItuQc final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "ituqc", "GstItuQc", "Quality control", "Filter/Analyzer/Video",
      "Finds illegal levels, flashes, black, freezes, and faults of scan, cadence and framing"};

  using Filter::Filter;

  static PropertyTable<QcValues> properties() {
    // clang-format off
    return PropertyTable<QcValues>{}
      .add_string({"rules", "Rules", "Thresholds and severities, as in black.seconds=3,freeze.severity=off"}, &QcValues::rules)
      .add_string({"rules-location", "Rules location", "A key file of rules, which the rules property outranks"},
                  &QcValues::rules_location)
      .add_string({"report-location", "Report location", "A file to write, ending in .json or .csv"}, &QcValues::report_location)
      .add_bool({"post-levels", "Post levels", "Posts the lowest, mean and highest luma of each frame"}, &QcValues::posts_levels)
      .add_group<ThreadSettings>();
    // clang-format on
  }

  Settings<QcValues> settings;

 private:
  // This state lasts from start to stop.
  struct Run {
    explicit Run(ThreadPool& threads) : inspector{threads} {}

    qc::Inspector inspector;
    PositionTracker positions;
    std::optional<Report> report;
    InputFileInfo input;
    std::optional<qc::Rules> rules;
    std::uint64_t frames = 0;
    std::uint64_t warnings = 0;
    std::uint64_t failures = 0;
    bool has_programme = false;
    bool is_complete = false;
  };

  void load_settings() override { values_ = settings.get(); }
  void start() override;
  Mode configure(const VideoCaps& in, const VideoCaps& out) override;
  void handle_buffer(Owned<GstBuffer>& buffer) override;
  void handle_event(GstEvent* event) override;
  void stop() override;

  void read_rules();
  void open_report();
  void post_findings();
  [[nodiscard]] double lineup_end() const;
  [[nodiscard]] ReportTrailer trailer() const;
  void save();

  QcValues values_;
  ThreadPool threads_;
  PictureStructures structures_;
  std::unique_ptr<Run> run_;
};

void ItuQc::start() {
  run_ = std::make_unique<Run>(threads_);
  load_settings();
  read_rules();
  open_report();
}

// What is going on when a live feed is stopped must still reach the report.
void ItuQc::stop() {
  if (run_ && run_->frames > 0 && !run_->is_complete) {
    guarded([&] {
      run_->inspector.end();
      post_findings();
      save();
    });
  }
  run_.reset();
  threads_.stop();
}

// A mistake in new rules must not take a running stream off the air.
void ItuQc::read_rules() {
  try {
    qc::Rules rules;
    if (!values_.rules_location.empty()) rules.read(values_.rules_location);
    rules.set(values_.rules);
    run_->rules = rules;
  } catch (const Error& error) {
    if (!run_->rules) throw;
    warn("{} Until then the last rules hold.", error.what());
  }
}

void ItuQc::open_report() {
  std::optional<Report>& report = run_->report;
  if (values_.report_location == (report ? report->path() : "")) return;
  save();
  report.reset();
  if (values_.report_location.empty()) return;
  report.emplace(values_.report_location,
                 Report::Layout{"gst-itu-qc-stream", 1, "finding", qc::Finding{}.record("")},
                 trailer());
}

Filter::Mode ItuQc::configure(const VideoCaps& in, const VideoCaps& /*out*/) {
  run_->inspector.finish();
  post_findings();
  read_rules();
  try {
    open_report();
  } catch (const WriteError& error) {
    warn("{} Until then there is no report.", error.what());
  }
  const ResolvedColour colour = in.resolved_colour();
  report_colour_guesses(*this, in, colour, true,
                        "the in-* properties of an ituconvert before this element");
  structures_ = {in, in};
  if (in.info().interlace_mode == GST_VIDEO_INTERLACE_MODE_ALTERNATE)
    inform("Only the top fields are checked, and not their order. Interleave the fields for that.");
  const Size size = picture_size(in.info());
  threads_.configure(values_.n_threads, size.height);
  const GstVideoContentLightLevel light =
      HdrMetadata::of(in.fields()).levels.value_or(GstVideoContentLightLevel{});
  const System& best = *std::ranges::min_element(
      kSystems,
      [&](const System& one, const System& other) { return suits_better(one, other, in); });
  run_->inspector.configure({colour.encoding, size, in.frame_rate(), std::string{best.nick},
                             static_cast<Luminance>(light.max_content_light_level),
                             static_cast<Luminance>(light.max_frame_average_light_level)},
                            run_->rules.value());
  return Mode::pass_through;
}

void ItuQc::handle_buffer(Owned<GstBuffer>& buffer) {
  const PictureStructure structure = structures_.of(buffer.get());
  if (structure == PictureStructure::bottom_field) return;
  const Rational rate = input().frame_rate();
  const bool repeats_field = GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_RFF);
  const FramePosition position = run_->positions.next(buffer.get(), transform()->segment, input());
  const Nanoseconds length = buffer->duration < kMaxTime && !is_one_field(structure)
                                 ? static_cast<Nanoseconds>(buffer->duration)
                                 : Timeline{rate > 0 ? rate : 25}.time_of(1);
  const qc::Place place{position.running_time, position.running_time + length, position.timecode};
  std::optional<FieldOrder> order;
  if (structure == PictureStructure::two_fields) {
    const bool is_top_first = GST_BUFFER_FLAG_IS_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
    order = scan_of(input(), buffer.get())
                .order.value_or(is_top_first ? FieldOrder::top_first : FieldOrder::bottom_first);
  }
  const qc::Brightness luma =
      run_->inspector.add({map_input(buffer.get()).source(), structure, order, repeats_field, place,
                           rated_timecode_of(buffer.get(), rate)});
  ++run_->frames;
  run_->is_complete = false;
  if (values_.posts_levels)
    post("ituqc-level",
         position.record() + Record{{"low", luma.low}, {"mean", luma.mean}, {"high", luma.high}});
  post_findings();
}

void ItuQc::post_findings() {
  const qc::LineupFinder& lineup = run_->inspector.lineup();
  if (lineup.has_ended() && !std::exchange(run_->has_programme, true)) {
    for (const qc::LineupPart& part : lineup.parts()) post_always("ituqc-lineup", part.record());
    post_always("ituqc-programme", {{"start", lineup_end()}});
  }
  for (const qc::Finding& finding : run_->inspector.take_findings()) {
    const Record record = finding.record(run_->input.name.empty() ? "FILE" : run_->input.name);
    post(finding.is_ongoing ? "ituqc-alarm" : "ituqc",
         record +
             Record{{"cure-options", finding.cure.options}, {"cure-system", finding.cure.system}});
    if (finding.is_ongoing) continue;
    ++(finding.severity == qc::Severity::failure ? run_->failures : run_->warnings);
    if (run_->report) run_->report->add_row(record);
    save();
  }
}

double ItuQc::lineup_end() const {
  const std::vector<qc::LineupPart>& parts = run_->inspector.lineup().parts();
  return parts.empty() ? 0 : qc::in_seconds(parts.back().last.end);
}

ReportTrailer ItuQc::trailer() const {
  return {{},
          {{"rules", run_->rules.value().text()}},
          {{"complete", run_->is_complete},
           {"frames", run_->frames},
           {"failures", run_->failures},
           {"warnings", run_->warnings},
           {"lineup-end", lineup_end()}},
          run_->input.record(),
          run_->failures > 0                        ? "fail"
          : !run_->is_complete || run_->frames == 0 ? "incomplete"
          : run_->warnings > 0                      ? "warn"
                                                    : "pass"};
}

void ItuQc::save() {
  if (run_->report) run_->report->update(trailer());
}

void ItuQc::handle_event(GstEvent* event) {
  if (const std::optional<InputFileInfo> input = parse_input_event(event)) run_->input = *input;
  if (event->type != GST_EVENT_EOS && event->type != GST_EVENT_FLUSH_STOP) return;
  run_->is_complete = event->type == GST_EVENT_EOS;
  run_->is_complete ? run_->inspector.end() : run_->inspector.finish();
  post_findings();
  save();
  if (!run_->is_complete) return;
  const ReportTrailer all = trailer();
  post_always("ituqc-summary", Record{{"verdict", all.verdict}} + all.summary);
}

}  // namespace

bool register_ituqc(GstPlugin* plugin) { return Registration<ItuQc>::add_to(plugin); }

}  // namespace itu
