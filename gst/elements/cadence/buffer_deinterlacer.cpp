#include "elements/cadence/buffer_deinterlacer.hpp"

namespace itu {

BufferDeinterlacer::BufferDeinterlacer(const VideoCaps& in, const VideoCaps& out,
                                       const ThreadSettings& settings, bool follows_motion)
    : in_{in}, out_{out}, follows_motion_{follows_motion} {
  threads_.configure(settings.n_threads, in.frame_size().height);
  const FrameLayout layout{in.layout(), in.frame_size()};
  while (std::ssize(per_worker_) < threads_.count()) {
    per_worker_.emplace_back(layout, in.resolved_colour().encoding.colorimetry.range);
  }
}

void BufferDeinterlacer::find_motion(const FieldWindow& window,
                                     const std::deque<InputField>& fields, std::ptrdiff_t index) {
  const int own = FieldWindow::kReach + (window.parity == Parity::top ? 0 : 1);
  const int other = own - 2;
  const auto frame_at = [&](int place) {
    return fields[index + window.times.at(place)].frame.buffer;
  };
  if (!motion_) motion_.emplace(FrameLayout{in_.layout(), in_.frame_size()}, threads_.count());
  if (searched_own_.lock() == frame_at(own) && searched_other_.lock() == frame_at(other)) return;
  motion_->find(window.pictures.at(own), window.pictures.at(other),
                window.times.at(other) - window.times.at(own),
                searched_own_.lock() == frame_at(other));
  searched_own_ = frame_at(own);
  searched_other_ = frame_at(other);
}

void BufferDeinterlacer::deinterlace(const std::deque<InputField>& fields, std::ptrdiff_t index,
                                     GstBuffer* frame) {
  const auto exists = [&](int offset) {
    return index + offset >= 0 && index + offset < std::ssize(fields);
  };
  FieldWindow window{{}, {}, fields[index].parity()};
  std::array<std::optional<MappedFrame>, FieldWindow::kFields> mapped;
  for (int offset = -FieldWindow::kReach; offset <= FieldWindow::kReach; ++offset) {
    // Motion shows only between two different fields, so a missing neighbour is replaced by the
    // field that lies two beyond the other neighbour.
    const int replacement = std::abs(offset) == 1 ? -3 * offset : -offset;
    const int used = exists(offset) ? offset : exists(replacement) ? replacement : 0;
    window.is_spatial_only = window.is_spatial_only || (used == 0 && offset != 0);
    const int at = offset + FieldWindow::kReach;
    window.times.at(at) = used;
    window.pictures.at(at) =
        mapped.at(at).emplace(fields[index + used].buffer(), in_.info(), GST_MAP_READ).source();
  }
  const MappedFrame target{frame, out_.info(), GST_MAP_WRITE};
  if (follows_motion_ && !window.is_spatial_only) find_motion(window, fields, index);
  threads_.run([&](int worker, RowSpan band) {
    per_worker_[worker].make(window, motion_ ? &motion_->vectors() : nullptr, target.target(),
                             band);
  });
}

void BufferDeinterlacer::interpolate_field(GstBuffer* picture, Parity parity, GstBuffer* frame) {
  deinterlace({InputField{InputFrame{share(picture), 0, 2, parity}}}, 0, frame);
}

}  // namespace itu
