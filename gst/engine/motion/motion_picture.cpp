#include "engine/motion/motion_picture.hpp"

namespace itu::motion {

std::vector<PlaneContent> plane_contents(const PixelLayout& layout) {
  std::vector<PlaneContent> contents;
  for (int c = 0; c < kComponentCount; ++c) {
    if (layout.has(c) && !(c == 2 && contents.back().has_both_chroma()))
      contents.push_back({c, layout.subsampling(c)});
  }
  return contents;
}

MotionPicture::MotionPicture(const FrameLayout& frame) : pyramid{frame.size} {
  for (const PlaneContent& content : plane_contents(frame.layout))
    planes.emplace_back(frame.size_of(content.component), content.subsampling.horizontal);
  if (planes.size() > 1)
    colour.emplace(Size{planes[1].size().width, frame.size.height}, planes[1].step());
}

PictureLoader::PictureLoader(const FrameLayout& frame, Workers& workers)
    : frame_{frame}, contents_{plane_contents(frame.layout)}, workers_{workers} {
  while (std::ssize(per_worker_) < workers.count()) per_worker_.emplace_back(frame);
}

void PictureLoader::load_row(Tools& tools, int y, MotionPicture& picture) const {
  for (std::size_t p = 0; p < contents_.size(); ++p) {
    const auto [component, subsampling] = contents_[p];
    const bool owns_row = y % subsampling.vertical == 0;
    if (!owns_row && p != 1) continue;
    const int row = y / subsampling.vertical;
    std::span<Sample> samples = tools.reader.row(component, row);
    if (contents_[p].has_both_chroma()) {
      const std::span<const Sample> cb = samples;
      const std::span<const Sample> cr = tools.reader.row(2, row);
      samples = tools.line.line().first(cb.size() * subsampling.horizontal);
      if (subsampling.horizontal == 2) {
        image_kernels_.merge.run(samples, cb.data(), cr.data());
      } else {
        for (std::size_t x = 0; x < samples.size(); ++x)
          samples[x] = (x % 2 == 0 ? cb : cr)[x / subsampling.horizontal];
      }
    }
    const std::span<Level> levels{owns_row ? picture.planes[p].row(row) : tools.spare.line().data(),
                                  samples.size()};
    kernels_.to_levels(levels, samples.data());
    if (owns_row) picture.planes[p].extend(row);
    if (p != 1) continue;
    kernels_.to_luma({picture.colour->row(y), levels.size()}, levels.data());
    picture.colour->extend(y);
  }
  const auto width = static_cast<std::size_t>(frame_.size.width);
  const Level* luma = picture.planes[0].row(y);
  if (frame_.layout.model() == ColourModel::rgb) {
    const std::span<Level> mixed = tools.line.line().first(width);
    kernels_.blend(mixed, picture.planes[0].row(y), picture.planes[2].row(y), {Phase::kWhole / 2});
    kernels_.blend(mixed, mixed.data(), picture.planes[1].row(y), {Phase::kWhole / 2});
    luma = mixed.data();
  }
  kernels_.to_luma({picture.pyramid[0].row(y), width}, luma);
  picture.pyramid[0].extend(y);
}

void PictureLoader::load(const SourcePlanes& source, MotionPicture& picture) {
  for (Tools& tools : per_worker_) tools.reader.start(source);
  workers_.for_each_row(frame_.size.height,
                        [&](int worker, int y) { load_row(per_worker_[worker], y, picture); });
  picture.pyramid.reduce(kernels_);
}

}  // namespace itu::motion
