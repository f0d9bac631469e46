// itutestsrc makes test signals that are exact in value and time. engine/testsignal/ draws them.
#include <utility>

#include "elements/base/generator.hpp"
#include "elements/base/registration.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/generator_caps.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/metas/segmented.hpp"
#include "elements/metas/timecode.hpp"
#include "elements/settings/enums.hpp"
#include "elements/settings/system_settings.hpp"
#include "elements/testsignal/pango_typesetter.hpp"
#include "engine/testsignal/patterns.hpp"
#include "engine/testsignal/renderer.hpp"

namespace itu {
namespace {

constexpr const char* kTimeOfDay = "time-of-day";

struct SourceValues : SystemSettings, SignalOptions, Pacing {
  std::string timecode_start = "00:00:00:00";
  bool drop_frame = true;
};

Nanoseconds local_time_of_day() {
  const Owned<GDateTime> now{g_date_time_new_now_local()};
  const int minutes = g_date_time_get_hour(now.get()) * 60 + g_date_time_get_minute(now.get());
  return std::llround((minutes * 60 + g_date_time_get_seconds(now.get())) * kSecond);
}

class ItuTestSrc final : public Generator {
 public:
  static constexpr ElementInfo kInfo{
      "itutestsrc", "GstItuTestSrc", "Reference test signals", "Source/Video",
      "Makes test signals for the ITU-R television systems, exact in value and in time"};

  using Generator::Generator;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) {
    return generator_caps(nullptr, {});
  }
  static PropertyTable<SourceValues> properties();

  Settings<SourceValues> settings;

 private:
  Pacing pacing() override { return settings.get<Pacing>(); }

  Owned<GstCaps> offered_caps() override {
    const SourceValues values = settings.get();
    return generator_caps(system_of(values.system), values.aspect);
  }

  bool load_settings() override {
    const SourceValues old = std::exchange(values_, settings.get());
    if (old.timecode_start != values_.timecode_start) first_count_.reset();
    return old.system != values_.system || old.variant() != values_.variant();
  }

  Owned<GstCaps> choose_output(GstCaps* candidates) override {
    return choose_generator_caps(candidates, {system_of(values_.system), values_.variant(),
                                              downstream_wants_segments(source()->srcpad)});
  }

  void configure(const VideoCaps& out) override;
  Owned<GstBuffer> make_frame(const ScheduledFrame& scheduled) override;

  void stop() override {
    last_good_.reset();
    renderer_.reset();
    still_.reset();
    first_count_.reset();
    Generator::stop();
  }

  template <class Work>
  auto with_fallback(std::initializer_list<std::string SourceValues::*> texts, Work work);
  void report_colour(const VideoCaps& out, const ResolvedColour& colour);
  void start_timecode(const VideoCaps& out);
  Timecode label_for(const ScheduledFrame& scheduled);
  Owned<GstBuffer> render(const RenderTime& time);

  SourceValues values_;
  std::optional<SourceValues> last_good_;
  StreamScan scan_;
  std::optional<Renderer> renderer_;
  Owned<GstBuffer> still_;  // This picture is drawn once. It is null if every row moves.
  TimecodeCounter counter_{1, false};
  std::optional<FrameNumber> first_count_;  // The timecode at time zero, as a count of frames.
  Nanoseconds clock_offset_ = 0;            // A live frame's clock time minus its timestamp.
};

PropertyTable<SourceValues> ItuTestSrc::properties() {
  // clang-format off
  return PropertyTable<SourceValues>{}
    .add_group<SystemSettings>("The system to make; with auto, downstream chooses")
    .add_enum({"pattern", "Pattern", "The test signal"}, pattern_type(), &SourceValues::pattern)
    .add_enum({"edges", "Edges", "The shape of transitions along a line"}, edges_type(), &SourceValues::edges)
    .add_enum({"rp219-patches", "RP 219 patches", "The two option patches of rp219"},
              rp219_patches_type(), &SourceValues::rp219_patches)
    .add_bool({"rp219-excursions", "RP 219 excursions", "Adds the sub-black valley and super-white peak to rp219"},
              &SourceValues::rp219_excursions)
    .add_string({"solid-color", "Solid colour", "For solid: R'G'B' as in 75%,75%,0%, or the output's codes as in 674,176,543"},
                &SourceValues::solid_color)
    .add_uint({"foreground-color", "Foreground colour", "For solid-color, ball, snow and smpte: big-endian ARGB, as in videotestsrc"},
              {0, G_MAXUINT32}, &SourceValues::foreground_color)
    .add_uint({"steps", "Steps", "How many steps staircase has"}, {1, 100}, &SourceValues::steps)
    .add_double({"zone-plate-speed", "Zone plate speed", "Rings a second that move outward in zone-plate"},
                {-1000, 1000}, &SourceValues::zone_plate_speed)
    .add_string({"text", "Text", "An ident to draw on the picture; plain text, never markup"}, &SourceValues::text)
    .add_bool({"burn-timecode", "Burn in timecode", "Draws each frame's timecode on it"}, &SourceValues::burn_timecode)
    .add_string({"timecode-start", "Timecode start", "The timecode at time zero, as in 10:00:00:00, or time-of-day"},
                &SourceValues::timecode_start)
    .add_bool({"drop-frame", "Drop-frame", "Counts drop-frame timecode at 29.97 and 59.94 frames/s"},
              &SourceValues::drop_frame)
    .add_group<Pacing>();
  // clang-format on
}

// A mistyped property must not stop a running generator. If `work` throws, it is tried again with
// the last good values of `texts`, and then with their defaults.
template <class Work>
auto ItuTestSrc::with_fallback(std::initializer_list<std::string SourceValues::*> texts,
                               Work work) {
  if (!last_good_) return work();
  for (const SourceValues& fallback : {*last_good_, SourceValues{}}) {
    try {
      return work();
    } catch (const Error& error) {
      warn("{} The last value that fits is used instead.", error.what());
      for (const auto member : texts) values_.*member = fallback.*member;
    }
  }
  return work();
}

void ItuTestSrc::configure(const VideoCaps& out) {
  const ResolvedColour colour = out.resolved_colour();
  report_colour(out, colour);
  with_fallback({&SourceValues::timecode_start}, [&] { start_timecode(out); });
  scan_ = scan_of(out);
  if (out.pixel_aspect() <= 0) throw Error{"The pixel-aspect-ratio is not positive. Correct it."};
  const Canvas canvas{colour.encoding,    out.frame_size(),
                      out.frame_rate(),   out.pixel_aspect(),
                      scan_.scan.value(), scan_.order.value_or(FieldOrder::top_first)};
  values_.typesetter = pango_typesetter();
  Scene scene = with_fallback({&SourceValues::solid_color, &SourceValues::text},
                              [&] { return make_scene(canvas, values_); });
  last_good_ = values_;
  for (const std::string& warning : scene.warnings) warn(warning);
  Renderer& renderer = renderer_.emplace(std::move(scene));
  if (renderer.clips()) {
    inform(
        "The pattern has levels that {} cannot hold in this range, and they are clipped. "
        "Limited-range Y'CbCr holds most.",
        out.layout().info().name);
  }
  still_.reset();
  if (renderer.moves_everywhere()) return;
  still_ = new_zeroed_buffer(out.info());
  const MappedFrame frame{still_.get(), out.info(), GST_MAP_WRITE};
  renderer.draw(frame.target(), {}, {0, out.info().height});
  frame.fill_spare_chroma_row();
}

void ItuTestSrc::report_colour(const VideoCaps& out, const ResolvedColour& colour) {
  const std::string colorimetry = field_text(out.fields(), "colorimetry");
  if (!colour.guesses.empty()) {
    inform(
        "Downstream's colorimetry={} leaves parts open. The signal has {}. Complete the "
        "caps if that is wrong.",
        colorimetry, joined(colour.guesses, ", "));
  }
  if (colour.ignored_site || colour.ignored_matrix) {
    warn("Downstream requires a {} that {} does not have here, so that tag is not true. Remove it.",
         colour.ignored_site ? "chroma-site" : "matrix", out.layout().info().name);
  }
  const System* system = system_of(values_.system);
  if (system == nullptr) return;
  const std::vector<std::string> differences =
      compare_with_system(out, scan_of(out), *system, values_.variant()).differences;
  const DynamicRange made = dynamic_range_of(colour.encoding.colorimetry.transfer);
  if (values_.dynamic_range != DynamicRange::sdr && made != values_.dynamic_range) {
    const std::string conflict = formatted(
        "dynamic-range is {}, but downstream takes only {}. Give the next element the same "
        "dynamic-range, or add ituconvert.",
        nick_of(values_.dynamic_range), name_of(made));
    // A changed property must not stop a running generator.
    if (!last_good_) throw Error{conflict};
    warn(conflict);
  } else if (!differences.empty()) {
    inform("The signal is made in downstream's colour, which is not that of {}: {}.",
           name_of(*system, values_.dynamic_range), joined(differences, "; "));
  } else if (out.layout().model() != ColourModel::ycbcr) {
    inform(
        "{} is limited range, in {} too. For a screen or a PNG, put colorimetry=sRGB in the caps.",
        system->nick, out.layout().info().name);
  }
}

void ItuTestSrc::start_timecode(const VideoCaps& out) {
  const TimecodeCounter counter{out.frame_rate(), values_.drop_frame};
  if (std::exchange(counter_, counter) != counter) first_count_.reset();
  if (values_.timecode_start == kTimeOfDay) return;
  const std::string& start = values_.timecode_start;
  const std::optional<Timecode> label = start.empty() ? Timecode{} : Timecode::parse(start);
  first_count_ = label ? counter.count_of(*label) : std::nullopt;
  if (first_count_) return;
  if (label && TimecodeCounter{out.frame_rate(), false}.count_of(*label)) {
    throw Error{
        "The timecode-start '{}' is a label that drop-frame leaves out. Start at frame {} of that "
        "second, or set drop-frame=false.",
        start.substr(0, 80), counter.labels_per_second() / 15};
  }
  throw Error{
      "The timecode-start '{}' is no timecode at {} frames/s. Give one such as 10:00:00:00, with "
      "frames below {}, or {}.",
      start.substr(0, 80), field_text(out.fields(), "framerate"), counter.labels_per_second(),
      kTimeOfDay};
}

Timecode ItuTestSrc::label_for(const ScheduledFrame& scheduled) {
  // The offset changes after a pause, and time-of-day timecode must then be read again.
  const Nanoseconds offset = scheduled.due ? *scheduled.due - scheduled.time : clock_offset_;
  const bool has_moved = std::exchange(clock_offset_, offset) != offset || scheduled.starts_grid;
  if (!first_count_ || (values_.timecode_start == kTimeOfDay && scheduled.lead && has_moved)) {
    first_count_ =
        counter_.count_at(local_time_of_day() + scheduled.lead.value_or(0)) - scheduled.elapsed;
  }
  return counter_.label_of(*first_count_ + scheduled.elapsed);
}

Owned<GstBuffer> ItuTestSrc::render(const RenderTime& time) {
  Renderer& renderer = renderer_.value();
  // Shared memory is not writable, so whoever maps it for writing gets a copy.
  if (renderer.moving_rows().empty() && may_use_any_memory()) {
    return Owned<GstBuffer>{gst_buffer_copy(still_.get())};
  }
  Owned<GstBuffer> buffer = new_buffer();
  if (!buffer) return nullptr;
  if (still_) copy_picture(still_.get(), buffer.get(), output().info());
  const MappedFrame frame{buffer.get(), output().info(), GST_MAP_READWRITE};
  for (const RowSpan rows : renderer.moving_rows()) renderer.draw(frame.target(), time, rows);
  frame.fill_spare_chroma_row();
  return buffer;
}

Owned<GstBuffer> ItuTestSrc::make_frame(const ScheduledFrame& scheduled) {
  const Timecode label = label_for(scheduled);
  Owned<GstBuffer> buffer = render({scheduled.number, label});
  if (!buffer) return nullptr;
  if (scan_.scan != Scan::progressive)
    set_scan_flags(buffer.get(), scan_.order.value_or(FieldOrder::top_first));
  if (scan_.scan == Scan::segmented) mark_segmented(buffer.get());
  if (!add_timecode(buffer.get(), label, output().info()) && scheduled.starts_grid) {
    inform("GStreamer has no timecode at {} frames/s, so the buffers carry none.",
           field_text(output().fields(), "framerate"));
  }
  return buffer;
}

}  // namespace

bool register_itutestsrc(GstPlugin* plugin) { return Registration<ItuTestSrc>::add_to(plugin); }

}  // namespace itu
