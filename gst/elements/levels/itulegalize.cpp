// itulegalize brings Y', R', G' and B' inside limits. The rules are in engine/levels/legalizer.cpp.
#include "elements/base/position_tracker.hpp"
#include "elements/base/registration.hpp"
#include "elements/elements.hpp"
#include "elements/levels/level_setup.hpp"
#include "engine/levels/legalizer.hpp"

namespace itu {
namespace {

struct LegalizeValues : LevelSettings {
  double knee = 0;
};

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
  // This state lasts from start to stop.
  struct Run {
    PositionTracker positions;
    LegalizerChanges changes;
    FrameNumber buffers = 0;
    FrameNumber changed = 0;
  };

  void load_settings() override { values_ = settings.get(); }

  Mode configure(const VideoCaps& in, const VideoCaps& /*out*/) override {
    legalizers_.clear();
    setup_.configure(*this, in, values_);
    for (const auto& [structure, model] : setup_.models) {
      legalizers_.try_emplace(structure, model, setup_.bounds, values_.knee, setup_.threads);
    }
    return Mode::pass_through;
  }

  void handle_buffer(Owned<GstBuffer>& buffer) override {
    Legalizer& legalizer = legalizers_.at(setup_.structures.of(buffer.get()));
    const bool needs_change = legalizer.scan(map_input(buffer.get()).source());
    if (needs_change) {
      edit_picture(buffer, input(), [&](const TargetPlanes& picture) {
        legalizer.apply(picture, values_.highlight);
      });
    }
    run_.changes += legalizer.changes();
    ++run_.buffers;
    run_.changed += needs_change ? 1 : 0;
    post("itulegalize", run_.positions.next(buffer.get(), transform()->segment, input()).record() +
                            legalizer.changes().record());
  }

  void handle_event(GstEvent* event) override {
    if (GST_EVENT_TYPE(event) != GST_EVENT_EOS || run_.changed == 0) return;
    const LegalizerChanges& all = run_.changes;
    inform(
        "{} of {} pictures were changed, for {} illegal pixels. {} chroma samples gave way, by up "
        "to {} codes. {} luma samples were limited and {} legal ones moved, by up to {} codes.",
        run_.changed, run_.buffers, all.illegal_pixels, all.chroma_changed, all.largest_chroma,
        all.luma_clipped, all.luma_moved, all.largest_luma);
  }

  void stop() override {
    legalizers_.clear();
    setup_.stop();
    run_ = {};
  }

  LegalizeValues values_;
  LevelSetup setup_;
  std::map<PictureStructure, Legalizer> legalizers_;
  Run run_;
};

}  // namespace

bool register_itulegalize(GstPlugin* plugin) { return Registration<ItuLegalize>::add_to(plugin); }

}  // namespace itu
