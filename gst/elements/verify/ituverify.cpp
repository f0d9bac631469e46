// ituverify names what a chain has done to a test signal, in messages and in a report.
// engine/verify/ examines the pictures.
#include <utility>

#include "elements/base/colour_messages.hpp"
#include "elements/base/filter.hpp"
#include "elements/base/input_event.hpp"
#include "elements/base/position_tracker.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/caps/timing.hpp"
#include "elements/elements.hpp"
#include "elements/metas/metas.hpp"
#include "elements/verify/pips_event.hpp"
#include "engine/base/report.hpp"
#include "engine/cadence/weave.hpp"
#include "engine/verify/verifier.hpp"

namespace itu {
namespace {

struct VerifyValues {
  std::string report_location;
  bool fail_on_fault = false;
};

Record row_of(const FramePosition& position, const std::string& fault, const Finding& finding) {
  return position.record() +
         Record{{"fault", fault}, {"size", finding.size}, {"cause", finding.cause}};
}

class ItuVerify final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "ituverify", "GstItuVerify", "Chain verifier", "Filter/Analyzer/Video",
      "Recognises the probe or colour bars, and names what the chain has done to them"};

  using Filter::Filter;

  static PropertyTable<VerifyValues> properties() {
    // clang-format off
    return PropertyTable<VerifyValues>{}
      .add_string({"report-location", "Report location", "A file to write, ending in .json or .csv"},
                  &VerifyValues::report_location)
      .add_bool({"fail-on-fault", "Fail on fault", "Posts an error at the first fault, or at the end if no signal was found"},
                &VerifyValues::fail_on_fault);
    // clang-format on
  }

  Settings<VerifyValues> settings;

 private:
  // This state lasts from start to stop.
  struct Run {
    std::unique_ptr<Report> report;
    InputFileInfo input;
    PositionTracker positions;
    FramePosition position;
    std::int64_t frames = 0;
    std::int64_t frames_with_signal = 0;
    bool has_lost_probe = false;
    SequenceChecker sequence_checker;
    LipSyncMeter lip_sync;
    std::optional<Verdict> posted;
    Verdict overall;
    Owned<GstBuffer> first_field;
  };

  void load_settings() override { values_ = settings.get(); }
  void start() override {
    values_ = settings.get();
    open_report();
  }
  void stop() override {
    verifier_.reset();
    run_ = {};
  }
  Mode configure(const VideoCaps& in, const VideoCaps& out) override;
  void handle_buffer(Owned<GstBuffer>& buffer) override;
  void handle_event(GstEvent* event) override;

  void open_report();
  void verify_frame(GstBuffer* frame, const GstVideoInfo& layout);
  void report_verdict(const Verdict& verdict, bool has_new_drop_or_repeat);
  void report_lip_sync();
  [[nodiscard]] ReportTrailer trailer(bool is_complete) const;

  VerifyValues values_;
  GstVideoInfo frame_layout_{};
  std::optional<Verifier> verifier_;
  Run run_;
};

void ItuVerify::open_report() {
  const std::string& path = values_.report_location;
  if (path == (run_.report ? run_.report->path() : "")) return;
  run_.report = path.empty()
                    ? nullptr
                    : std::make_unique<Report>(
                          path, Report::Layout{"gst-itu-verify", 1, "finding", row_of({}, "", {})},
                          trailer(false));
}

Filter::Mode ItuVerify::configure(const VideoCaps& in, const VideoCaps& /*out*/) {
  const ResolvedColour colour = in.resolved_colour();
  report_colour_guesses(*this, in, colour, true, "the in-* properties of an ituconvert before it");
  Timing timing = Timing::of(in);
  if (timing.is_alternate()) {
    if (!has_plain_rows(in.layout().info()))
      throw Error{
          "Alternate fields with tiles or a palette cannot be judged. Put ituconvert first."};
    timing.mode = GST_VIDEO_INTERLACE_MODE_INTERLEAVED;
  }
  frame_layout_ = VideoCaps{timing.applied_to(in.caps()).get()}.info();
  verifier_.emplace(colour.encoding, frame_layout_);
  run_.first_field.reset();
  try {
    open_report();
  } catch (const WriteError& error) {
    warn("{} Until then the report goes on as it was.", error.what());
  }
  return Mode::pass_through;
}

// Alternate fields are woven into a frame for the verifier. A field without its partner is skipped.
void ItuVerify::handle_buffer(Owned<GstBuffer>& buffer) {
  const Timing timing = Timing::of(input());
  if (!timing.is_alternate()) return verify_frame(buffer.get(), input().info());
  const Parity first = first_parity(timing.order.value_or(FieldOrder::top_first));
  if (GST_VIDEO_BUFFER_IS_BOTTOM_FIELD(buffer.get()) == (first == Parity::bottom)) {
    run_.first_field = share(buffer.get());
  } else if (const Owned<GstBuffer> waiting = std::move(run_.first_field)) {
    const Owned<GstBuffer> frame = new_zeroed_buffer(frame_layout_);
    copy_buffer_metadata(waiting.get(), frame.get());
    for (const auto& [field, parity] :
         {std::pair{waiting.get(), first}, {buffer.get(), opposite(first)}}) {
      Weaver{input().layout(), input().frame_size()}.insert(
          map_input(field).source(), parity,
          MappedFrame{frame.get(), frame_layout_, GST_MAP_WRITE}.target());
    }
    verify_frame(frame.get(), frame_layout_);
  }
}

void ItuVerify::verify_frame(GstBuffer* frame, const GstVideoInfo& layout) {
  const StreamScan stream = scan_of(input(), frame);
  StatedScan scan{input().frame_rate(), stream.scan != Scan::progressive, stream.order};
  if (scan.is_interlaced && !scan.order && (GST_BUFFER_FLAGS(frame) & kScanFlags) != 0) {
    scan.order = GST_BUFFER_FLAG_IS_SET(frame, GST_VIDEO_BUFFER_FLAG_TFF)
                     ? FieldOrder::top_first
                     : FieldOrder::bottom_first;
  }
  const auto [verdict, has_new_drop_or_repeat, sync_stamp] = verifier_.value().verify_frame(
      MappedFrame{frame, layout, GST_MAP_READ}.source(), scan, run_.sequence_checker);
  run_.position = run_.positions.next(frame, transform()->segment, input());
  ++run_.frames;
  if (sync_stamp) run_.lip_sync.add_picture(*sync_stamp, run_.position.running_time);
  run_.frames_with_signal += verdict.signal.empty() ? 0 : 1;
  run_.has_lost_probe |= verdict.signal.empty() && run_.overall.signal == "probe";
  run_.overall += verdict;
  if (has_new_drop_or_repeat || !run_.posted || !verdict.has_same_result(*run_.posted))
    report_verdict(verdict, has_new_drop_or_repeat);
  if (run_.report) run_.report->update(trailer(false));
  if (values_.fail_on_fault && !verdict.faults.empty()) {
    std::string causes;
    for (const auto& [fault, finding] : verdict.faults) (causes += ' ') += finding.cause;
    throw Error{"The chain has faults: {}.{}", verdict.fault_nicks(), causes};
  }
}

void ItuVerify::report_verdict(const Verdict& verdict, bool has_new_drop_or_repeat) {
  const Verdict before = std::exchange(run_.posted, verdict).value_or(Verdict{});
  post("ituverify", verdict.record() + run_.position.record() + Record{{"final", false}});
  for (const auto& [fault, finding] : verdict.faults) {
    const bool is_new = !before.has(fault);
    if (is_new) inform("{}: {}", nick_of(fault), finding.cause);
    const bool has_grown = has_new_drop_or_repeat && !is_new &&
                           (fault == Fault::frame_drop || fault == Fault::frame_repeat) &&
                           finding.size > before.faults.at(fault).size;
    if (run_.report && (is_new || has_grown))
      run_.report->add_row(row_of(run_.position, nick_of(fault), finding));
  }
  if (verdict.signal.empty()) {
    inform(
        "There is no test signal in the picture, and so no verdict. Send the probe or colour "
        "bars.");
  } else if (verdict.signal == "sync") {
    inform("The signal is sync, for which gst-itu verify measures lip sync in a file.");
  } else if (verdict.faults.empty()) {
    inform("The signal is {}, and it has no fault{}", verdict.signal,
           verdict.is_bit_exact ? ": it is bit-exact." : ".");
  }
}

void ItuVerify::report_lip_sync() {
  run_.lip_sync.report(run_.overall);
  for (const Fault fault : {Fault::av_offset, Fault::no_sync_sound}) {
    if (run_.report && run_.overall.has(fault))
      run_.report->add_row(row_of(run_.position, nick_of(fault), run_.overall.faults.at(fault)));
  }
}

ReportTrailer ItuVerify::trailer(bool is_complete) const {
  const Verdict& overall = run_.overall;
  return {std::nullopt,
          {{"fail-on-fault", values_.fail_on_fault}},
          Record{{"complete", is_complete},
                 {"frames", as_count(run_.frames)},
                 {"frames-with-signal", as_count(run_.frames_with_signal)}} +
              overall.record(),
          run_.input.record(),
          !overall.faults.empty() || run_.input.damage > 0 ? "fail"
          : !is_complete                                   ? "incomplete"
          : overall.signal.empty() || run_.has_lost_probe  ? "no-signal"
                                                           : "pass"};
}

void ItuVerify::handle_event(GstEvent* event) {
  if (const std::optional<InputFileInfo> input = parse_input_event(event)) run_.input = *input;
  if (event->type == GST_EVENT_FLUSH_STOP || event->type == GST_EVENT_SEGMENT) {
    run_.sequence_checker.reset();
    run_.first_field.reset();
  }
  if (const std::optional<std::vector<SyncMark>> pips = parse_pips_event(event))
    run_.lip_sync.add_channel(*pips);
  if (event->type != GST_EVENT_EOS) return;
  report_lip_sync();
  if (const std::int64_t without = run_.frames - run_.frames_with_signal;
      without > 0 && without < run_.frames) {
    run_.overall.is_bit_exact = false;
    run_.overall.notes.insert(
        formatted("{} of {} frames had no test signal.", without, run_.frames));
  }
  post_always("ituverify",
              run_.overall.record() + run_.position.record() + Record{{"final", true}});
  if (run_.report) run_.report->update(trailer(true));
  if (values_.fail_on_fault && run_.has_lost_probe)
    throw Error{
        "The probe was found and then lost. Look for a step that blanks or replaces frames."};
  if (values_.fail_on_fault && run_.overall.signal.empty())
    throw Error{
        "No test signal was found. Start the chain with itutestsrc pattern=probe, and do not flip "
        "or turn it."};
}

}  // namespace

bool register_ituverify(GstPlugin* plugin) { return Registration<ItuVerify>::add_to(plugin); }

}  // namespace itu
