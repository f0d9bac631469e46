#include "engine/verify/chart_view.hpp"

#include <cmath>
#include <numeric>

namespace itu {
namespace {

double mean_of(std::span<const Sample> row, std::pair<int, int> part) {
  return std::accumulate(row.begin() + part.first, row.begin() + part.second, 0) /
         static_cast<double>(part.second - part.first);
}

// The places of `count` evenly spaced edges, of which the first rises. Empty if there are none.
std::vector<double> comb_in(std::span<const Sample> line, double threshold, int count) {
  std::vector<double> edges;
  const int level = static_cast<int>(threshold);
  for (std::size_t i = 1; i < line.size(); ++i) {
    const bool is_high = line[i] > level;
    if (is_high == (line[i - 1] > level) || (edges.empty() && !is_high)) continue;
    edges.push_back(static_cast<double>(i) - 0.5 +
                    (threshold - line[i - 1]) / (line[i] - line[i - 1]));
    // Fields that were scaled apart make an edge jagged. One edge with the same area stands for it.
    if (const auto last = edges.rbegin(); edges.size() >= 3 && last[0] - last[2] < 4.5) {
      last[2] += last[0] - last[1];
      edges.resize(edges.size() - 2);
    }
  }
  for (std::size_t first = 0; first + count <= edges.size(); first += 2) {
    const std::span run = std::span{edges}.subspan(first, count);
    const double pitch = (run.back() - run.front()) / (count - 1);
    const auto is_uneven = [&](double a, double b) {
      return std::abs(b - a - pitch) > 0.45 * pitch;
    };
    if (pitch >= 3 && std::ranges::adjacent_find(run, is_uneven) == run.end())
      return {run.begin(), run.end()};
  }
  return {};
}

// By least squares. `units_of(i)` is where the chart has edge i.
template <class Units>
Placement placement_of(std::span<const double> edges, Units units_of) {
  const auto count = static_cast<double>(edges.size());
  double units = 0;
  double places = 0;
  double squares = 0;
  double products = 0;
  for (int i = 0; i < std::ssize(edges); ++i) {
    const double at = units_of(i);
    units += at;
    places += edges[i];
    squares += at * at;
    products += at * edges[i];
  }
  const double unit = (count * products - units * places) / (count * squares - units * units);
  return {(places - unit * units) / count, unit};
}

std::uint32_t bits_of(std::span<const double> cells) {
  std::uint32_t bits = 0;
  for (const double cell : cells) bits = bits << 1 | (cell > 0.5 ? 1 : 0);
  return bits;
}

}  // namespace

std::vector<int> ProbeView::rows_in(const SignalReader& picture, const chart::Box& box,
                                    std::optional<int> parity, int most) const {
  const Interval whole = down(box);
  std::vector<int> rows =
      some_rows(rows_of(picture, 0), whole.middle(std::max(0.6, 2 / whole.length())), most);
  std::erase_if(rows, [&](int row) { return parity && row % 2 != *parity; });
  return rows;
}

std::vector<double> ProbeView::cells(const SignalReader& picture, const chart::Box& box, int count,
                                     std::span<const int> rows) const {
  const Lattice columns = columns_of(picture, 0);
  std::vector<double> levels(count);
  for (const int row : rows) {
    const std::span<const Sample> line = picture.row(0, row);
    for (int i = 0; i < count; ++i) {
      const double mean = mean_of(line, columns.within(across(box.part(i, count)).middle(0.4)));
      levels[i] += (mean - swing_.from) / swing_.length() / static_cast<double>(rows.size());
    }
  }
  return levels;
}

int ProbeView::clock_row(const SignalReader& picture) const {
  return rows_of(picture, 0).within(down(chart::kClock).middle(0)).first;
}

bool ProbeView::read_clock(const SignalReader& picture, int row) {
  const std::span<const Sample> line = picture.row(0, row);
  Sample least = INT16_MAX;
  Sample most = INT16_MIN;
  for (const Sample sample : line) {
    least = std::min(least, sample);
    most = std::max(most, sample);
  }
  constexpr int kLeastSwing = 12000;
  if (most - least < kLeastSwing) return false;
  const std::vector<double> edges = comb_in(line, (least + most) / 2.0, chart::kCells);
  if (edges.empty()) return false;
  x = placement_of(edges, [](int i) { return chart::kClock.left + i; });
  const auto level = [&](int cell) {
    return mean_of(
        line,
        columns_of(picture, 0).within(across(chart::kClock.part(cell, chart::kCells)).middle(0.4)));
  };
  swing_ = {level(15), level(16)};
  return swing_.length() > kLeastSwing / 2.0;
}

bool ProbeView::read_ladder(const SignalReader& picture) {
  const auto part = columns_of(picture, 0).within(across(chart::kLadder).middle(0.4));
  std::vector<Sample> column(picture.size().height);
  for (int row = 0; row < picture.size().height; ++row)
    column[row] = static_cast<Sample>(mean_of(picture.row(0, row), part));
  rungs_ = comb_in(column, swing_.at(0.5), chart::kLadder.bottom - chart::kLadder.top);
  if (rungs_.empty()) return false;
  y = placement_of(rungs_, [](int i) { return chart::kLadder.top + i; });
  return true;
}

bool ProbeView::read_origin(const SignalReader& picture) {
  std::uint64_t code = 0;
  for (const chart::Box& box : chart::kOriginCode) {
    code = code << chart::kCells |
           bits_of(cells(picture, box, chart::kCells, rows_in(picture, box, std::nullopt, 2)));
  }
  const std::optional<chart::Origin> read = chart::Origin::of_code(code);
  if (!read) return false;
  origin = *read;
  // The rungs were drawn on whole rows, which the origin's height now tells.
  y = placement_of(rungs_, [height = origin.size.height](int i) {
    return static_cast<double>(chart::row_at(chart::kLadder.top + i, height)) * chart::kRows /
           height;
  });
  return true;
}

bool ProbeView::has_moved_down(const SignalReader& picture) const {
  const std::size_t last = rungs_.size() - 1;
  const auto is_white = [&](double place) {
    const std::array row{std::clamp(static_cast<int>(place), 0, picture.size().height - 1)};
    return cells(picture, chart::kLadder, 1, row)[0] > 0.5;
  };
  return is_white(rungs_[0] - 0.6) || !is_white(rungs_[0] + 0.6) || !is_white(rungs_[last] - 0.6) ||
         is_white(rungs_[last] + 0.6);
}

std::optional<ProbeView> ProbeView::find(const SignalReader& picture,
                                         const std::optional<ProbeView>& last) {
  const int height = picture.size().height;
  if (std::optional<ProbeView> view = last) {
    if (view->read_clock(picture, view->clock_row(picture)) && !view->has_moved_down(picture) &&
        view->read_origin(picture))
      return view;
  }
  // Each try at the ladder reads every row.
  int tries = 3;
  for (int row = 0; row < height * 2 / 5 && tries > 0; row += std::max(height / 100, 1)) {
    ProbeView view;
    if (!view.read_clock(picture, row)) continue;
    // That row may lie on the clock's edge.
    if (view.read_ladder(picture) && view.read_clock(picture, view.clock_row(picture)) &&
        view.read_origin(picture))
      return view;
    --tries;
  }
  return std::nullopt;
}

std::array<FieldReading, 2> ProbeView::read_fields(const SignalReader& picture) const {
  std::array<FieldReading, 2> fields;
  for (const int parity : {0, 1}) {
    fields.at(parity).frame =
        chart::frame_of_code(bits_of(cells(picture, chart::kFrameCode, chart::kCells,
                                           rows_in(picture, chart::kFrameCode, parity, 4))));
    const std::vector<double> marks = cells(picture, chart::kInstantMarks, chart::kInstants,
                                            rows_in(picture, chart::kInstantMarks, parity, 14));
    const auto brightest = std::ranges::max_element(marks);
    if (*brightest > 0.78 &&
        std::ranges::count_if(marks, [](double mark) { return mark > 0.2; }) == 1)
      fields.at(parity).instant = static_cast<int>(brightest - marks.begin());
  }
  return fields;
}

}  // namespace itu
