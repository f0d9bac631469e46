// itulegalize: brings Y', R', G' and B' inside limits.
#include "elements/base/registration.hpp"
#include "elements/base/stamper.hpp"
#include "elements/elements.hpp"
#include "elements/levels/level_filter.hpp"
#include "engine/levels/legalizer.hpp"

namespace itu {
namespace {

struct LegalizeValues : LevelSettings {
  double knee = 0;
};

class ItuLegalize final : public LevelFilter {
 public:
  static constexpr ElementInfo kInfo{
      "itulegalize", "GstItuLegalize", "Gamut legalizer", "Filter/Effect/Video",
      "Brings every pixel's Y', R', G' and B' inside limits, keeping hue and luma"};

  using LevelFilter::LevelFilter;

  static PropertyTable<LegalizeValues> properties() {
    PropertyTable<LegalizeValues> table;
    LevelSettings::add_to(table);
    table.add_double(
        {"knee", "Knee", "How far inside the limits a soft roll-off starts, in percent; 0 is off"},
        {0, 50}, &LegalizeValues::knee);
    return table;
  }

  Settings<LegalizeValues> settings;

 private:
  struct Run {
    Stamper stamper;
    LegalizerChanges changes;
    FrameNumber buffers = 0;
    FrameNumber changed = 0;
  };

  void adopt_settings() override { values_ = settings.get(); }

  Work configure(const VideoCaps& in, const VideoCaps& /*out*/) override {
    legalizers_.clear();
    const Bench& bench = set_up(in, values_);
    for (const auto& [structure, level_model] : bench.gauges) {
      legalizers_.try_emplace(structure, level_model, bench.limits, values_.knee, bench.executor);
    }
    return Work::pass_through;
  }

  void inspect(Owned<GstBuffer>& buffer) override {
    Legalizer& legalizer = legalizers_.at(bench().structures.of(buffer.get()));
    const bool has_work =
        legalizer.scan(MappedFrame{buffer.get(), input().info(), GST_MAP_READ}.source());
    if (has_work) {
      touch_up(buffer,
               [&](const TargetPlanes& picture) { legalizer.apply(picture, values_.highlight); });
    }
    run_.changes += legalizer.changes();
    ++run_.buffers;
    run_.changed += has_work ? 1 : 0;
    post("itulegalize", run_.stamper.next(buffer.get(), transform()->segment, input()).record() +
                            legalizer.changes().record());
  }

  void notice(GstEvent* event) override {
    if (GST_EVENT_TYPE(event) != GST_EVENT_EOS || run_.changed == 0) return;
    const LegalizerChanges& all = run_.changes;
    inform(formatted(
        "{} of {} pictures were changed, for {} illegal pixels. {} chroma samples gave way, by up "
        "to {} codes. {} luma samples were limited and {} legal ones moved, by up to {} codes.",
        run_.changed, run_.buffers, all.illegal_pixels, all.chroma_changed, all.largest_chroma,
        all.luma_clipped, all.luma_moved, all.largest_luma));
  }

  void stop() override {
    legalizers_.clear();
    LevelFilter::stop();
    run_ = {};
  }

  LegalizeValues values_;
  std::map<PictureStructure, Legalizer> legalizers_;
  Run run_;
};

}  // namespace

bool register_itulegalize(GstPlugin* plugin) { return Registration<ItuLegalize>::add_to(plugin); }

}  // namespace itu
