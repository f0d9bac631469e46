// itupulldown spreads film frames over interlaced fields, or repeats them as progressive frames.
// Fields are numbered as in Cadence, where field zero starts an A frame.
#include <utility>

#include "elements/base/rate_converter.hpp"
#include "elements/base/registration.hpp"
#include "elements/elements.hpp"
#include "elements/settings/enums.hpp"
#include "engine/standard/systems.hpp"

namespace itu {
namespace {

struct PulldownValues {
  CadenceChoice pattern = CadenceChoice::two_three;
};

class ItuPulldown final : public RateConverter {
 public:
  static constexpr ElementInfo kInfo{
      "itupulldown", "GstItuPulldown", "Film pull-down", "Filter/Converter/Video",
      "Spreads film frames over fields or repeats them, with their timecode and captions"};

  using RateConverter::RateConverter;

  static PropertyTable<PulldownValues> properties() {
    return PropertyTable<PulldownValues>{}.add_enum(
        {"pattern", "Pattern", "How many fields each film frame gets"}, cadence_type(false),
        &PulldownValues::pattern);
  }

  Settings<PulldownValues> settings;

 private:
  void adjust_input_caps(GstStructure* fields) override {
    const Rational share = 1 / cadence_of(settings.get().pattern).fields_per_frame();
    const auto modes = allowed_strings(fields, "interlace-mode");
    const bool repeats = modes.size() == 1 && g_str_equal(modes[0], "progressive");
    allow_rates(fields, repeats ? std::vector<Rational>{share, {1, 2}}
                                : std::vector<Rational>{2 * share, share, 1, {1, 2}});
    prefer_progressive(fields);
  }

  void configure_conversion() override;
  void convert_frame(InputFrame frame) override;
  void drain_conversion() override;

  void reset_conversion() override {
    phase_.reset();
    previous_ = {};
    next_field_.reset();
  }

  // A progressive output frame takes the place of one field of the cadence.
  [[nodiscard]] int fields_per_slot() const { return output_timing().is_progressive() ? 1 : 2; }
  [[nodiscard]] FieldNumber field_to_start_at(FieldNumber first, FieldNumber end) const;
  void emit_at(FieldNumber field, Owned<GstBuffer> picture, const InputFrame& frame);

  const Cadence* cadence_ = nullptr;
  std::optional<FrameNumber> phase_;  // The first film frame is A (0) to D (3), by its timecode.
  FrameNumber first_slot_ = 0;        // The number of our slot zero in the cadence's own count.
  TimecodeMapper timecodes_;
  InputFrame previous_;             // This is set if its last field still needs a partner.
  bool is_previous_whole_ = false;  // Both fields of previous_ have been shown.
  std::optional<FieldNumber> next_field_;
};

void ItuPulldown::configure_conversion() {
  require_progressive_or_psf();
  const Cadence& asked = cadence_of(settings.get().pattern);
  const auto field_rate = [&](const Cadence* cadence) {
    return input().frame_rate() * cadence->fields_per_frame();
  };
  // A cadence comes first if it gives the field rate of a system, or 48 fields a second for 24 PsF.
  std::array cadences{&asked, &cadence_of(CadenceChoice::two_two)};
  std::stable_partition(cadences.begin(), cadences.end(), [&](const Cadence* cadence) {
    const Rational rate = field_rate(cadence);
    return (rate <= 60 && std::ranges::count(kSystems, rate, &System::frame_rate) > 0) ||
           rate == 48;
  });
  std::vector<Timing> options;
  for (const Cadence* cadence : cadences) {
    options.push_back(Timing::interlaced(field_rate(cadence) / 2, FieldOrder::top_first));
    options.push_back(Timing::interlaced(field_rate(cadence) / 2, FieldOrder::bottom_first));
    options.push_back({field_rate(cadence)});
  }
  const std::size_t option =
      negotiate_output(options, "Change the pattern or downstream's rate, or use ituconform.");
  const Cadence* chosen = cadences.at(option / (options.size() / cadences.size()));
  if (chosen != &asked) {
    inform("The pattern is 2:2, since {} gives no usable rate from {} frames/s.", asked.nick,
           rate_text(input().frame_rate()));
  }
  if (std::exchange(cadence_, chosen) != chosen) restart_after_configure();
  set_latency_in_frames(fields_per_slot() == 2 && chosen->period() > 2 ? 1 : 0);
}

// After a break, a film frame may start on the second field of a slot, where it has no partner.
// It then starts one field earlier or later.
FieldNumber ItuPulldown::field_to_start_at(FieldNumber first, FieldNumber end) const {
  const FieldNumber first_free = (first_slot_ + next_slot()) * fields_per_slot();
  if (first % fields_per_slot() != 0) first += end - first > 2 && first - 1 != first_free ? 1 : -1;
  return std::max(first, first_free);
}

void ItuPulldown::convert_frame(InputFrame frame) {
  warn_if_interlaced(frame.buffer.get());
  if (!phase_) {
    const std::optional<RatedTimecode> timecode = source_position({frame}).timecode;
    phase_ = timecode && timecode->count() ? modulo(*timecode->count() - frame.field / 2, 4) : 0;
    const FieldNumber first = cadence_->first_field(*phase_);
    const bool has_spare_field = cadence_->fields.at(*phase_) > 2;
    first_slot_ = (first + (has_spare_field ? fields_per_slot() - 1 : 0)) / fields_per_slot();
    timecodes_ = TimecodeMapper{output_timing().rate,
                                cadence_->period() > 2 ? cadence_->cycle() / fields_per_slot() : 1,
                                first_slot_};
  }
  queue_captions(frame.buffer.get());
  const FrameNumber film = *phase_ + frame.field / 2;
  const FieldNumber end = cadence_->first_field(film + 1);
  FieldNumber field = next_field_.value_or(field_to_start_at(cadence_->first_field(film), end));
  if (const InputFrame before = std::exchange(previous_, {}); before.buffer) {
    const Parity first = first_parity(output_timing().order.value());
    emit_at(field++ - 1, weave(before.buffer.get(), first, frame.buffer.get()), frame);
  }
  is_previous_whole_ = field + fields_per_slot() <= end;
  for (; field + fields_per_slot() <= end; field += fields_per_slot()) {
    emit_at(field, share(frame.buffer.get()), frame);
  }
  next_field_ = end;
  if (field < end) previous_ = std::move(frame);
}

void ItuPulldown::drain_conversion() {
  if (const InputFrame last = std::exchange(previous_, {}); last.buffer && !is_previous_whole_) {
    emit_at(next_field_.value() - 1, share(last.buffer.get()), last);
  }
  next_field_.reset();
}

void ItuPulldown::emit_at(FieldNumber field, Owned<GstBuffer> picture, const InputFrame& frame) {
  const FrameNumber slot = field / fields_per_slot() - first_slot_;
  emit(std::move(picture), slot, timecodes_.label(source_position({frame}), slot));
}

}  // namespace

bool register_itupulldown(GstPlugin* plugin) { return Registration<ItuPulldown>::add_to(plugin); }

}  // namespace itu
