#include "engine/motion/compensator.hpp"

namespace itu::motion {
namespace {

// Half the size gives vectors that are nearly as good, in a third of the time, if the pictures are
// very large, or are large and lack the finest detail.
int search_level(Size size, bool is_deinterlaced) {
  return size.height > (is_deinterlaced ? 720 : 1200) ? 1 : 0;
}

}  // namespace

Compensator::Compensator(const FrameLayout& frame, Range range, bool is_deinterlaced,
                         unsigned thread_count)
    : size_{frame.size},
      workers_{thread_count, frame.size.height},
      loader_{frame, workers_},
      earlier_{frame},
      later_{frame},
      motion_{frame.size, search_level(frame.size, is_deinterlaced)} {
  while (std::ssize(renderers_) < workers_.count()) renderers_.emplace_back(frame, range);
}

bool Compensator::start_pair(const SourcePlanes& earlier, const SourcePlanes& later,
                             bool follows_last) {
  if (follows_last) {
    std::swap(earlier_, later_);
  } else {
    loader_.load(earlier, earlier_);
  }
  loader_.load(later, later_);
  motion_.estimate(earlier_, later_, follows_last, workers_);
  return !motion_.is_cut;
}

void Compensator::render(const std::array<SourcePlanes, 2>& pair, Phase phase,
                         std::optional<int> only_rows, const TargetPlanes& out) {
  choose_passages(motion_, {earlier_.pyramid[motion_.level], later_.pyramid[motion_.level]}, phase,
                  workers_, passages_);
  const Instant instant{&earlier_, &later_, &motion_, &passages_, phase, only_rows};
  workers_.for_each_row(ceil_div(size_.height + kBlock / 2, kBlock), [&](int worker, int row) {
    renderers_[worker].render_row(instant, row, pair, out);
  });
}

}  // namespace itu::motion
