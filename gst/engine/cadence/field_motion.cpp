#include "engine/cadence/field_motion.hpp"

namespace itu {

FieldMotion::FieldMotion(const FrameLayout& frame, unsigned thread_count)
    : frame_{frame},
      size_{std::max(frame.size.width / 2, 1), std::max(frame.size.height / 2, 1)},
      workers_{thread_count, frame.size.height},
      own_{size_},
      other_{size_} {
  while (std::ssize(readers_) < workers_.count()) readers_.emplace_back(frame);
  vectors_.resize(motion::blocks_in(size_));
}

void FieldMotion::load(const SourcePlanes& picture, motion::Pyramid& pyramid) {
  const int component = frame_.layout.model() == ColourModel::rgb ? 1 : 0;
  for (RowReader& reader : readers_) reader.start(picture);
  workers_.for_each_row(size_.height, [&](int worker, int y) {
    kernels_.to_narrow_luma({pyramid[0].row(y), static_cast<std::size_t>(size_.width)},
                            readers_[worker].row(component, 2 * y).data());
    pyramid[0].extend(y);
  });
  pyramid.reduce(kernels_);
}

void FieldMotion::find(const SourcePlanes& own, const SourcePlanes& other, int fields_later,
                       bool follows_last) {
  if (std::min(frame_.size.width, frame_.size.height) < kBlock) return;
  if (follows_last) {
    std::swap(own_, other_);
  } else {
    load(other, other_);
  }
  load(own, own_);
  const auto& matches = search_.run_coarsely(own_, other_, workers_);
  const motion::BlockMatcher matcher{own_[0], other_[0]};
  workers_.for_each_block(vectors_.size(), [&](motion::Vector block) {
    const auto [movement, difference] = matches.at(block);
    const motion::Vector corner = block * motion::kBlock;
    // The match must beat both standing still and the next row of the field itself.
    const bool helps = movement != motion::Vector{} &&
                       4 * difference + motion::kPixels < 3 * matcher.difference(corner, {}) &&
                       4 * difference + motion::kPixels < 3 * matcher.roughness(corner, {0, 1});
    vectors_.at(block) = helps ? movement * (fields_later / 2) : motion::Vector{};
  });
}

}  // namespace itu
