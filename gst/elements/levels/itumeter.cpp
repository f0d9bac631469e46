// itumeter measures levels as EBU R 103 says, posts the results, and writes a report.
// A "passage" is a run of successive frames that fail.
#include <utility>

#include "elements/base/input_event.hpp"
#include "elements/base/position_tracker.hpp"
#include "elements/base/registration.hpp"
#include "elements/caps/hdr_metadata.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/levels/level_setup.hpp"
#include "engine/levels/highlight.hpp"
#include "engine/levels/level_summary.hpp"
#include "engine/levels/light_meter.hpp"

namespace itu {
namespace {

struct MeterValues : LevelSettings {
  double area_threshold = 1;
  GstClockTime interval = 0;
  std::string report_location;
};

class ItuMeter final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "itumeter", "GstItuMeter", "Level and gamut meter", "Filter/Analyzer/Video",
      "Measures the levels of every frame as EBU R 103 says, and reports the passages that fail"};

  using Filter::Filter;

  static PropertyTable<MeterValues> properties() {
    // clang-format off
    return PropertyTable<MeterValues>{}
      .add_group<LevelSettings>()
      .add_double({"area-threshold", "Area threshold", "A frame fails if more than this percentage of it is outside the limits"},
                  {0, 100}, &MeterValues::area_threshold)
      .add_uint64({"interval", "Interval", "Nanoseconds that each message covers; 0 for one a frame"},
                  {0, G_MAXINT64}, &MeterValues::interval)
      .add_string({"report-location", "Report location", "A file to write, ending in .json or .csv"},
                  &MeterValues::report_location);
    // clang-format on
  }

  Settings<MeterValues> settings;

 private:
  // Fewer frames than this are too little evidence that the range tag is wrong.
  static constexpr FrameNumber kMinFramesForRangeCheck = 5;

  struct MeasuredFrame {
    Measurement found;
    FramePosition position;
    int depth = 0;
    std::optional<LightLevels> light;  // Only HDR has this.
  };

  // This state lasts from start to stop.
  struct Run {
    LevelSummary summary;
    PositionTracker positions;
    std::optional<MeasuredFrame> unfinished;  // Its second field has not arrived yet.
    LevelStats unposted;
    std::optional<LightLevels> unposted_light;
    LightLevels light;
    LightLevels light_since_metadata;  // This covers the frames that `stated` describes.
    GstVideoContentLightLevel stated{};
    bool is_understated = false;
    Range range = Range::unknown;
    Histogram luma{};
    FrameNumber histogram_frames = 0;
    RangeDoubt reported_doubt = RangeDoubt::none;
  };

  void load_settings() override { values_ = settings.get(); }
  void start() override { run_.summary.restart(settings.get().report_location); }
  Mode configure(const VideoCaps& in, const VideoCaps& out) override;
  void handle_buffer(Owned<GstBuffer>& buffer) override;
  void handle_event(GstEvent* event) override;

  void stop() override {
    meters_.clear();
    light_meters_.clear();
    highlight_rows_.clear();
    setup_.stop();
    run_ = {};
  }

  void update_report_location();
  [[nodiscard]] Record settings_record(const VideoCaps& caps, const LevelModel& model) const;
  void finish_frame();
  void add_light(const LightLevels& frame);
  void post_stats();
  void post_passage(const std::optional<LevelStats>& passage);
  void save(bool is_complete);

  MeterValues values_;
  LevelSetup setup_;
  std::map<PictureStructure, Meter> meters_;
  std::map<PictureStructure, LightMeter> light_meters_;
  std::map<PictureStructure, RowCache> highlight_rows_;
  PictureStructure first_field_ = PictureStructure::top_field;
  Run run_;
};

Filter::Mode ItuMeter::configure(const VideoCaps& in, const VideoCaps& /*out*/) {
  meters_.clear();
  light_meters_.clear();
  highlight_rows_.clear();
  setup_.configure(*this, in, values_);
  for (const auto& [structure, model] : setup_.models) {
    meters_.try_emplace(structure, model, setup_.bounds, setup_.threads);
    if (values_.highlight) highlight_rows_.try_emplace(structure, model, setup_.threads);
    if (is_high_dynamic_range(model.encoding().colorimetry.transfer))
      light_meters_.try_emplace(structure, model.encoding(), model.size(), structure,
                                setup_.threads);
  }
  const GstVideoContentLightLevel stated =
      HdrMetadata::of(in.fields()).levels.value_or(GstVideoContentLightLevel{});
  if (!gst_video_content_light_level_is_equal(&stated, &run_.stated))
    run_.light_since_metadata = {};
  run_.stated = stated;
  first_field_ = scan_of(in).order == FieldOrder::bottom_first ? PictureStructure::bottom_field
                                                               : PictureStructure::top_field;
  const LevelModel& model = setup_.models.begin()->second;
  if (const Range range = model.encoding().colorimetry.range;
      std::exchange(run_.range, range) != range) {
    run_.luma = {};
    run_.histogram_frames = 0;
  }
  post_passage(run_.summary.use_settings(settings_record(in, model)));
  update_report_location();
  return Mode::pass_through;
}

void ItuMeter::update_report_location() {
  if (values_.report_location == run_.summary.report_path()) return;
  post_passage(run_.summary.end_passage());
  save(true);
  try {
    run_.summary.restart(values_.report_location);
  } catch (const WriteError& error) {
    warn("{} Until then the report goes on as it was.", error.what());
  }
}

Record ItuMeter::settings_record(const VideoCaps& caps, const LevelModel& model) const {
  const LevelBounds& limits = setup_.bounds;
  const GstVideoInfo& info = caps.info();
  return {{"limits", std::string{nick_of(setup_.limits.value().limits)}},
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
          {"colorimetry", colorimetry_field(model.encoding().colorimetry, caps.frame_size())},
          {"chroma-site", chroma_site_field(model.encoding().site)}};
}

void ItuMeter::handle_buffer(Owned<GstBuffer>& buffer) {
  const PictureStructure structure = setup_.structures.of(buffer.get());
  const LevelModel& model = setup_.models.at(structure);
  Meter& meter = meters_.at(structure);
  const Measurement found = meter.measure(map_input(buffer.get()).source(), run_.luma);
  std::optional<LightLevels> light;
  if (!light_meters_.empty())
    light = light_meters_.at(structure).measure(map_input(buffer.get()).source());
  if (structure == first_field_) finish_frame();
  if (run_.unfinished) {
    run_.unfinished->found += found;
    if (light) run_.unfinished->light.value() += *light;
  } else {
    run_.unfinished = {found, run_.positions.next(buffer.get(), transform()->segment, input()),
                       model.depth(), light};
  }
  if (structure != first_field_) finish_frame();

  if (highlight_rows_.empty() || found.outside == 0) return;
  edit_picture(buffer, input(), [&](const TargetPlanes& picture) {
    RowCache& cache = highlight_rows_.at(structure);
    cache.start(as_source(picture));
    highlight(cache, model, meter.illegal_pixels());
    cache.store(picture);
  });
}

void ItuMeter::finish_frame() {
  const std::optional<MeasuredFrame> done = std::exchange(run_.unfinished, {});
  if (!done) return;
  const LevelStats frame =
      LevelStats::of_frame(done->found, done->position, done->depth, values_.area_threshold);
  const Nanoseconds waited = frame.first.running_time - run_.unposted.first.running_time;
  if (waited < 0 || std::cmp_greater_equal(waited, values_.interval)) post_stats();
  run_.unposted += frame;
  if (done->light) add_light(*done->light);
  if (values_.interval == 0) post_stats();
  post_passage(run_.summary.add(frame));
  ++run_.histogram_frames;
  save(false);
}

void ItuMeter::add_light(const LightLevels& frame) {
  run_.unposted_light = run_.unposted_light.value_or(frame) += frame;
  run_.light += frame;
  const LightLevels& since = run_.light_since_metadata += frame;
  const int stated_cll = run_.stated.max_content_light_level;
  const int stated_fall = run_.stated.max_frame_average_light_level;
  if (since.exceeds(stated_cll, stated_fall) && !std::exchange(run_.is_understated, true)) {
    warn(
        "The metadata understates the light: it says MaxCLL {} and MaxFALL {}, but the pictures "
        "reach {:.0f} and {:.0f} cd/m2 so far. Correct it to the figures of the summary.",
        stated_cll, stated_fall, since.max_cll, since.max_fall());
  }
  run_.summary.set_light_levels(run_.light.record() +
                                Record{{"stated-max-cll", stated_cll},
                                       {"stated-max-fall", stated_fall},
                                       {"light-understated", run_.is_understated}});
}

void ItuMeter::post_stats() {
  if (run_.unposted.frames == 0) return;
  const std::optional<LightLevels> light = std::exchange(run_.unposted_light, {});
  post("itumeter",
       std::exchange(run_.unposted, {}).as_message() + (light ? light->record() : Record{}));
}

void ItuMeter::post_passage(const std::optional<LevelStats>& passage) {
  if (passage) post("itumeter-passage", passage->as_row());
}

void ItuMeter::save(bool is_complete) {
  const bool can_judge = is_complete || run_.histogram_frames >= kMinFramesForRangeCheck;
  const RangeCheck range = can_judge ? RangeCheck{run_.luma, run_.range} : RangeCheck{};
  if (range.doubt != RangeDoubt::none &&
      std::exchange(run_.reported_doubt, range.doubt) != range.doubt) {
    warn(range.advice());
    post("itumeter-range", range.evidence());
  }
  run_.summary.save(range, is_complete);
}

void ItuMeter::handle_event(GstEvent* event) {
  const GstEventType type = GST_EVENT_TYPE(event);
  if (const std::optional<InputFileInfo> input = parse_input_event(event))
    run_.summary.set_input(*input);
  if (type == GST_EVENT_CAPS) finish_frame();
  if (type != GST_EVENT_EOS && type != GST_EVENT_FLUSH_STOP) return;
  finish_frame();
  post_stats();
  post_passage(run_.summary.end_passage());
  save(type == GST_EVENT_EOS);
  if (type == GST_EVENT_EOS) post_always("itumeter-summary", run_.summary.outcome());
}

}  // namespace

bool register_itumeter(GstPlugin* plugin) { return Registration<ItuMeter>::add_to(plugin); }

}  // namespace itu
