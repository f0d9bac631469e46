// itumeter: measures levels as EBU R 103 says.
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/base/stamper.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/levels/level_filter.hpp"
#include "elements/metas/input_event.hpp"
#include "engine/levels/highlight.hpp"
#include "engine/levels/level_summary.hpp"

namespace itu {
namespace {

struct MeterValues : LevelSettings {
  double area_threshold = 1;
  GstClockTime interval = 0;
  std::string report_location;
};

class ItuMeter final : public LevelFilter {
 public:
  static constexpr ElementInfo kInfo{
      "itumeter", "GstItuMeter", "Level and gamut meter", "Filter/Analyzer/Video",
      "Measures the levels of every frame as EBU R 103 says, and reports the passages that fail"};

  using LevelFilter::LevelFilter;

  static PropertyTable<MeterValues> properties() {
    PropertyTable<MeterValues> table;
    LevelSettings::add_to(table);
    // clang-format off
    table
      .add_double({"area-threshold", "Area threshold", "A frame fails if more than this percentage of it is outside the limits"},
                  {0, 100}, &MeterValues::area_threshold)
      .add_uint64({"interval", "Interval", "Nanoseconds that each message covers; 0 for one a frame"},
                  {0, G_MAXINT64}, &MeterValues::interval)
      .add_string({"report-location", "Report location", "A file to write, ending in .json or .csv"},
                  &MeterValues::report_location);
    // clang-format on
    return table;
  }

  Settings<MeterValues> settings;

 private:
  // Fewer frames say too little about the range.
  static constexpr FrameNumber kFramesForRange = 5;

  struct Frame {
    Measurement found;
    FramePosition stamp;
    int depth = 0;
  };

  // What lasts from start to stop.
  struct Run {
    LevelSummary programme;
    Stamper stamper;
    std::optional<Frame> unfinished;  // its second field is to come
    LevelStats unposted;
    Range range = Range::unknown;
    Histogram luma{};
    FrameNumber frames_in_luma = 0;
    RangeDoubt said = RangeDoubt::none;
  };

  void adopt_settings() override { values_ = settings.get(); }
  void start() override { run_.programme.restart(settings.get().report_location); }
  Work configure(const VideoCaps& in, const VideoCaps& out) override;
  void inspect(Owned<GstBuffer>& buffer) override;
  void notice(GstEvent* event) override;

  void stop() override {
    meters_.clear();
    sheets_.clear();
    LevelFilter::stop();
    run_ = {};
  }

  void follow_report_location();
  [[nodiscard]] Record settings_record(const VideoCaps& caps, const LevelModel& level_model) const;
  void finish_frame();
  void post_figures();
  void post_passage(const std::optional<LevelStats>& passage);
  void save(bool is_complete);

  MeterValues values_;
  std::map<PictureStructure, Meter> meters_;
  std::map<PictureStructure, RowCache> sheets_;
  PictureStructure first_field_ = PictureStructure::top_field;
  Run run_;
};

Filter::Work ItuMeter::configure(const VideoCaps& in, const VideoCaps& /*out*/) {
  meters_.clear();
  sheets_.clear();
  const Bench& bench = set_up(in, values_);
  for (const auto& [structure, level_model] : bench.gauges) {
    meters_.try_emplace(structure, level_model, bench.limits, bench.executor);
    if (values_.highlight) sheets_.try_emplace(structure, level_model, bench.executor);
  }
  first_field_ = scan_of(in).order == FieldOrder::bottom_first ? PictureStructure::bottom_field
                                                               : PictureStructure::top_field;
  const LevelModel& level_model = bench.gauges.begin()->second;
  if (const Range range = level_model.encoding().colorimetry.range;
      std::exchange(run_.range, range) != range) {
    run_.luma = {};
    run_.frames_in_luma = 0;
  }
  post_passage(run_.programme.use_settings(settings_record(in, level_model)));
  follow_report_location();
  return Work::pass_through;
}

void ItuMeter::follow_report_location() {
  if (values_.report_location == run_.programme.report_path()) return;
  post_passage(run_.programme.end_passage());
  save(true);
  try {
    run_.programme.restart(values_.report_location);
  } catch (const WriteError& failure) {
    warn(formatted("{} Until then the report goes on as it was.", failure.what()));
  }
}

Record ItuMeter::settings_record(const VideoCaps& caps, const LevelModel& level_model) const {
  const LevelBounds& limits = bench().limits;
  const GstVideoInfo& info = caps.info();
  return {{"limits", std::string{nick_of(bench().settings.limits)}},
          {"luma-low-code", limits[0].low},
          {"luma-high-code", limits[0].high},
          {"rgb-low-code", limits[1].low},
          {"rgb-high-code", limits[1].high},
          {"area-threshold", values_.area_threshold},
          {"format", std::string{info.finfo->name}},
          {"width", info.width},
          {"height", info.height},
          {"framerate", formatted("{}/{}", info.fps_n, info.fps_d)},
          {"interlace-mode", std::string{gst_video_interlace_mode_to_string(info.interlace_mode)}},
          {"colorimetry", colorimetry_field(level_model.encoding().colorimetry, caps.frame_size())},
          {"chroma-site", chroma_site_field(level_model.encoding().site)}};
}

void ItuMeter::inspect(Owned<GstBuffer>& buffer) {
  const PictureStructure structure = bench().structures.of(buffer.get());
  const LevelModel& level_model = bench().gauges.at(structure);
  Meter& meter = meters_.at(structure);
  const Measurement found =
      meter.measure(MappedFrame{buffer.get(), input().info(), GST_MAP_READ}.source(), run_.luma);
  if (structure == first_field_) finish_frame();
  if (run_.unfinished) {
    run_.unfinished->found += found;
  } else {
    run_.unfinished = {found, run_.stamper.next(buffer.get(), transform()->segment, input()),
                       level_model.depth()};
  }
  if (structure != first_field_) finish_frame();

  if (sheets_.empty() || found.outside == 0) return;
  touch_up(buffer, [&](const TargetPlanes& picture) {
    RowCache& cache = sheets_.at(structure);
    cache.start(as_source(picture));
    highlight(cache, level_model, meter.illegal_pixels());
    cache.store(picture);
  });
}

void ItuMeter::finish_frame() {
  const std::optional<Frame> done = std::exchange(run_.unfinished, {});
  if (!done) return;
  const LevelStats frame =
      LevelStats::of_frame(done->found, done->stamp, done->depth, values_.area_threshold);
  const Nanoseconds waited = frame.first.running_time - run_.unposted.first.running_time;
  if (waited < 0 || std::cmp_greater_equal(waited, values_.interval)) post_figures();
  run_.unposted += frame;
  if (values_.interval == 0) post_figures();
  post_passage(run_.programme.add(frame));
  ++run_.frames_in_luma;
  save(false);
}

void ItuMeter::post_figures() {
  if (run_.unposted.frames > 0) post("itumeter", std::exchange(run_.unposted, {}).as_message());
}

void ItuMeter::post_passage(const std::optional<LevelStats>& passage) {
  if (passage) post("itumeter-passage", passage->as_row());
}

void ItuMeter::save(bool is_complete) {
  const bool can_judge = is_complete || run_.frames_in_luma >= kFramesForRange;
  const RangeCheck range = can_judge ? RangeCheck{run_.luma, run_.range} : RangeCheck{};
  if (range.doubt != RangeDoubt::none && std::exchange(run_.said, range.doubt) != range.doubt) {
    warn(range.advice());
    post("itumeter-range", range.evidence());
  }
  run_.programme.save(range, is_complete);
}

void ItuMeter::notice(GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (const std::optional<InputFileInfo> input = parse_input_event(event))
    run_.programme.set_input(*input);
  if (type == GST_EVENT_CAPS) finish_frame();
  if (type != GST_EVENT_EOS && type != GST_EVENT_FLUSH_STOP) return;
  finish_frame();
  post_figures();
  post_passage(run_.programme.end_passage());
  save(type == GST_EVENT_EOS);
  if (type == GST_EVENT_EOS) post("itumeter-summary", run_.programme.outcome());
}

}  // namespace

bool register_itumeter(GstPlugin* plugin) { return Registration<ItuMeter>::add_to(plugin); }

}  // namespace itu
