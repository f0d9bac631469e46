#include "engine/motion/tile_renderer.hpp"

#include <utility>

namespace itu::motion {
namespace {

// A fetch counts this many fractions in a pixel.
constexpr int kFractions = 64;
constexpr int kFractionsInStep = kFractions / kFineSteps;
constexpr int kLevelDepth = 14;

// This gives the weight that each corner of a tile has in each cell.
constexpr auto kCornerWeights = [] {
  std::array<Cells, 4> weights{};
  for (int i = 0; i < kCells * kCells; ++i) {
    const int row = i / kCells;
    const float right = (static_cast<float>(i % kCells) + 0.5F) / kCells;
    const float lower = (static_cast<float>(row) + 0.5F) / kCells;
    for (int corner = 0; corner < 4; ++corner)
      weights[corner][i] =
          (corner % 2 == 1 ? right : 1 - right) * (corner / 2 == 1 ? lower : 1 - lower);
  }
  return weights;
}();

// Gives each cell the largest value around it. Agreement is judged over 3 by 3 cells, so it falls
// one cell before the edge of an object, and this gives that cell back.
Cells widened(const Cells& cells) {
  Cells across;
  for (int i = 0; i < kCells * kCells; ++i)
    across[i] = std::max({cells[i], cells[i % kCells == 0 ? i : i - 1],
                          cells[i % kCells == kCells - 1 ? i : i + 1]});
  Cells result = across;
  for (int i = kCells; i < kCells * kCells; ++i)
    result[i] = std::max(result[i], across[i - kCells]);
  for (int i = kCells; i < kCells * kCells; ++i)
    result[i - kCells] = std::max(result[i - kCells], across[i]);
  return result;
}

}  // namespace

TileRenderer::TileRenderer(const FrameLayout& frame, Range range)
    : frame_{frame},
      contents_{plane_contents(frame.layout)},
      lines_{frame.size.width, 2},
      readers_{RowReader{frame}, RowReader{frame}},
      writer_{frame} {
  for (const PlaneContent& content : contents_) {
    const int depth = frame.layout.depth(content.component);
    const CodeLimits codes =
        video_data_limits(content.component == kAlpha ? Range::full : range, depth);
    limits_.push_back({static_cast<Level>(to_sample(codes.low, depth) >> 2),
                       static_cast<Level>(to_sample(codes.high, depth) >> 2)});
    strips_.emplace_back(frame.size.width, kBlock);
  }
}

// Movements that hardly differ give one version, with their mean.
void TileRenderer::add_version(const Passage& passage, int corner, float weight) {
  if (weight == 0) return;
  const std::span versions = std::span{versions_}.first(version_count_);
  auto same = std::ranges::find_if(versions, [&](const Version& version) {
    const Vector own = version.passage.movement;
    return (own == Vector{}) == (passage.movement == Vector{}) &&
           distance(own, passage.movement) <= kFineSteps / 2;
  });
  if (same == versions.end()) {
    Version& added = versions_.at(version_count_++);
    added.passage = passage;
    added.corners = {};
    added.corners.at(corner) = weight;
    return;
  }
  const auto count =
      static_cast<int>(1 + std::ranges::count_if(same->corners, [](float one) { return one > 0; }));
  const Vector step = (passage.movement - same->passage.movement) * 2 + Vector{count, count};
  same->passage.movement =
      same->passage.movement + Vector{floor_div(step.x, 2 * count), floor_div(step.y, 2 * count)};
  same->passage.is_noisy = same->passage.is_noisy && passage.is_noisy;
  same->corners.at(corner) += weight;
}

void TileRenderer::collect_versions(Vector tile) {
  version_count_ = 0;
  for (int corner = 0; corner < 4; ++corner) {
    const Vector block = tile + Vector{corner % 2 - 1, corner / 2 - 1};
    const int level = instant_.motion->level;
    const Passage& passage = instant_.passages->near({block.x >> level, block.y >> level});
    add_version(passage, corner, 1 - passage.doubt);
    add_version({}, corner, passage.doubt);
  }
  // What lies in front comes first, because it decides what is left for the background.
  const auto depth = [&](const Version* version) {
    return -distance(version->passage.movement, instant_.motion->background);
  };
  for (std::size_t i = 0; i < version_count_; ++i) {
    order_[i] = &versions_[i];
    for (std::size_t j = i; j > 0 && depth(order_[j]) < depth(order_[j - 1]); --j)
      std::swap(order_[j], order_[j - 1]);
  }
}

// Where the two ends of a movement disagree, and another movement explains only one of them, that
// end shows what covers this place. The other end alone is then right.
void TileRenderer::allow_for_cover(Version& version, Vector other_movement,
                                   const std::array<const Tile<Level>*, 2>& ends, Cells& trust) {
  const Vector start =
      corner_ * kFractions - instant_.phase.of(version.passage.movement * kFractionsInStep);
  const Vector end = start + version.passage.movement * kFractionsInStep;
  std::array<Cells, 2> is_explained;
  Tile<Level> there;
  fetch(*instant_.later, 0, start + other_movement * kFractionsInStep, true, there);
  kernels_.agreement(is_explained[0], *ends[0], there, rows_);
  fetch(*instant_.earlier, 0, end - other_movement * kFractionsInStep, true, there);
  kernels_.agreement(is_explained[1], *ends[1], there, rows_);
  // One end alone counts for less than two that agree, and for nothing where something in front
  // does.
  constexpr float kLoneEnd = 0.3F;
  constexpr float kFullClaim = 0.4F;
  const float phase = static_cast<float>(instant_.phase.value) / Phase::kWhole;
  const Cells claimed = widened(claimed_);
  Cells of_later;
  for (std::size_t i = 0; i < trust.size(); ++i) {
    const float lead = is_explained[0][i] - is_explained[1][i];
    const float free = std::max(1 - claimed[i] / kFullClaim, 0.0F);
    const float lone = kLoneEnd * lead * lead * free * free * (1 - trust[i]);
    of_later[i] = phase * trust[i] + (lead > 0 ? lone : 0);
    trust[i] += lone;
  }
  kernels_.shares(version.of_later, of_later, trust, rows_);
  version.has_own_shares = true;
}

// What lies behind a still area or outside the picture at one end is taken from the other end
// alone.
void TileRenderer::allow_for_still(Version& version) {
  const StillMask& still = instant_.motion->still;
  const Vector movement = version.passage.movement;
  const Vector start = corner_ - in_pixels(instant_.phase.of(movement));
  const Vector end = start + in_pixels(movement);
  if (start == end || !(still.may_touch(start) || still.may_touch(end))) return;
  if (!std::exchange(version.has_own_shares, true)) {
    for (auto& row : version.of_later) row.fill(static_cast<Share>(instant_.phase.value));
  }
  kernels_.choose_ends(version.of_later, {still.marks().at(start), still.marks().at(end)}, rows_,
                       row_step_);
}

// Finds the shares of a version, from its two ends in the first plane. `total` sums the weights.
void TileRenderer::weigh(Version& version, const Tile<Level>& earlier, const Tile<Level>& later,
                         Cells& total) {
  version.has_own_shares = false;
  if (version_count_ > 1) {
    Cells weights;
    kernels_.agreement(weights, earlier, later, rows_);
    const auto apart = [&](const Version& other) {
      return distance(other.passage.movement, version.passage.movement);
    };
    const Version& rival = *order_[0];
    if (&rival == &version) claimed_ = {};
    const Cells own_agreement = weights;
    const Vector background = instant_.motion->background;
    const bool is_behind = 3 * distance(version.passage.movement, background) <
                           distance(rival.passage.movement, background);
    if (is_behind && apart(rival) > 3 * kFineSteps)
      allow_for_cover(version, rival.passage.movement, {&earlier, &later}, weights);
    for (std::size_t i = 0; i < weights.size(); ++i)
      claimed_[i] = std::max(claimed_[i], own_agreement[i]);
    const auto [a, b, c, d] = version.corners;
    const bool is_first = &version == order_[0];
    if (is_first) total = {};
    for (std::size_t i = 0; i < weights.size(); ++i) {
      weights[i] *= a * kCornerWeights[0][i] + b * kCornerWeights[1][i] + c * kCornerWeights[2][i] +
                    d * kCornerWeights[3][i];
      total[i] += weights[i];
    }
    if (!is_first) kernels_.shares(version.share, weights, total, rows_);
  }
  allow_for_still(version);
}

// `luma_place` is the corner of the tile, in fractions of a luma pixel.
void TileRenderer::fetch(const MotionPicture& picture, std::size_t plane, Vector luma_place,
                         bool is_soft, Tile<Level>& tile) const {
  const Subsampling factors = contents_[plane].subsampling;
  const Vector shift{factors.horizontal / 2, factors.vertical / 2};
  const Vector place{luma_place.x >> shift.x, luma_place.y >> shift.y};
  if (corner_.x / kBlock % 2 == 0)
    picture.planes[plane].prefetch({place.x >> 6, (place.y >> 6) - 1}, (kBlock >> shift.y) + 3);
  kernels_.fetch(tile, {picture.planes[plane].at({place.x >> 6, place.y >> 6}),
                        factors.horizontal,
                        row_step_,
                        rows_ >> shift.y,
                        {place.x & (kFractions - 1), place.y & (kFractions - 1)},
                        is_soft});
}

void TileRenderer::fetch_ends(std::size_t plane, const Version& version, Tile<Level>& earlier,
                              Tile<Level>& later) const {
  const Vector whole = version.passage.movement * kFractionsInStep;
  const Vector start = corner_ * kFractions - instant_.phase.of(whole);
  // A soft filter keeps less of the noise, and loses no detail that the two pictures agree on.
  fetch(*instant_.earlier, plane, start, version.passage.is_noisy, earlier);
  fetch(*instant_.later, plane, start + whole, version.passage.is_noisy, later);
}

void TileRenderer::mix(std::size_t plane, const Version& version, Tile<Level>& earlier,
                       const Tile<Level>& later) const {
  const int vertical = contents_[plane].subsampling.vertical;
  if (version.has_own_shares)
    return kernels_.mix_each(earlier, later, version.of_later, rows_in(plane), vertical);
  kernels_.mix(earlier, later, static_cast<Share>(instant_.phase.value), rows_in(plane));
}

// Finds the pixels that take a plain blend: those that stand still, and those whose movement is
// hidden at both ends, as in the gaps of a logo. Returns false if there are none.
bool TileRenderer::find_kept_pixels() {
  const StillMask& still = instant_.motion->still;
  if (!still.may_touch(corner_)) return false;
  const Window<const std::uint8_t> own = still.marks().at(corner_);
  for (int y = 0; y < kBlock; ++y) std::copy_n(own.row(y), kBlock, kept_[y].begin());
  for (const Version& version : std::span{versions_}.first(version_count_)) {
    const Vector start = corner_ - in_pixels(instant_.phase.of(version.passage.movement));
    const Window<const std::uint8_t> earlier = still.marks().at(start);
    const Window<const std::uint8_t> later =
        still.marks().at(start + in_pixels(version.passage.movement));
    for (int y = 0; y < kBlock; ++y) {
      std::array<std::uint8_t, kBlock> both;
      for (int x = 0; x < kBlock; ++x) both[x] = earlier.row(y)[x] & later.row(y)[x];
      for (int x = 0; x < kBlock; ++x) kept_[y][x] |= both[x];
    }
  }
  return true;
}

void TileRenderer::keep_still(std::size_t plane, Tile<Level>& result) const {
  static constexpr Version kUnmoved{};
  Tile<Level> blend;
  Tile<Level> later;
  fetch_ends(plane, kUnmoved, blend, later);
  mix(plane, kUnmoved, blend, later);
  const Window<const std::uint8_t> marks{reinterpret_cast<const std::uint8_t*>(&kept_),
                                         std::ptrdiff_t{kBlock} * row_step_};
  kernels_.take_still(result, blend, marks, contents_[plane].subsampling, rows_in(plane));
}

void TileRenderer::render_tile(Vector tile) {
  corner_ = tile * kBlock - Vector{kBlock / 2, kBlock / 2 - instant_.only_rows.value_or(0)};
  collect_versions(tile);
  const std::span versions = std::span{versions_}.first(version_count_);
  const bool is_unmoved = versions.size() == 1 && versions[0].passage.movement == Vector{};
  const bool has_still = !is_unmoved && find_kept_pixels();

  Cells total;
  for (std::size_t plane = 0; plane < contents_.size(); ++plane) {
    const int vertical = contents_[plane].subsampling.vertical;
    Tile<Level> result;
    Tile<Level> other;
    Tile<Level> later;
    for (Version* next : std::span{order_}.first(version_count_)) {
      Version& version = *next;
      const bool is_first = next == order_[0];
      Tile<Level>& own = is_first ? result : other;
      fetch_ends(plane, version, own, later);
      if (plane == 0) weigh(version, own, later, total);
      mix(plane, version, own, later);
      if (!is_first) kernels_.mix_each(result, own, version.share, rows_in(plane), vertical);
    }
    // Only what a filter has made is kept off the codes that limited range reserves.
    const auto [low, high] = limits_[plane];
    if (!is_unmoved) kernels_.clip(result, low, high, rows_in(plane));
    if (has_still) keep_still(plane, result);
    const LineBuffer<Sample>& strip = strips_[plane];
    kernels_.store({strip.line(0).data() + corner_.x, strip.line(1).data() - strip.line(0).data()},
                   result, rows_in(plane));
  }
}

// `y` counts the component's own rows, and `top` is the first luma row of the strip.
const Sample* TileRenderer::finished_row(int component, int y, int top) {
  std::size_t plane = contents_.size() - 1;
  while (contents_[plane].component > component) --plane;
  const Subsampling factors = contents_[plane].subsampling;
  Sample* row = strips_[plane].line((y - top / factors.vertical) / row_step_).data();
  const auto width = static_cast<std::size_t>(frame_.size_of(component).width);
  if (contents_[plane].has_both_chroma()) {
    const std::span<Sample> own = lines_.line(component - 1).first(width);
    if (factors.horizontal == 2) {
      image_kernels_.split.run(lines_.line(0).first(width), lines_.line(1).data(), row);
    } else {
      for (std::size_t x = 0; x < width; ++x) own[x] = row[x * factors.horizontal + component - 1];
    }
    row = own.data();
  }
  if (frame_.layout.depth(component) > kLevelDepth) {
    // A level lacks the two lowest bits, which a sample that does not change must keep.
    const Sample* earlier = readers_[0].row(component, y).data();
    const Sample* later = readers_[1].row(component, y).data();
    for (std::size_t x = 0; x < width; ++x)
      row[x] = earlier[x] == later[x] && (earlier[x] & ~3) == row[x]
                   ? earlier[x]
                   : static_cast<Sample>(row[x] + 2);
  }
  return row;
}

void TileRenderer::render_row(const Instant& instant, int tile_row,
                              const std::array<SourcePlanes, 2>& sources, const TargetPlanes& out) {
  instant_ = instant;
  row_step_ = instant.only_rows ? 2 : 1;
  rows_ = kBlock / row_step_;
  for (int x = 0; x * kBlock - kBlock / 2 < frame_.size.width; ++x) render_tile({x, tile_row});
  for (std::size_t i = 0; i < sources.size(); ++i) readers_[i].start(sources[i]);
  const int top = tile_row * kBlock - kBlock / 2;
  for (int y = std::max(top, 0) + instant.only_rows.value_or(0);
       y < std::min(top + kBlock, frame_.size.height); y += row_step_)
    writer_.write({y, y + 1}, out, [&](int c, int row) { return finished_row(c, row, top); });
}

}  // namespace itu::motion
