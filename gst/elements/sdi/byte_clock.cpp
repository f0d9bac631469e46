#include "elements/sdi/byte_clock.hpp"

#include <algorithm>

namespace itu {

void ByteClock::note(std::int64_t offset, Nanoseconds time, std::int64_t earliest) {
  while (!timestamps_.empty() && timestamps_.front().first < earliest) timestamps_.pop_front();
  timestamps_.emplace_back(offset, time);
}

void ByteClock::stamp(GstBuffer* frame, std::int64_t offset, const Rational& rate) {
  const Nanoseconds due = timeline_.value().time_of(next_);
  const auto own =
      std::ranges::find_if(timestamps_, [offset](const auto& one) { return one.first == offset; });
  const Nanoseconds time = own != timestamps_.end() ? own->second : due;
  if (timeline_->rate != rate || time != due) {
    // A time on the rate's own grid stands for the exact one.
    const Timeline grid{rate};
    const bool is_on_grid = grid.time_of(grid.frame_at(time)) == time;
    is_on_grid ? start(grid, grid.frame_at(time)) : start({rate, 0, time}, 0);
  }
  frame->pts = time;
  frame->duration = timeline_->time_of(++next_) - time;
}

}  // namespace itu
