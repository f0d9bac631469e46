#include "elements/conform/interpolator.hpp"

namespace itu {

Interpolator::Interpolator(const Route& route, const VideoCaps& in, const ThreadSettings& threads)
    : in_{in} {
  const FrameLayout frame{in.layout(), in.frame_size()};
  if (route.motion == MotionMode::blend) {
    blender_.emplace(frame, threads.n_threads);
  } else {
    compensator_.emplace(frame, route.conversion.in.colorimetry.range,
                         !route.source.is_progressive() && !route.source.is_segmented,
                         threads.n_threads);
  }
}

Owned<GstBuffer> Interpolator::make(const Between& between, const std::array<GstBuffer*, 2>& pair,
                                    std::optional<Parity> only_field) {
  const MappedFrame earlier{pair[0], in_.info(), GST_MAP_READ};
  const MappedFrame later{pair[1], in_.info(), GST_MAP_READ};
  if (compensator_ && (earlier_.lock() != between.earlier || later_.lock() != between.later)) {
    is_cut_ = !compensator_->start_pair(earlier.source(), later.source(),
                                        later_.lock() == between.earlier);
    earlier_ = between.earlier;
    later_ = between.later;
  }
  if (is_cut_) return share(pair.at(between.phase.value <= motion::Phase::kWhole / 2 ? 0 : 1));
  Owned<GstBuffer> picture = pool_.take(in_.info().size);
  const MappedFrame target{picture.get(), in_.info(), GST_MAP_WRITE};
  if (compensator_) {
    compensator_->render(
        {earlier.source(), later.source()}, between.phase,
        only_field ? std::optional{only_field == Parity::top ? 0 : 1} : std::nullopt,
        target.target());
  } else {
    blender_.value().blend(earlier.source(), later.source(), between.phase, target.target());
  }
  target.fill_spare_chroma_row();
  return picture;
}

}  // namespace itu
