// These are plain loops, which the compiler vectorises.
#include "engine/qc/luma_picture.hpp"

#include <cmath>
#include <numeric>

namespace itu::qc {
namespace {

constexpr Size kTile{8, 16};

int narrowing_of(int width) { return width >= 1280 ? 4 : width >= 640 ? 2 : 1; }

template <int Factor>
void narrow_row(const std::uint8_t* __restrict in, std::uint8_t* __restrict out, int count) {
  const auto mean = [](int a, int b) { return static_cast<std::uint8_t>((a + b + 1) >> 1); };
  for (int x = 0; x < count; ++x) {
    const std::uint8_t* group = in + Factor * x;
    if constexpr (Factor == 4) {
      out[x] = static_cast<std::uint8_t>((group[0] + group[1] + group[2] + group[3] + 2) >> 2);
    } else {
      out[x] = mean(group[0], group[Factor - 1]);
    }
  }
}

void add_row(const std::uint8_t* __restrict now, const std::uint8_t* __restrict before,
             std::uint16_t* __restrict sums, std::uint16_t* __restrict changes, int count) {
  for (int x = 0; x < count; ++x) {
    sums[x] += now[x];
    changes[x] += std::max(now[x], before[x]) - std::min(now[x], before[x]);
  }
}

double mean_difference(const LumaPlane& now, const LumaPlane& before) {
  // The step is odd, so that both fields count.
  constexpr int kRowStep = 17;
  double sum = 0;
  double count = 0;
  for (int y = 0; y < now.size().height; y += kRowStep) {
    const std::span a = now.row(y);
    const std::span b = before.row(y);
    int row_sum = 0;
    for (std::size_t x = 0; x < a.size(); ++x) row_sum += std::abs(a[x] - b[x]);
    sum += row_sum;
    count += static_cast<double>(a.size());
  }
  return sum / count;
}

}  // namespace

LumaPlane::LumaPlane(Size size)
    : size_{size},
      stride_{static_cast<unsigned>(64 * ceil_div(size.width, 64))},
      codes_(std::size_t{stride_} * size.height) {}

SourcePlanes LumaPlane::source() const {
  return {{std::as_bytes(std::span{codes_}).data()}, {static_cast<int>(stride_)}};
}

TargetPlanes LumaPlane::target() {
  return {{std::as_writable_bytes(std::span{codes_}).data()}, {static_cast<int>(stride_)}};
}

LumaPicture::LumaPicture(Size size)
    : full_{size},
      narrow_{{size.width / narrowing_of(size.width), size.height}},
      column_sums_(narrow_.size().width),
      column_changes_(narrow_.size().width) {}

Converter LumaPicture::converter_for(const Encoding& encoding, Size size) {
  Encoding luma{PixelLayout{GST_VIDEO_FORMAT_GRAY8}, encoding.colorimetry, {}};
  luma.colorimetry.range = Range::limited;
  if (luma.colorimetry.matrix == Matrix::rgb) luma.colorimetry.matrix = Matrix::bt709;
  return Converter{Conversion{encoding, luma, size, PictureStructure::frame, {}}};
}

void LumaPicture::make_narrow() {
  const auto [width, height] = narrow_.size();
  const int factor = narrowing_of(full_.size().width);
  const auto narrow = factor == 4 ? narrow_row<4> : factor == 2 ? narrow_row<2> : narrow_row<1>;
  const TargetPlanes target = narrow_.target();
  for (int y = 0; y < height; ++y)
    narrow(full_.row(y).data(), reinterpret_cast<std::uint8_t*>(target.row(0, y)), width);
}

// A part of a tile would be noisier than the rest, so the edge that it covers is left out.
double LumaPicture::make_tiles(const LumaPicture& previous) {
  const auto [width, height] = narrow_.size();
  const Size tile{std::min(kTile.width, width), std::min(kTile.height, height)};
  const float share = 1.0F / static_cast<float>(tile.width * tile.height);
  tiles_.clear();
  double energy = 0;
  for (int top = 0; top + tile.height <= height; top += tile.height) {
    std::ranges::fill(column_sums_, 0);
    std::ranges::fill(column_changes_, 0);
    for (int y = top; y < top + tile.height; ++y)
      add_row(narrow_.row(y).data(), previous.narrow_.row(y).data(), column_sums_.data(),
              column_changes_.data(), width);
    for (int x = 0; x + tile.width <= width; x += tile.width) {
      const auto mean = [&](const std::vector<std::uint16_t>& columns) {
        return share *
               static_cast<float>(std::accumulate(&columns[x], &columns[x] + tile.width, 0));
      };
      tiles_.push_back(mean(column_sums_));
      const float change = mean(column_changes_);
      energy += change * change;
    }
  }
  mean_ = std::accumulate(tiles_.begin(), tiles_.end(), 0.0) / static_cast<double>(tiles_.size());
  return energy / static_cast<double>(tiles_.size());
}

Change LumaPicture::read(Converter& converter, const SourcePlanes& picture,
                         const LumaPicture& previous) {
  converter.convert(picture, full_.target(), {0, full_.size().height});
  make_narrow();
  return {mean_difference(full_, previous.full_), make_tiles(previous)};
}

double share_changed(std::span<const float> before, std::span<const float> after,
                     double tolerance) {
  if (before.size() != after.size()) return 1;
  const auto most = static_cast<float>(tolerance);
  int changed = 0;
  for (std::size_t i = 0; i < after.size(); ++i)
    changed += std::abs(after[i] - before[i]) > most ? 1 : 0;
  return changed / static_cast<double>(after.size());
}

}  // namespace itu::qc
