#include "elements/cadence/deinterlacing.hpp"

namespace itu {

Deinterlacing::Deinterlacing(const VideoCaps& in, const VideoCaps& out,
                             const ThreadSettings& threads)
    : in_{in}, out_{out} {
  workers_.configure(threads.n_threads, in.frame_size().height);
  const FrameLayout form{in.layout(), in.frame_size()};
  while (std::ssize(each_) < workers_.count()) {
    each_.emplace_back(form, in.read().encoding.colorimetry.range);
  }
}

void Deinterlacing::make(const std::deque<Field>& run, std::ptrdiff_t index, GstBuffer* frame) {
  const auto exists = [&](int away) { return index + away >= 0 && index + away < std::ssize(run); };
  FieldWindow window{{}, run[index].parity()};
  std::array<std::optional<MappedFrame>, std::tuple_size_v<decltype(window.pictures)>> mapped;
  for (int away = -FieldWindow::kReach; away <= FieldWindow::kReach; ++away) {
    const int used = exists(away) ? away : exists(-away) ? -away : 0;
    window.is_spatial_only = window.is_spatial_only || (used == 0 && away != 0);
    const int place = away + FieldWindow::kReach;
    window.pictures.at(place) =
        mapped.at(place).emplace(run[index + used].buffer(), in_.info(), GST_MAP_READ).source();
  }
  const MappedFrame target{frame, out_.info(), GST_MAP_WRITE};
  workers_.run(
      [&](int worker, RowSpan band) { each_[worker].make(window, target.target(), band); });
}

void Deinterlacing::make_alone(GstBuffer* picture, Parity parity, GstBuffer* frame) {
  make({Field{Frame{share(picture), 0, 2, parity}}}, 0, frame);
}

}  // namespace itu
