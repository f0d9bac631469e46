// itupullup restores film frames from pull-down. CadenceTracker groups the fields of each film
// frame. This file makes a picture of each group, and keeps the output in step with the input.
#include <cmath>
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/cadence/buffer_deinterlacer.hpp"
#include "elements/elements.hpp"
#include "elements/settings/enums.hpp"
#include "engine/cadence/tracker.hpp"

namespace itu {
namespace {

struct PullupValues {
  CadenceChoice pattern = CadenceChoice::automatic;
};

class ItuPullup final : public RateConverter {
 public:
  static constexpr ElementInfo kInfo{
      "itupullup", "GstItuPullup", "Pull-down removal", "Filter/Converter/Video",
      "Restores film frames from pull-down, by the pictures or by soft pull-down flags"};

  using RateConverter::RateConverter;

  static PropertyTable<PullupValues> properties() {
    return PropertyTable<PullupValues>{}.add_enum({"pattern", "Pattern", "The cadence to look for"},
                                                  cadence_type(true), &PullupValues::pattern);
  }

  Settings<PullupValues> settings;

 private:
  // Cuts move the output away from the input's time. At these distances, in output frames, a lone
  // field is kept, a frame is repeated, and a frame is dropped.
  static constexpr double kBehindForOrphan = 1.5;
  static constexpr double kMaxBehind = 3;
  static constexpr double kMaxAhead = 3;

  struct Lock {
    const Cadence* cadence = nullptr;
    int phase = 0;
    friend bool operator==(const Lock&, const Lock&) = default;
  };

  struct Tracking {
    std::optional<CadenceTracker> tracker;
    std::deque<InputField> fields;
    std::ptrdiff_t emitted = 0;  // So many of `fields` are kept only for the deinterlacer.
    bool last_frame_repeated_field = false;
    bool has_output = false;
  };

  void adjust_input_caps(GstStructure* fields) override {
    allow_rates(fields, std::array<Rational, 4>{{{5, 4}, {5, 2}, 1, 2}});
    gst_structure_remove_fields(fields, "interlace-mode", "field-order", nullptr);
  }
  [[nodiscard]] bool accepts_soft_pulldown() const override {
    return is_film_rate_ && unit_ == PulldownUnit::fields;
  }

  // itupulldown prefers top field first, and film on discs has it too.
  [[nodiscard]] FieldOrder default_field_order() const override { return FieldOrder::top_first; }

  void configure_conversion() override;
  void convert_frame(InputFrame frame) override;

  void drain_conversion() override {
    if (tracking_.tracker) emit_finished_groups(true);
    tracking_ = {};
  }

  void reset_conversion() override {
    tracking_ = {};
    lock_.reset();
    last_lock_.reset();
    is_video_ = false;
    next_field_ = 0;
    timecodes_ = TimecodeMapper{output_timing().rate};
  }

  void stop() override {
    deinterlacer_.reset();
    RateConverter::stop();
  }

  [[nodiscard]] const InputField& pending(int index = 0) const {
    return tracking_.fields[tracking_.emitted + index];
  }
  [[nodiscard]] int field_step() const { return unit_ == PulldownUnit::fields ? 1 : 2; }
  std::optional<FieldMetrics> compare_newest_fields();
  void emit_finished_groups(bool is_ending);
  void update_lock(const FieldGroup& group);
  void emit_group(const FieldGroup& group);
  Owned<GstBuffer> picture_of(const FieldGroup& group);
  void report(const char* event, const InputField& field, const Record& more = {});

  PulldownUnit unit_ = PulldownUnit::fields;
  bool is_film_rate_ = false;  // The output has four frames for every ten fields.
  std::vector<const Cadence*> cadences_;
  std::optional<FieldComparer> comparer_;
  std::optional<BufferDeinterlacer> deinterlacer_;
  TimecodeMapper timecodes_;
  Tracking tracking_;
  FieldNumber next_field_ = 0;
  std::optional<Lock> lock_;
  std::optional<Lock> last_lock_;
  bool is_video_ = false;
};

void ItuPullup::configure_conversion() {
  using enum CadenceChoice;
  const CadenceChoice pattern = settings.get().pattern;
  const Timing in = input_timing();
  unit_ = in.is_progressive() && in.rate > 40 ? PulldownUnit::whole_frames : PulldownUnit::fields;
  const Rational fields = in.rate * 2 / field_step();
  const Timing film{fields * Rational{2, 5}};
  std::vector options{film, Timing{fields / 2}};
  if (pattern == two_two || (pattern == automatic && fields.round() != 60)) {
    std::ranges::reverse(options);
  }
  options.resize(pattern == automatic ? 2 : 1);
  const std::size_t chosen =
      negotiate_output(options, "Change the pattern or downstream's rate, or use ituconform.");
  is_film_rate_ = options[chosen] == film;

  cadences_.clear();
  if (is_film_rate_ && pattern != advanced)
    cadences_.push_back(&cadence_of(pattern == three_two ? three_two : two_three));
  if (is_film_rate_ && (pattern == advanced || pattern == automatic))
    cadences_.push_back(&cadence_of(advanced));
  cadences_.push_back(&cadence_of(two_two));
  comparer_.emplace(frame_layout());
  deinterlacer_.emplace(input(), output(), ThreadSettings{});
  set_latency_in_frames(CadenceTracker::kLookAhead * field_step() / 2 + 1);
}

std::optional<FieldMetrics> ItuPullup::compare_newest_fields() {
  const auto count = std::ssize(tracking_.fields);
  const int reach = unit_ == PulldownUnit::fields ? 2 : 1;
  if (count <= reach) return std::nullopt;
  const InputField& earlier = tracking_.fields[count - 1 - reach];
  const InputField& middle = tracking_.fields[count - 2];
  const InputField& later = tracking_.fields[count - 1];
  if (reach == 2 && (earlier.parity() != later.parity() || middle.parity() == later.parity())) {
    return std::nullopt;
  }
  return comparer_.value().compare(
      map_input(earlier.buffer()).source(), map_input(middle.buffer()).source(),
      map_input(later.buffer()).source(), reach == 2 ? later.parity() : Parity::top);
}

void ItuPullup::convert_frame(InputFrame frame) {
  if (!tracking_.tracker) tracking_.tracker.emplace(cadences_, unit_);
  if (std::exchange(next_field_, frame.field + frame.fields) != frame.field &&
      std::exchange(lock_, std::nullopt)) {
    report("break", {frame});
  }
  const Timing in = input_timing();
  const bool follows_repeat = std::exchange(tracking_.last_frame_repeated_field, frame.fields == 3);
  const bool is_whole =
      unit_ == PulldownUnit::fields &&
      (frame.fields == 3 || (!frame.is_interlaced && (follows_repeat || !is_film_rate_)));
  if (unit_ == PulldownUnit::fields && !is_whole && !in.order && !in.is_segmented &&
      !GST_BUFFER_FLAG_IS_SET(frame.buffer.get(),
                              GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF)) {
    inform(
        "The input states no field order, so {} field first is assumed. Tag the caps "
        "with capssetter if that is wrong.",
        frame.first == Parity::top ? "top" : "bottom");
  }
  for (int index = 0; index < frame.fields; index += field_step()) {
    tracking_.fields.push_back({frame, index});
    std::optional<bool> starts;
    if (is_whole || (index == 0 && follows_repeat)) starts = index == 0;
    tracking_.tracker->add(compare_newest_fields(), starts);
  }
  emit_finished_groups(false);
}

void ItuPullup::emit_finished_groups(bool is_ending) {
  while (const std::optional<FieldGroup> group = tracking_.tracker.value().next(is_ending)) {
    update_lock(*group);
    for (int i = 0; i < group->fields; ++i) {
      if (pending(i).index == 0) queue_captions(pending(i).buffer());
    }
    emit_group(*group);
    for (tracking_.emitted += group->fields; tracking_.emitted > FieldWindow::kReach;
         --tracking_.emitted) {
      tracking_.fields.pop_front();
    }
  }
}

void ItuPullup::update_lock(const FieldGroup& group) {
  if (group.follows_break && std::exchange(lock_, std::nullopt)) report("break", pending());
  const bool was_video = std::exchange(is_video_, group.cadence == nullptr);
  if (is_video_) {
    if (was_video) return;
    report("video", pending());
    return warn(
        "Some of the video has no film cadence, and is deinterlaced to the output's rate. "
        "ituconform keeps all of its motion.");
  }
  if (!group.is_detected) return;
  // The phase is the position, in each cycle of input frames, at which the A frame starts.
  const int cycle = group.cadence->period();
  const FieldNumber start = pending().number() / field_step() - group.place;
  const bool in_pairs = unit_ == PulldownUnit::fields && cycle > 2;
  const FieldNumber phase =
      in_pairs ? modulo(floor_div<FieldNumber>(start + modulo(start, 2) * cycle, 2), 5)
               : modulo(start, cycle);
  const Lock lock{group.cadence, static_cast<int>(phase)};
  if (std::exchange(lock_, lock) == lock) return;
  const Record fields{{"pattern", std::string{lock.cadence->nick}}, {"phase", lock.phase}};
  report("lock", pending(), fields);
  if (std::exchange(last_lock_, lock) != lock) report("phase", pending(), fields);
}

Owned<GstBuffer> ItuPullup::picture_of(const FieldGroup& group) {
  for (int i = 1; i < group.fields; ++i) {
    if (pending(i - 1).frame.field == pending(i).frame.field) return share(pending(i).buffer());
  }
  if (unit_ == PulldownUnit::whole_frames) return share(pending().buffer());
  if (group.fields > 1 && pending().parity() != pending(1).parity()) {
    return weave(pending().buffer(), pending().parity(), pending(1).buffer());
  }
  Owned<GstBuffer> picture = new_output_frame(pending().buffer());
  if (group.cadence == nullptr) {
    deinterlacer_.value().deinterlace(tracking_.fields, tracking_.emitted, picture.get());
  } else {
    deinterlacer_.value().interpolate_field(pending().buffer(), pending().parity(), picture.get());
  }
  return picture;
}

// Emits the group's picture once, twice or not at all, by how far the output is behind the input.
void ItuPullup::emit_group(const FieldGroup& group) {
  const auto fields_per_slot = static_cast<double>(2 * input().frame_rate() / output_timing().rate);
  const double place = static_cast<double>(pending().number()) / fields_per_slot;
  FrameNumber slot = next_slot();
  if (!tracking_.has_output && slot > 0) slot = std::max<FrameNumber>(slot, std::llround(place));
  const double behind = place - static_cast<double>(slot);

  int copies = behind >= kMaxBehind ? 2 : 1;
  if (group.cadence == nullptr) {
    copies = behind * fields_per_slot + field_step() / 2.0 >= -1e-6 ? 1 : 0;
  } else if (group.fields == 1 && unit_ == PulldownUnit::fields) {
    copies = behind >= kBehindForOrphan ? 1 : 0;
    report("orphan", pending(), {{"action", std::string{copies > 0 ? "interpolated" : "dropped"}}});
    inform(
        "A film frame has only one field, as happens at a cut. Such a field is dropped, or "
        "interpolated to a frame if the output has fallen behind.");
  } else if (const bool is_too_fast = is_film_rate_ && group.cadence->period() == 2;
             behind <= (is_too_fast ? -0.5 : -kMaxAhead)) {
    copies = 0;
    report("drop", pending());
    warn(
        "There are more film frames than the output's rate holds, and some are dropped. For 2:2 "
        "material, set pattern=2:2. Otherwise check the field order in the caps.");
  } else if (copies > 1) {
    report("repeat", pending());
  }
  if (copies == 0) return;
  tracking_.has_output = true;
  Owned<GstBuffer> picture = picture_of(group);
  for (; copies > 0; --copies, ++slot) {
    emit(copies > 1 ? share(picture.get()) : std::exchange(picture, {}), slot,
         timecodes_.label(source_position(pending()), slot));
  }
}

void ItuPullup::report(const char* event, const InputField& field, const Record& more) {
  const GstClockTime time =
      segment().format == GST_FORMAT_TIME
          ? gst_segment_to_running_time(&segment(), GST_FORMAT_TIME, field.buffer()->pts)
          : field.buffer()->pts;
  post("itupullup", Record{{"event", std::string{event}},
                           {"frame", as_count(field.number() / 2)},
                           {"running-time", std::uint64_t{time}}} +
                        more);
}

}  // namespace

bool register_itupullup(GstPlugin* plugin) { return Registration<ItuPullup>::add_to(plugin); }

}  // namespace itu
