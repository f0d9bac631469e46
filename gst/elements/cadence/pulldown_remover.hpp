// Restores film frames from pull-down, for itupullup and ituconform. CadenceTracker groups the
// fields of each film frame. This class makes a picture of each group, and keeps the output in step
// with the input. It posts the `itupullup` messages.
#pragma once

#include <functional>

#include "elements/cadence/buffer_deinterlacer.hpp"
#include "engine/cadence/tracker.hpp"

namespace itu {

// Returns what CadenceTracker::add() needs for the last of `fields`, if there are enough of them.
std::optional<FieldMetrics> compare_newest_fields(FieldComparer& comparer,
                                                  const std::deque<InputField>& fields,
                                                  PulldownUnit unit, const GstVideoInfo& info);

class PulldownRemover {
 public:
  struct Setup {
    CadenceChoice pattern = CadenceChoice::automatic;
    PulldownUnit unit = PulldownUnit::fields;
    bool is_film_rate =
        true;  // The output has four frames for every ten fields, and otherwise five.
    bool states_field_order = true;
  };

  struct Callbacks {
    // Gets each input frame once, before the film frame that should carry its captions.
    std::function<void(GstBuffer*)> pass_frame;
    // Slots count film frames from field zero. `field` is the picture's first field.
    std::function<void(Owned<GstBuffer> picture, FrameNumber slot, const InputField& field)> emit;
  };

  // The segment is that of the element's input. Both must outlive this object.
  PulldownRemover(Element& element, const GstSegment& segment, Callbacks callbacks)
      : element_{element}, segment_{segment}, callbacks_{std::move(callbacks)} {}

  // The pictures that are woven or deinterlaced get the layout of `out`. Both caps must last until
  // the next call, or until stop().
  void configure(const Setup& setup, const VideoCaps& in, const VideoCaps& out);
  // No film frame gets a slot below `first_free_slot`.
  void add(const InputFrame& frame, FrameNumber first_free_slot = 0);
  void drain();
  // Forgets the held fields and the lock, because the next frame does not follow the last.
  void flush();
  void stop();

  // Returns how many input frames are held.
  [[nodiscard]] int delay() const { return CadenceTracker::kLookAhead * field_step() / 2 + 1; }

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

  [[nodiscard]] const InputField& pending(int index = 0) const {
    return tracking_.fields[tracking_.emitted + index];
  }
  [[nodiscard]] int field_step() const { return setup_.unit == PulldownUnit::fields ? 1 : 2; }
  void emit_finished_groups(bool is_ending);
  void update_lock(const FieldGroup& group);
  void emit_group(const FieldGroup& group);
  Owned<GstBuffer> picture_of(const FieldGroup& group);
  void report(const char* event, const InputField& field, const Record& more = {});

  [[nodiscard]] double fields_per_slot() const {
    return field_step() * (setup_.is_film_rate ? 2.5 : 2);
  }
  [[nodiscard]] double place_in_cadence(const FieldGroup& group) const;

  Element& element_;
  const GstSegment& segment_;
  Callbacks callbacks_;
  Setup setup_;
  const VideoCaps* in_ = nullptr;
  const VideoCaps* out_ = nullptr;
  AlignedBufferPool pool_;
  FrameNumber next_slot_ = 0;
  // This is a film frame's slot minus its place_in_cadence(). It outlasts a seek, so that the frame
  // gets the same slot as when it is played from the start.
  std::optional<double> slot_offset_;
  std::vector<const Cadence*> cadences_;
  std::optional<FieldComparer> comparer_;
  std::optional<BufferDeinterlacer> deinterlacer_;
  Tracking tracking_;
  FieldNumber next_field_ = 0;
  std::optional<Lock> lock_;
  std::optional<Lock> last_lock_;
  bool is_video_ = false;
};

}  // namespace itu
