// ituretime plays the same pictures at a slightly different rate. SpeedChange scales the times.
#include <utility>

#include "elements/base/registration.hpp"
#include "elements/cadence/speed_change.hpp"
#include "elements/elements.hpp"
#include "engine/cadence/retiming_rates.hpp"

namespace itu {
namespace {

struct RetimeValues {
  Rational ratio = 1;
};

class ItuRetime final : public RateConverter {
 public:
  static constexpr ElementInfo kInfo{
      "ituretime", "GstItuRetime", "Frame rate by speed", "Filter/Converter/Video",
      "Plays the same pictures at 23.98, 24 or 25 frames/s, or at the other rate of a /1.001 pair"};

  using RateConverter::RateConverter;

  static PropertyTable<RetimeValues> properties() {
    return PropertyTable<RetimeValues>{}.add_fraction(
        {"ratio", "Ratio", "The output's rate over the input's: the speed that the sound needs"},
        &RetimeValues::ratio, Access::read_only);
  }

  Settings<RetimeValues> settings;

 private:
  void adjust_input_caps(GstStructure* fields) override {
    int num = 0;
    int den = 1;
    std::vector<Rational> factors;
    if (gst_structure_get_fraction(fields, "framerate", &num, &den) && num > 0) {
      for (const Rational& rate : retiming_rates({num, den})) factors.push_back(rate * den / num);
    }
    allow_rates(fields, factors);
  }

  bool handle_query(GstPad* pad, GstQuery* query) override {
    if (query->type == GST_QUERY_SEGMENT || !RateConverter::handle_query(pad, query)) return false;
    speed_.rewrite_query(*this, pad, query);
    return true;
  }
  bool handle_upstream_event(Owned<GstEvent> event) override {
    return RateConverter::handle_upstream_event(speed_.rewrite_upstream_event(std::move(event)));
  }
  Owned<GstEvent> rewrite_event(GstEvent* event) override { return speed_.rewrite_event(event); }
  [[nodiscard]] bool plays_in_reverse() const override { return true; }
  void configure_conversion() override;
  void convert_frame(InputFrame frame) override;
  [[nodiscard]] Rational origin() const override {
    return speed_.output_time(RateConverter::origin());
  }

  void stop() override {
    speed_.stop();
    RateConverter::stop();
  }

  SpeedChange speed_;
};

void ItuRetime::configure_conversion() {
  const Rational from = input().frame_rate();
  std::vector<Timing> options;
  for (const Rational& rate : retiming_rates(from)) options.push_back(input_timing().at(rate));
  const Rational to = options[first_accepted(options).value_or(0)].rate;
  const bool is_new = speed_.set_rates(from, to);
  negotiate_output(
      options,
      "This element only goes between 23.98, 24 and 25 frames/s, their doubles, and the two rates "
      "of a /1.001 pair. Use ituconform for any other change.");
  if (!is_new) return;
  settings.set({to / from});
  g_object_notify(G_OBJECT(gst()), "ratio");
  speed_.announce(*this);
}

void ItuRetime::convert_frame(InputFrame frame) {
  const FrameNumber slot = frame.field / 2;
  speed_.note_frame_end(RateConverter::origin() +
                        Rational{Int128{slot + 1} * kSecond} / input().frame_rate());
  const std::optional<Timecode> label = speed_.label(source_position({frame}).timecode);
  queue_captions(frame.buffer.get());
  // With no second reference, the buffer is writable without a copy.
  Owned<GstBuffer> picture = share(frame.buffer.get());
  frame.buffer.reset();
  emit(std::move(picture), slot, label);
}

}  // namespace

bool register_ituretime(GstPlugin* plugin) { return Registration<ItuRetime>::add_to(plugin); }

}  // namespace itu
