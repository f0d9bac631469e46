#include "engine/levels/pixel_reader.hpp"

#include <bit>

namespace itu {

void PixelReader::RowTaps::add(const Sample* line, int weight) {
  int i = 0;
  while (i < count && taps[i].line != line) ++i;
  taps[i] = {line, (i < count ? taps[i].weight : 0) + weight};
  count = std::max(count, i + 1);
  total += weight;
}

void PixelReader::select_row(SampleRows& rows, int y, Filtering filtering) {
  filtering_ = filtering;
  for (RowTaps& taps : rows_) taps.count = taps.total = 0;
  const auto add = [&](int pixel_row, int weight) {
    rows_[0].add(rows.row(0, pixel_row), weight);
    for (int c = 1; c < model_.components(); ++c) {
      for (const auto& [row, share] : model_.rows_of(pixel_row).all())
        rows_[c].add(rows.row(c, row), weight * share);
    }
  };
  if (filtering == Filtering::unfiltered) return add(y, 1);
  const int pitch = model_.row_pitch();
  add(y >= pitch ? y - pitch : y, 1);
  add(y, 2);
  add(y + pitch < model_.size().height ? y + pitch : y, 1);
}

void PixelReader::read(BlockSpan blocks) {
  blocks_ = blocks;
  is_flat_.reset();
  for (int c = 0; c < model_.components(); ++c) {
    read_component(c);
    if (filtering_ == Filtering::filtered) correct_last_pixels(c);
    const std::span<Weighted> line = lines_.line(c).first(blocks.pixels());
    std::ranges::fill(line.subspan(pixels()), line[pixels() - 1]);
  }
}

void PixelReader::read_component(int component) {
  constexpr int kLead = kBlockPixels / 2;
  const PixelFilter& filter = model_.pixel_filter(component, filtering_);
  const int halvings = std::countr_zero(static_cast<unsigned>(filter.factor));
  const std::span<Weighted> out = lines_.line(component).first(blocks_.pixels());
  const RowTaps& rows = rows_[component];
  // If the samples have enough spare bits to make the average of the rows exact, only that one line
  // needs the filter along the row.
  const auto total = static_cast<unsigned>(rows.total);
  const bool averages =
      rows.count > 1 && (total & (total - 1)) == 0 && rows.total < model_.step(component);
  const int scale = averages ? kWholeWeight >> std::countr_zero(total) : 1;
  const int first = (blocks_.left() >> halvings) - (averages ? kLead : 0);
  for (int i = 0; i < rows.count; ++i)
    strip_taps_[i] = {rows.taps[i].line + first, rows.taps[i].weight * scale};
  const auto taps = std::span{strip_taps_}.first(rows.count);
  if (!averages) return model_.kernels().expand(out, taps, filter);
  const int blocks = ceil_div(blocks_.pixels() >> halvings, kBlockPixels) + 1;
  const std::span<Sample> average = average_.line().first(std::size_t{kBlockPixels} * blocks);
  model_.kernels().average(average, taps);
  model_.kernels().expand(out, std::array{Tap<Sample>{&average[kLead], rows.total}}, filter);
}

// Past the edge, the measurement repeats the last pixel, but the joined filter repeats the last
// sample. Those can differ if the width is not a whole number of samples.
void PixelReader::correct_last_pixels(int component) {
  const int width = model_.size().width;
  if ((width & (model_.upsampling(component).factor - 1)) == 0) return;
  for (int i = std::max(width - kSmoothingReach - blocks_.left(), 0); i < pixels(); ++i) {
    Weighted sum = 0;
    for (int t = 0; t < std::ssize(kRowSmoothing); ++t) {
      const int x = std::clamp(blocks_.left() + i + t - kSmoothingReach, 0, width - 1);
      for (const auto& [column, across] : model_.columns_of(x).all()) {
        for (const auto& [line, down] : rows_[component].all())
          sum += kRowSmoothing[t] * across * down * line[column];
      }
    }
    lines_.line(component)[i] = sum;
  }
}

bool PixelReader::is_flat() {
  if (!is_flat_) is_flat_ = are_equal(0, pixels());
  return *is_flat_;
}

bool PixelReader::are_equal(int first, int count) const {
  return std::ranges::all_of(lines(), [&](const Weighted* line) {
    return std::equal(line + first + 1, line + first + count, line + first);
  });
}

}  // namespace itu
