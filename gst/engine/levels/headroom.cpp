#include "engine/levels/headroom.hpp"

#include <cmath>
#include <utility>

namespace itu {
namespace {

// The overshoots that the meter tells apart, in 10-bit codes.
constexpr std::array kOvershoots{0, 4, 8, 12, 16, 24, 32, 48, 64};

// Moves every limit outward by so many 10-bit codes, or inward if that is negative.
LevelBounds widened_by(LevelBounds limits, int codes, int depth) {
  const auto step = static_cast<Level>(std::ldexp(codes, depth - 10));
  for (LevelSpan& span : limits) span = {span.low - step, span.high + step};
  return limits;
}

double illegal_area_of_tile(const PixelMask& illegal, Size picture, int column, int row) {
  constexpr int kSide = HeadroomMap::kTilePixels;
  const int width = std::min(kSide, picture.width - column * kSide);
  const int height = std::min(kSide, picture.height - row * kSide);
  int count = 0;
  for (int y = row * kSide; y < row * kSide + height; ++y)
    count += count_marks(
        illegal.row(y).subspan(column * kSide / kBlockPixels, ceil_div(width, kBlockPixels)));
  return 100.0 * count / (width * height);
}

}  // namespace

HeadroomMap::HeadroomMap(Size picture)
    : tiles_{ceil_div(picture.width, kTilePixels), ceil_div(picture.height, kTilePixels)},
      codes_(static_cast<std::size_t>(tiles_.width) * tiles_.height) {}

int HeadroomMap::at(int column, int row) const {
  const bool is_inside = column >= 0 && column < tiles_.width && row >= 0 && row < tiles_.height;
  return is_inside ? codes_[row * tiles_.width + column] : 0;
}

void HeadroomMap::set(int column, int row, int codes) {
  codes_.at(row * tiles_.width + column) = codes;
}

int HeadroomMap::most() const { return std::ranges::max(codes_); }

void HeadroomMap::add(const HeadroomMap& other) {
  std::ranges::transform(codes_, other.codes_, codes_.begin(),
                         [](int a, int b) { return std::min(a + b, kMost); });
}

void HeadroomMap::raise_to(const HeadroomMap& other) {
  std::ranges::transform(codes_, other.codes_, codes_.begin(),
                         [](int a, int b) { return std::max(a, b); });
}

OvershootMeter::OvershootMeter(const LevelModel& model, const LevelBounds& limits,
                               ThreadPool& threads)
    : model_{model} {
  for (const int codes : kOvershoots)
    meters_.emplace_back(model, widened_by(limits, codes, model.depth()), threads);
}

double OvershootMeter::illegal_area(const SourcePlanes& picture) {
  const Measurement found = meters_[0].measure(picture, unused_);
  return 100.0 * static_cast<double>(found.outside) / static_cast<double>(found.pixels);
}

HeadroomMap OvershootMeter::overshoot(const SourcePlanes& picture, double allowed_area) {
  HeadroomMap map{model_.size()};
  for (std::size_t step = 0; step < kOvershoots.size() && map.most() == kOvershoots.at(step);
       ++step) {
    const int next =
        step + 1 < kOvershoots.size() ? kOvershoots.at(step + 1) : kOvershoots.back() * 3 / 2;
    meters_[step].measure(picture, unused_);
    for (int row = 0; row < map.tiles().height; ++row) {
      for (int column = 0; column < map.tiles().width; ++column) {
        if (illegal_area_of_tile(meters_[step].illegal_pixels(), model_.size(), column, row) >
            allowed_area)
          map.set(column, row, next);
      }
    }
  }
  return map;
}

HeadroomLegalizer::HeadroomLegalizer(const LevelModel& model, const LevelBounds& limits,
                                     ThreadPool& threads)
    : model_{model}, limits_{limits}, threads_{threads} {}

// A mix of two legal pictures is legal, with a headroom that lies between theirs in proportion.
void HeadroomLegalizer::mix_row(const HeadroomMap& headroom, int component, int y) {
  constexpr int kSide = HeadroomMap::kTilePixels;
  const auto [across, down] = frame_.layout.subsampling(component);
  const int tile_row = y * down / kSide;
  const float below = static_cast<float>(y * down % kSide) / kSide;
  // A corner takes the most of its four tiles, so every pixel gets at least that of its own.
  const auto share_at_edge = [&](int column) {
    const auto corner = [&](int row) {
      return static_cast<float>(
          std::max({headroom.at(column - 1, row - 1), headroom.at(column, row - 1),
                    headroom.at(column - 1, row), headroom.at(column, row)}));
    };
    return std::lerp(corner(tile_row), corner(tile_row + 1), below) / static_cast<float>(most_);
  };
  const std::span<const Sample> legal = legal_.row(component, y);
  const std::span<const Sample> strict = strict_.row(component, y);
  Sample* mixed = mixed_.line().data();
  const int length = kSide / across;
  for (int column = 0, first = 0; first < std::ssize(legal); ++column, first += length) {
    const float left = share_at_edge(column);
    const float slope = (share_at_edge(column + 1) - left) / static_cast<float>(length);
    for (int x = first; x < std::min<int>(first + length, std::ssize(legal)); ++x) {
      const float share = left + slope * static_cast<float>(x - first);
      mixed[x] = static_cast<Sample>(
          legal[x] + static_cast<int>(share * static_cast<float>(strict[x] - legal[x])));
    }
  }
}

void HeadroomLegalizer::apply(const HeadroomMap& headroom, const TargetPlanes& picture,
                              const TargetPlanes& copy) {
  if (headroom.most() == 0) return;
  if (std::exchange(most_, headroom.most()) != headroom.most())
    legalizer_.emplace(model_, widened_by(limits_, -most_, model_.depth()), 0, threads_);
  if (!legalizer_.value().scan(as_source(copy))) return;
  legalizer_->apply(copy, false);
  legal_.start(as_source(picture));
  strict_.start(as_source(copy));
  writer_.write({0, frame_.size.height}, picture, [&](int component, int y) -> const Sample* {
    mix_row(headroom, component, y);
    return mixed_.line().data();
  });
}

}  // namespace itu
