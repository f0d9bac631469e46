// Collects the rows that the kernels need. The arithmetic is in kernels/loops.hpp.
#include "engine/cadence/deinterlacer.hpp"
#include <utility>

namespace itu {
namespace {

// A vector may take a field this many rows up or down, and the filters reach two rows further.
constexpr int kLongestFall = 12;
constexpr int kKeptRows = 32;

}  // namespace

Deinterlacer::Deinterlacer(const FrameLayout& form, Range range)
    : form_{form},
      range_{range},
      writer_{form},
      line_{form.size.width},
      scratch_{form.size.width, 8} {
  const auto lines_from = [&](int first) {
    return EstimateLines{scratch_.line(first).data(), scratch_.line(first + 1).data(),
                         scratch_.line(first + 2).data(), scratch_.line(first + 3).data()};
  };
  scratch_lines_ = {lines_from(0), lines_from(4)};
  while (readers_.size() < FieldWindow::kFields) readers_.emplace_back(form, kKeptRows);
  for (Runs& runs : runs_) runs.list.reserve(ceil_div(form.size.width, FieldMotion::kBlock));
  for (int c = 0; c < kComponentCount; ++c) {
    if (form.layout.has(c) &&
        (!readers_[0].plane_of(c) || (form.layout.depth(c) != 8 && form.layout.depth(c) != 10)))
      works_on_codes_ = false;
  }
}

CodeLimits Deinterlacer::limits_of(int component) const {
  return video_data_limits(component == kAlpha ? Range::full : range_,
                           form_.layout.depth(component));
}

const Deinterlacer::Runs& Deinterlacer::runs_at(int c, int y) {
  Runs& runs = runs_.at(c);
  if (vectors_ == nullptr) return runs;
  const Subsampling factors = form_.layout.subsampling(c);
  const int block_row =
      std::min(y * factors.vertical / FieldMotion::kBlock, vectors_->size().height - 1);
  if (std::exchange(runs.block_row, block_row) == block_row) return runs;
  runs.list.clear();
  runs.falls = 1 << MovedRun::kNoFall;
  const auto [earliest, latest] = std::ranges::minmax(window_.times);
  const int columns = FieldMotion::kBlock / factors.horizontal;
  for (int x = 0; x < vectors_->size().width; ++x) {
    const motion::Vector luma = vectors_->at({x, block_row});
    const motion::Vector own{luma.x / factors.horizontal, luma.y / factors.vertical / 2 * 2};
    if (own == motion::Vector{} || std::abs(own.y) * std::max(-earliest, latest) > kLongestFall)
      continue;
    MovedRun run{0, 0, MovedRun::kNoFall + own.y / 2};
    std::ranges::transform(window_.times, run.right.begin(),
                           [&](int time) { return time * own.x; });
    const auto [leftmost, rightmost] = std::ranges::minmax(run.right);
    run.first = std::max(x * columns, -leftmost);
    run.end = std::min((x + 1) * columns, form_.size_of(c).width - rightmost);
    if (run.first >= run.end) continue;
    runs.falls.set(run.fall);
    if (!runs.list.empty() && runs.list.back().end == run.first &&
        runs.list.back().fall == run.fall && runs.list.back().right == run.right) {
      runs.list.back().end = run.end;
    } else {
      runs.list.push_back(run);
    }
  }
  return runs;
}

// `row_at(field, y)` gives a row of one of the window's pictures.
template <class Element, class RowAt>
MissingRow<Element> Deinterlacer::rows_around(int c, int y, const RowAt& row_at) {
  const Runs& runs = runs_at(c, y);
  const int height = form_.size_of(c).height;
  MissingRow<Element> rows{{}, runs.list};
  for (int fall = 0; fall < MovedRun::kFalls; ++fall) {
    if (!runs.falls[fall]) continue;
    const auto at = [&](int offset, int down) {
      const int field = FieldWindow::kReach + offset;
      const int fallen = 2 * (fall - MovedRun::kNoFall) * window_.times[field];
      return row_at(field, row_in_field(y + down + fallen, height));
    };
    rows.by_fall[fall] = {{at(0, -3), at(0, -1), at(0, 1), at(0, 3)},
                          {at(-1, -2), at(-1, 0), at(-1, 2)},
                          {at(1, -2), at(1, 0), at(1, 2)},
                          {at(-2, -1), at(-2, 1)},
                          {at(2, -1), at(2, 1)}};
  }
  return rows;
}

const Sample* Deinterlacer::missing_row(int c, int y) {
  const MissingRow<Sample> around = rows_around<Sample>(
      c, y,
      [&](int field, int row) -> const Sample* { return readers_[field].row(c, row).data(); });
  const int depth = form_.layout.depth(c);
  const SampleSpan bounds{to_sample(limits_of(c).low, depth), to_sample(limits_of(c).high, depth)};
  const std::span<Sample> out = line_.line().first(form_.size_of(c).width);
  if (window_.is_spatial_only) {
    kernels_.interpolate(out, around.unmoved(), bounds);
  } else {
    kernels_.deinterlace(out, around, bounds, scratch_lines_);
  }
  return out.data();
}

void Deinterlacer::make_plane(int c, const TargetPlanes& frame, RowSpan rows) {
  const StageOutput::Plane codes = readers_[0].plane_of(c).value();
  const int plane = codes.index;
  const Size bytes = form_.layout.plane_bytes(plane, form_.size);
  const int step = form_.layout.subsampling(c).vertical;
  const CodeLimits limits = limits_of(c);
  auto* kernel =
      codes.type == ElementType::bytes ? kernels_.deinterlace_bytes : kernels_.deinterlace_words;
  const auto row_at = [&](int field, int y) { return window_.pictures[field].row(plane, y); };
  for (int y = ceil_div(rows.first, step); y < ceil_div(rows.end, step); ++y) {
    const std::span out{frame.row(plane, y), static_cast<std::size_t>(bytes.width)};
    if (parity_of_row(y) == window_.parity) {
      std::copy_n(row_at(FieldWindow::kReach, y), out.size(), out.begin());
    } else {
      kernel(out, rows_around<std::byte>(c, y, row_at), limits, scratch_lines_);
    }
  }
}

void Deinterlacer::make(const FieldWindow& window, const motion::Grid<motion::Vector>* vectors,
                        const TargetPlanes& frame, RowSpan rows) {
  window_ = window;
  vectors_ = vectors;
  for (Runs& runs : runs_) {
    runs.block_row = -1;
    runs.list.clear();
  }
  if (works_on_codes_ && !window.is_spatial_only) {
    for (int c = 0; c < kComponentCount; ++c) {
      if (form_.layout.has(c)) make_plane(c, frame, rows);
    }
    return;
  }
  for (std::size_t field = 0; field < readers_.size(); ++field) {
    readers_[field].start(window.pictures.at(field));
  }
  writer_.write(rows, frame, [&](int c, int y) -> const Sample* {
    return parity_of_row(y) == window.parity ? readers_[FieldWindow::kReach].row(c, y).data()
                                             : missing_row(c, y);
  });
}

}  // namespace itu
