#include "engine/motion/blender.hpp"

namespace itu::motion {

Blender::Blender(const FrameLayout& frame, unsigned thread_count) {
  threads_.configure(thread_count, frame.size.height);
  while (std::ssize(per_worker_) < threads_.count()) per_worker_.emplace_back(frame);
}

void Blender::blend(const SourcePlanes& earlier, const SourcePlanes& later, Phase phase,
                    const TargetPlanes& out) {
  threads_.run([&](int worker, RowSpan band) {
    Tools& tools = per_worker_[worker];
    tools.earlier.start(earlier);
    tools.later.start(later);
    tools.writer.write(band, out, [&](int c, int y) {
      const std::span<const Sample> first = tools.earlier.row(c, y);
      kernels_.blend(tools.line.line().first(first.size()), first.data(),
                     tools.later.row(c, y).data(), phase);
      return tools.line.line().data();
    });
  });
}

}  // namespace itu::motion
