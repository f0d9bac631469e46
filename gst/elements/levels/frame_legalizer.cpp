#include "elements/levels/frame_legalizer.hpp"

namespace itu {

void FrameLegalizer::configure(const VideoCaps& caps, const LegalizeValues& values) {
  highlights_ = values.highlight;
  legalizers_.clear();
  setup_.configure(element_, caps, values);
  for (const auto& [structure, model] : setup_.models) {
    legalizers_.try_emplace(structure, model, setup_.bounds, values.knee, setup_.threads);
  }
}

void FrameLegalizer::legalize(Owned<GstBuffer>& buffer, const VideoCaps& caps,
                              const GstSegment& segment) {
  Legalizer& legalizer = legalizers_.at(setup_.structures.of(buffer.get()));
  const bool needs_change =
      legalizer.scan(MappedFrame{buffer.get(), caps.info(), GST_MAP_READ}.source());
  if (needs_change) {
    edit_picture(buffer, caps,
                 [&](const TargetPlanes& picture) { legalizer.apply(picture, highlights_); });
  }
  run_.changes += legalizer.changes();
  ++run_.buffers;
  run_.changed += needs_change ? 1 : 0;
  element_.post("itulegalize", run_.positions.next(buffer.get(), segment, caps).record() +
                                   legalizer.changes().record());
}

void FrameLegalizer::summarize() {
  if (run_.changed == 0) return;
  const LegalizerChanges& all = run_.changes;
  element_.inform(
      "{} of {} pictures were changed, for {} illegal pixels. {} chroma samples were desaturated, "
      "by up "
      "to {} codes. {} luma samples were limited and {} legal ones moved, by up to {} codes.",
      run_.changed, run_.buffers, all.illegal_pixels, all.chroma_changed, all.largest_chroma,
      all.luma_clipped, all.luma_moved, all.largest_luma);
}

void FrameLegalizer::stop() {
  legalizers_.clear();
  setup_.stop();
  run_ = {};
}

}  // namespace itu
