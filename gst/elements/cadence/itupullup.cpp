// itupullup restores film frames from pull-down. This file chooses the rate, and PulldownRemover
// does the work.
#include "elements/base/registration.hpp"
#include "elements/cadence/pulldown_remover.hpp"
#include "elements/elements.hpp"
#include "elements/settings/enums.hpp"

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
  void adjust_input_caps(GstStructure* fields) override {
    allow_rates(fields, std::array<Rational, 4>{{{5, 4}, {5, 2}, 1, 2}});
    gst_structure_remove_fields(fields, "interlace-mode", "field-order", nullptr);
  }
  [[nodiscard]] bool accepts_soft_pulldown() const override {
    return setup_.is_film_rate && setup_.unit == PulldownUnit::fields;
  }

  // itupulldown prefers top field first, and film on discs has it too.
  [[nodiscard]] FieldOrder default_field_order() const override { return FieldOrder::top_first; }

  void configure_conversion() override;
  void convert_frame(InputFrame frame) override { remover_.add(frame, next_slot()); }
  void drain_conversion() override { remover_.drain(); }

  void reset_conversion() override {
    remover_.flush();
    timecodes_ = TimecodeMapper{output_timing().rate};
  }

  void stop() override {
    remover_.stop();
    RateConverter::stop();
  }

  PulldownRemover::Setup setup_;
  TimecodeMapper timecodes_;
  PulldownRemover remover_{
      *this,
      segment(),
      {[this](GstBuffer* frame) { queue_captions(frame); },
       [this](Owned<GstBuffer> picture, FrameNumber slot, const InputField& field) {
         emit(std::move(picture), slot, timecodes_.label(source_position(field), slot));
       }}};
};

void ItuPullup::configure_conversion() {
  using enum CadenceChoice;
  const CadenceChoice pattern = settings.get().pattern;
  const Timing in = input_timing();
  const bool repeats_frames = in.is_progressive() && in.rate > 40;
  const Rational fields = in.rate * (repeats_frames ? 1 : 2);
  const Timing film{fields * Rational{2, 5}};
  std::vector options{film, Timing{fields / 2}};
  if (pattern == two_two || (pattern == automatic && fields.round() != 60)) {
    std::ranges::reverse(options);
  }
  options.resize(pattern == automatic ? 2 : 1);
  const std::size_t chosen =
      negotiate_output(options, "Change the pattern or downstream's rate, or use ituconform.");
  setup_ = {pattern, repeats_frames ? PulldownUnit::whole_frames : PulldownUnit::fields,
            options[chosen] == film, in.order || in.is_segmented};
  remover_.configure(setup_, input(), output());
  set_latency_in_frames(remover_.delay());
}

}  // namespace

bool register_itupullup(GstPlugin* plugin) { return Registration<ItuPullup>::add_to(plugin); }

}  // namespace itu
