// itupullup: film frames back from any pull-down.
#include <cmath>
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/cadence/deinterlacing.hpp"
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
    PropertyTable<PullupValues> table;
    table.add_enum({"pattern", "Pattern", "The cadence to look for"}, cadence_type(true),
                   &PullupValues::pattern);
    return table;
  }

  Settings<PullupValues> settings;

 private:
  // How far the output may stray from the input's time, in frames. Cuts make it do so.
  static constexpr double kBehindForOrphan = 1.5;
  static constexpr double kMostBehind = 3;
  static constexpr double kMostAhead = 3;

  struct Lock {
    const Cadence* cadence = nullptr;
    int phase = 0;
    friend bool operator==(const Lock&, const Lock&) = default;
  };

  struct Run {
    std::optional<CadenceTracker> tracker;
    std::deque<Field> fields;
    std::ptrdiff_t done = 0;         // those are kept for the deinterlacer
    int since_repeat = INT_MAX / 2;  // frames
    bool has_output = false;
  };

  void prefer(GstStructure* fields) override {
    allow_rates(fields, std::array<Rational, 4>{{{5, 4}, {5, 2}, 1, 2}});
    gst_structure_remove_fields(fields, "interlace-mode", "field-order", nullptr);
  }
  [[nodiscard]] bool repeats_fields() const override {
    return is_film_rate_ && carriage_ == PulldownUnit::fields;
  }

  // As itupulldown makes it, and as film is on discs.
  [[nodiscard]] FieldOrder unstated_order() const override { return FieldOrder::top_first; }

  void plan() override;
  void take_counted(Frame frame) override;

  void finish() override {
    if (run_.tracker) give_out(true);
    run_ = {};
  }

  void start_over() override {
    run_ = {};
    lock_.reset();
    last_lock_.reset();
    is_video_ = false;
    next_field_ = 0;
    relabeller_ = TimecodeMapper{output_timing().rate};
  }

  void stop() override {
    deinterlacing_.reset();
    RateConverter::stop();
  }

  [[nodiscard]] const Field& waiting(int index = 0) const { return run_.fields[run_.done + index]; }
  [[nodiscard]] int field_step() const { return carriage_ == PulldownUnit::fields ? 1 : 2; }
  std::optional<FieldMetrics> newest_likeness();
  void give_out(bool is_ending);
  void follow(const FieldGroup& group);
  void output(const FieldGroup& group);
  Owned<GstBuffer> picture_of(const FieldGroup& group);
  void report(const char* event, const Field& field, const Record& more = {});

  PulldownUnit carriage_ = PulldownUnit::fields;
  bool is_film_rate_ = false;  // the output has four frames for ten fields
  std::vector<const Cadence*> cadences_;
  std::optional<FieldComparer> comparer_;
  std::optional<Deinterlacing> deinterlacing_;
  TimecodeMapper relabeller_;
  Run run_;
  FieldNumber next_field_ = 0;
  std::optional<Lock> lock_;
  std::optional<Lock> last_lock_;
  bool is_video_ = false;
};

void ItuPullup::plan() {
  using enum CadenceChoice;
  const CadenceChoice pattern = settings.get().pattern;
  const Timing in = input_timing();
  carriage_ =
      in.is_progressive() && in.rate > 40 ? PulldownUnit::whole_frames : PulldownUnit::fields;
  const Rational fields = in.rate * 2 / field_step();
  const Timing film{fields * Rational{2, 5}};
  std::vector options{film, Timing{fields / 2}};
  if (pattern == two_two || (pattern == automatic && fields.round() != 60)) {
    std::ranges::reverse(options);
  }
  options.resize(pattern == automatic ? 2 : 1);
  is_film_rate_ =
      options[offer(options, "Change the pattern or downstream's rate, or use ituconform.")] ==
      film;

  cadences_.clear();
  if (is_film_rate_ && pattern != advanced)
    cadences_.push_back(&cadence_of(pattern == three_two ? three_two : two_three));
  if (is_film_rate_ && (pattern == advanced || pattern == automatic))
    cadences_.push_back(&cadence_of(advanced));
  cadences_.push_back(&cadence_of(two_two));
  comparer_.emplace(form());
  deinterlacing_.emplace(input(), VideoStreamElement::output(), ThreadSettings{});
  hold(CadenceTracker::kLookAhead * field_step() / 2 + 1);
}

std::optional<FieldMetrics> ItuPullup::newest_likeness() {
  const auto count = std::ssize(run_.fields);
  const int reach = carriage_ == PulldownUnit::fields ? 2 : 1;
  if (count <= reach) return std::nullopt;
  const Field& earlier = run_.fields[count - 1 - reach];
  const Field& middle = run_.fields[count - 2];
  const Field& later = run_.fields[count - 1];
  if (reach == 2 && (earlier.parity() != later.parity() || middle.parity() == later.parity())) {
    return std::nullopt;
  }
  const MappedFrame first{earlier.buffer(), input().info(), GST_MAP_READ};
  const MappedFrame second{middle.buffer(), input().info(), GST_MAP_READ};
  const MappedFrame third{later.buffer(), input().info(), GST_MAP_READ};
  return comparer_.value().compare(first.source(), second.source(), third.source(),
                                   reach == 2 ? later.parity() : Parity::top);
}

void ItuPullup::take_counted(Frame frame) {
  if (!run_.tracker) run_.tracker.emplace(cadences_, carriage_);
  if (std::exchange(next_field_, frame.field + frame.fields) != frame.field &&
      std::exchange(lock_, std::nullopt)) {
    report("break", {frame});
  }
  const Timing in = input_timing();
  const bool follows_repeat = run_.since_repeat == 0;
  run_.since_repeat = frame.fields == 3 ? 0 : std::min(run_.since_repeat + 1, INT_MAX / 2);
  const bool is_whole =
      carriage_ == PulldownUnit::fields &&
      (frame.fields == 3 || (!frame.is_interlaced && (follows_repeat || !is_film_rate_)));
  if (carriage_ == PulldownUnit::fields && !is_whole && !in.order && !in.is_segmented &&
      !GST_BUFFER_FLAG_IS_SET(frame.buffer.get(),
                              GST_VIDEO_BUFFER_FLAG_INTERLACED | GST_VIDEO_BUFFER_FLAG_TFF)) {
    inform(
        formatted("The input states no field order, so {} field first is assumed. Tag the caps "
                  "with capssetter if that is wrong.",
                  frame.first == Parity::top ? "top" : "bottom"));
  }
  for (int index = 0; index < frame.fields; index += field_step()) {
    run_.fields.push_back({frame, index});
    std::optional<bool> starts;
    if (is_whole || (index == 0 && follows_repeat)) starts = index == 0;
    run_.tracker->add(newest_likeness(), starts);
  }
  give_out(false);
}

void ItuPullup::give_out(bool is_ending) {
  while (const std::optional<FieldGroup> group = run_.tracker.value().next(is_ending)) {
    follow(*group);
    for (int i = 0; i < group->fields; ++i) {
      if (waiting(i).index == 0) take_captions(waiting(i).buffer());
    }
    output(*group);
    for (run_.done += group->fields; run_.done > FieldWindow::kReach; --run_.done) {
      run_.fields.pop_front();
    }
  }
}

void ItuPullup::follow(const FieldGroup& group) {
  if (group.follows_break && std::exchange(lock_, std::nullopt)) report("break", waiting());
  const bool was_video = std::exchange(is_video_, group.cadence == nullptr);
  if (is_video_) {
    if (was_video) return;
    report("video", waiting());
    return warn(
        "Some of the video has no film cadence, and is deinterlaced to the output's rate. "
        "ituconform keeps all of its motion.");
  }
  if (!group.is_detected) return;
  // The place in its cycle of the input frames that start with an A frame.
  const int cycle = group.cadence->period();
  const FieldNumber start = waiting().number() / field_step() - group.place;
  const bool in_pairs = carriage_ == PulldownUnit::fields && cycle > 2;
  const FieldNumber phase =
      in_pairs ? modulo(floor_div<FieldNumber>(start + modulo(start, 2) * cycle, 2), 5)
               : modulo(start, cycle);
  const Lock lock{group.cadence, static_cast<int>(phase)};
  if (std::exchange(lock_, lock) == lock) return;
  const Record fields{{"pattern", std::string{lock.cadence->nick}}, {"phase", lock.phase}};
  report("lock", waiting(), fields);
  if (std::exchange(last_lock_, lock) != lock) report("phase", waiting(), fields);
}

Owned<GstBuffer> ItuPullup::picture_of(const FieldGroup& group) {
  for (int i = 1; i < group.fields; ++i) {
    if (waiting(i - 1).frame.field == waiting(i).frame.field) return share(waiting(i).buffer());
  }
  if (carriage_ == PulldownUnit::whole_frames) return share(waiting().buffer());
  if (group.fields > 1 && waiting().parity() != waiting(1).parity()) {
    return weave(waiting().buffer(), waiting().parity(), waiting(1).buffer());
  }
  Owned<GstBuffer> picture = new_picture(waiting().buffer());
  if (group.cadence == nullptr) {
    deinterlacing_.value().make(run_.fields, run_.done, picture.get());
  } else {
    deinterlacing_.value().make_alone(waiting().buffer(), waiting().parity(), picture.get());
  }
  return picture;
}

void ItuPullup::output(const FieldGroup& group) {
  const auto fields_a_slot = static_cast<double>(2 * input().frame_rate() / output_timing().rate);
  const double place = static_cast<double>(waiting().number()) / fields_a_slot;
  FrameNumber slot = next_slot();
  if (!run_.has_output && slot > 0) slot = std::max<FrameNumber>(slot, std::llround(place));
  const double behind = place - static_cast<double>(slot);

  int copies = behind >= kMostBehind ? 2 : 1;
  if (group.cadence == nullptr) {
    copies = behind * fields_a_slot + field_step() / 2.0 >= -1e-6 ? 1 : 0;
  } else if (group.fields == 1 && carriage_ == PulldownUnit::fields) {
    copies = behind >= kBehindForOrphan ? 1 : 0;
    report("orphan", waiting(), {{"action", std::string{copies > 0 ? "interpolated" : "dropped"}}});
    inform(
        "A film frame has only one field, as happens at a cut. Such a field is dropped, or "
        "interpolated to a frame if the output has fallen behind.");
  } else if (const bool is_too_fast = is_film_rate_ && group.cadence->period() == 2;
             behind <= (is_too_fast ? -0.5 : -kMostAhead)) {
    copies = 0;
    report("drop", waiting());
    warn(
        "There are more film frames than the output's rate holds, and some are dropped. For 2:2 "
        "material, set pattern=2:2. Otherwise check the field order in the caps.");
  } else if (copies > 1) {
    report("repeat", waiting());
  }
  if (copies == 0) return;
  run_.has_output = true;
  Owned<GstBuffer> picture = picture_of(group);
  for (; copies > 0; --copies, ++slot) {
    emit(copies > 1 ? share(picture.get()) : std::exchange(picture, {}), slot,
         relabeller_.label(provenance(waiting()), slot));
  }
}

void ItuPullup::report(const char* event, const Field& field, const Record& more) {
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
