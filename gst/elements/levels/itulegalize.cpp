// itulegalize brings Y', R', G' and B' inside limits. The rules are in engine/levels/legalizer.cpp.
#include "elements/base/registration.hpp"
#include "elements/elements.hpp"
#include "elements/levels/frame_legalizer.hpp"

namespace itu {
namespace {

class ItuLegalize final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "itulegalize", "GstItuLegalize", "Gamut legalizer", "Filter/Effect/Video",
      "Brings every pixel's Y', R', G' and B' inside limits, keeping hue and luma"};

  using Filter::Filter;

  static PropertyTable<LegalizeValues> properties() {
    return PropertyTable<LegalizeValues>{}.add_group<LevelSettings>().add_double(
        {"knee", "Knee", "How far inside the limits a soft roll-off starts, in percent; 0 is off"},
        {0, 50}, &LegalizeValues::knee);
  }

  Settings<LegalizeValues> settings;

 private:
  void load_settings() override { values_ = settings.get(); }

  Mode configure(const VideoCaps& in, const VideoCaps& /*out*/) override {
    legalizer_.configure(in, values_);
    return Mode::pass_through;
  }
  void handle_buffer(Owned<GstBuffer>& buffer) override {
    legalizer_.legalize(buffer, input(), transform()->segment);
  }
  void handle_event(GstEvent* event) override {
    if (GST_EVENT_TYPE(event) == GST_EVENT_EOS) legalizer_.summarize();
  }
  void stop() override { legalizer_.stop(); }

  LegalizeValues values_;
  FrameLegalizer legalizer_{*this};
};

}  // namespace

bool register_itulegalize(GstPlugin* plugin) { return Registration<ItuLegalize>::add_to(plugin); }

}  // namespace itu
