// itupulldown: film frames spread over fields, or repeated.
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
    PropertyTable<PulldownValues> table;
    table.add_enum({"pattern", "Pattern", "How many fields each film frame gets"},
                   cadence_type(false), &PulldownValues::pattern);
    return table;
  }

  Settings<PulldownValues> settings;

 private:
  void prefer(GstStructure* fields) override {
    const Rational share = 1 / cadence_of(settings.get().pattern).fields_per_frame();
    const auto modes = allowed_strings(fields, "interlace-mode");
    const bool repeats = modes.size() == 1 && g_str_equal(modes[0], "progressive");
    allow_rates(fields, repeats ? std::vector<Rational>{share, {1, 2}}
                                : std::vector<Rational>{2 * share, share, 1, {1, 2}});
    prefer_progressive(fields);
  }

  void plan() override;
  void take_counted(Frame frame) override;
  void finish() override;

  void start_over() override {
    phase_.reset();
    previous_ = {};
    next_field_.reset();
  }

  // The fields in one output frame. A progressive frame stands for one.
  [[nodiscard]] int fields_a_slot() const { return output_timing().is_progressive() ? 1 : 2; }
  [[nodiscard]] FieldNumber field_to_start_at(FieldNumber first, FieldNumber end) const;
  void emit_at(FieldNumber field, Owned<GstBuffer> picture, const Frame& frame);

  const Cadence* cadence_ = nullptr;
  std::optional<FrameNumber> phase_;  // of the first frame, from A
  FrameNumber first_slot_ = 0;        // in the cadence's own count
  TimecodeMapper relabeller_;
  Frame previous_;                  // set if its last field awaits a partner
  bool is_previous_whole_ = false;  // both its fields have been shown
  std::optional<FieldNumber> next_field_;
};

void ItuPulldown::plan() {
  require_whole_frames();
  std::vector<std::pair<Timing, const Cadence*>> ways;
  const Cadence& asked = cadence_of(settings.get().pattern);
  for (const Cadence* cadence : {&asked, &cadence_of(CadenceChoice::two_two)}) {
    const Rational fields = input().frame_rate() * cadence->fields_per_frame();
    ways.emplace_back(Timing::interlaced(fields / 2, FieldOrder::top_first), cadence);
    ways.emplace_back(Timing::interlaced(fields / 2, FieldOrder::bottom_first), cadence);
    ways.emplace_back(Timing{fields}, cadence);
  }
  std::stable_partition(ways.begin(), ways.end(), [&](const auto& way) {
    const Rational fields = input().frame_rate() * way.second->fields_per_frame();
    return std::ranges::count(kSystems, fields, &System::frame_rate) > 0 || fields == 48;
  });
  std::vector<Timing> options;
  std::ranges::transform(ways, std::back_inserter(options),
                         [](const auto& way) { return way.first; });
  const Cadence* chosen =
      ways[offer(options, "Change the pattern or downstream's rate, or use ituconform.")].second;
  if (chosen != &asked) {
    inform(formatted("The pattern is 2:2, since {} gives no usable rate from {} frames/s.",
                     asked.nick, rate_text(input().frame_rate())));
  }
  if (std::exchange(cadence_, chosen) != chosen) count_again();
  hold(fields_a_slot() == 2 && chosen->period() > 2 ? 1 : 0);
}

// After a break, a frame may start on a second field, which has no partner.
FieldNumber ItuPulldown::field_to_start_at(FieldNumber first, FieldNumber end) const {
  const FieldNumber free = (first_slot_ + next_slot()) * fields_a_slot();
  if (first % fields_a_slot() != 0) first += end - first > 2 && first - 1 != free ? 1 : -1;
  return std::max(first, free);
}

void ItuPulldown::take_counted(Frame frame) {
  warn_of_interlace(frame.buffer.get());
  if (!phase_) {
    const std::optional<RatedTimecode> timecode = provenance({frame}).timecode;
    phase_ = timecode ? timecode->count().value_or(0) % 4 : 0;
    const FieldNumber first = cadence_->first_field(*phase_);
    const bool has_spare_field = cadence_->fields.at(*phase_) > 2;
    first_slot_ = (first + (has_spare_field ? fields_a_slot() - 1 : 0)) / fields_a_slot();
    relabeller_ = TimecodeMapper{output_timing().rate,
                                 cadence_->period() > 2 ? cadence_->cycle() / fields_a_slot() : 1,
                                 first_slot_};
  }
  take_captions(frame.buffer.get());
  const FrameNumber film = *phase_ + frame.field / 2;
  const FieldNumber end = cadence_->first_field(film + 1);
  FieldNumber field = next_field_.value_or(field_to_start_at(cadence_->first_field(film), end));
  if (const Frame before = std::exchange(previous_, {}); before.buffer) {
    const Parity first = first_parity(output_timing().order.value());
    emit_at(field++ - 1, weave(before.buffer.get(), first, frame.buffer.get()), frame);
  }
  is_previous_whole_ = field + fields_a_slot() <= end;
  for (; field + fields_a_slot() <= end; field += fields_a_slot()) {
    emit_at(field, share(frame.buffer.get()), frame);
  }
  next_field_ = end;
  if (field < end) previous_ = std::move(frame);
}

void ItuPulldown::finish() {
  if (const Frame last = std::exchange(previous_, {}); last.buffer && !is_previous_whole_) {
    emit_at(next_field_.value() - 1, share(last.buffer.get()), last);
  }
  next_field_.reset();
}

void ItuPulldown::emit_at(FieldNumber field, Owned<GstBuffer> picture, const Frame& frame) {
  const FrameNumber slot = field / fields_a_slot() - first_slot_;
  emit(std::move(picture), slot, relabeller_.label(provenance({frame}), slot));
}

}  // namespace

bool register_itupulldown(GstPlugin* plugin) { return Registration<ItuPulldown>::add_to(plugin); }

}  // namespace itu
