#include "elements/cadence/buffer_deinterlacer.hpp"

namespace itu {

BufferDeinterlacer::BufferDeinterlacer(const VideoCaps& in, const VideoCaps& out,
                                       const ThreadSettings& settings)
    : in_{in}, out_{out}, motion_{{in.layout(), in.frame_size()}, settings.n_threads} {
  threads_.configure(settings.n_threads, in.frame_size().height);
  const FrameLayout layout{in.layout(), in.frame_size()};
  while (std::ssize(per_worker_) < threads_.count()) {
    per_worker_.emplace_back(layout, in.resolved_colour().encoding.colorimetry.range);
  }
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
  const auto& vectors = motion_.find(window);
  threads_.run([&](int worker, RowSpan band) {
    per_worker_[worker].make(window, vectors, target.target(), band);
  });
}

void BufferDeinterlacer::interpolate_field(GstBuffer* picture, Parity parity, GstBuffer* frame) {
  deinterlace({InputField{InputFrame{share(picture), 0, 2, parity}}}, 0, frame);
}

}  // namespace itu
