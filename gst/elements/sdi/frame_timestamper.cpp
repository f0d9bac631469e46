#include "elements/sdi/frame_timestamper.hpp"

#include <algorithm>

namespace itu {

void FrameTimestamper::add_timestamp(std::int64_t offset, Nanoseconds time, std::int64_t earliest) {
  while (!timestamps_.empty() && timestamps_.front().first < earliest) timestamps_.pop_front();
  timestamps_.emplace_back(offset, time);
}

void FrameTimestamper::set_timestamp(GstBuffer* frame, std::int64_t offset, const Rational& rate) {
  const Nanoseconds due = timeline_.value().time_of(next_);
  const auto own =
      std::ranges::find_if(timestamps_, [offset](const auto& one) { return one.first == offset; });
  const Nanoseconds time = own != timestamps_.end() ? own->second : due;
  if (timeline_->rate != rate || time != due) {
    // A timestamp that equals a rounded frame time is taken to mean that frame's exact time.
    const Timeline grid{rate};
    const bool is_on_grid = grid.time_of(grid.frame_at(time)) == time;
    is_on_grid ? start(grid, grid.frame_at(time)) : start({rate, 0, time}, 0);
  }
  frame->pts = time;
  frame->duration = timeline_->time_of(++next_) - time;
}

}  // namespace itu
