// The first and the last stage of every route.
#include "elements/conform/stage.hpp"
#include "elements/metas/metas.hpp"
#include "engine/cadence/scan_detection.hpp"
#include "engine/framing/active_area.hpp"

namespace itu {
namespace {

class Inlet final : public ConformStage<VideoStreamElement> {
 public:
  static constexpr ElementInfo kInfo = stage_info("GstItuConformInlet", "Labels the input's scan");
  using ConformStage::ConformStage;

 private:
  // Judging every frame would cost more than converting it.
  static constexpr int kJudged = 8;
  static constexpr int kOutOf = 100;

  void configure_video() override {
    comparer_.reset();
    flush_frames();
    if (obey().watches_combing) comparer_.emplace(frame_layout());
  }

  void flush_frames() override {
    previous_.reset();
    votes_.clear();
    seen_ = 0;
  }

  void handle_frame(Owned<GstBuffer> frame) override {
    if (comparer_) watch(frame.get());
    forward_frame(std::move(frame));
  }

  void watch(GstBuffer* frame) {
    if (previous_) {
      votes_.push_back(detect_pairing(
          comparer_.value(), MappedFrame{previous_.get(), input().info(), GST_MAP_READ}.source(),
          MappedFrame{frame, input().info(), GST_MAP_READ}.source()));
    }
    previous_ = seen_ < kJudged ? share(frame) : nullptr;
    seen_ = (seen_ + 1) % kOutOf;
    const ScanVotes ballot{votes_};
    if (!previous_) votes_.clear();
    if (ballot.verdict == FieldPairing::whole_frames || ballot.agreeing < 3) return;
    warn(
        "The pictures are tagged as progressive, but they comb. If they are interlaced, set "
        "in-scan=tff or in-scan=bff; in-scan=progressive silences this.");
    comparer_.reset();
    flush_frames();
  }

  std::optional<FieldComparer> comparer_;
  Owned<GstBuffer> previous_;
  std::vector<FieldPairing> votes_;
  int seen_ = 0;
};

class Outlet final : public ConformStage<VideoStreamElement> {
 public:
  static constexpr ElementInfo kInfo = stage_info("GstItuConformOutlet", "Labels the output");
  using ConformStage::ConformStage;

 private:
  void configure_video() override { framing_ = obey(settings.get().caps.get()).framing; }

  void handle_frame(Owned<GstBuffer> frame) override {
    const bool is_reframed = framing_.crops() || framing_.scales() || framing_.pads();
    if (is_reframed) rewrite_active_area(frame);
    forward_frame(std::move(frame));
  }

  void rewrite_active_area(Owned<GstBuffer>& frame) const {
    const GstVideoAFDMeta* afd = gst_buffer_get_video_afd_meta(frame.get());
    const GstVideoBarMeta* bars = gst_buffer_get_video_bar_meta(frame.get());
    if (afd == nullptr && bars == nullptr) return;
    ActiveArea said;
    const GstVideoAFDSpec spec = afd != nullptr ? afd->spec : GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1;
    if (afd != nullptr) said.afd = static_cast<Afd>(afd->afd);
    if (bars != nullptr) {
      said.bars = {bars->is_letterbox != FALSE, static_cast<int>(bars->bar_data1),
                   static_cast<int>(bars->bar_data2)};
    }
    const ActiveArea now = said.after(framing_);
    make_writable(frame);
    remove_metas(frame.get(), GST_VIDEO_AFD_META_API_TYPE);
    remove_metas(frame.get(), GST_VIDEO_BAR_META_API_TYPE);
    for (int field = 0; field < (output_timing().is_progressive() ? 1 : 2); ++field) {
      if (now.afd) {
        gst_buffer_add_video_afd_meta(frame.get(), field, spec,
                                      static_cast<GstVideoAFDValue>(*now.afd));
      }
      if (now.bars) {
        gst_buffer_add_video_bar_meta(frame.get(), field, now.bars->is_letterbox,
                                      now.bars->end_of_first, now.bars->start_of_second);
      }
    }
  }

  Framing framing_;
};

}  // namespace

GstElement* make_inlet(const Orders& orders) { return make_stage<Inlet>(orders); }
GstElement* make_outlet(const Orders& orders) { return make_stage<Outlet>(orders); }

}  // namespace itu
