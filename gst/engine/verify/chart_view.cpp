// The search for the test chart's rulers, and the reading of its cells.
#include "engine/verify/chart_view.hpp"

namespace itu {
namespace {

// Returns the positions of `count` evenly spaced edges, of which the first rises, or else nothing.
std::vector<double> find_even_edges(std::span<const Sample> line, double threshold, int count) {
  std::vector<double> edges;
  const int level = static_cast<int>(threshold);
  for (std::size_t i = 1; i < line.size(); ++i) {
    const bool is_high = line[i] > level;
    if (is_high == (line[i - 1] > level) || (edges.empty() && !is_high)) continue;
    edges.push_back(static_cast<double>(i) - 0.5 +
                    (threshold - line[i - 1]) / (line[i] - line[i - 1]));
    // Scaling each field alone makes an edge jagged. It is replaced by one edge of the same area.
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

// Fits the map by least squares. `units_of(i)` is the position of edge i on the chart's grid.
template <class Units>
AxisMap fit_axis(std::span<const double> edges, Units units_of) {
  const auto count = static_cast<double>(edges.size());
  double units = 0;
  double positions = 0;
  double squares = 0;
  double products = 0;
  for (int i = 0; i < std::ssize(edges); ++i) {
    const double at = units_of(i);
    units += at;
    positions += edges[i];
    squares += at * at;
    products += at * edges[i];
  }
  const double unit = (count * products - units * positions) / (count * squares - units * units);
  return {(positions - unit * units) / count, unit};
}

std::uint32_t bits_of(std::span<const double> levels) {
  std::uint32_t bits = 0;
  for (const double level : levels) bits = bits << 1 | (level > 0.5 ? 1 : 0);
  return bits;
}

}  // namespace

std::vector<int> TestChartView::rows_in(const SignalReader& picture, const chart::Box& box,
                                        std::optional<int> parity, int max_count) const {
  const Interval whole = down(box);
  std::vector<int> rows =
      spread_rows(rows_of(picture, 0), whole.middle(std::max(0.6, 2 / whole.length())), max_count);
  std::erase_if(rows, [&](int row) { return parity && row % 2 != *parity; });
  return rows;
}

std::vector<double> TestChartView::read_cells(const SignalReader& picture, const chart::Box& box,
                                              int count, std::span<const int> rows) const {
  const SampleAxis columns = columns_of(picture, 0);
  std::vector<double> levels(count);
  for (const int row : rows) {
    const std::span<const Sample> line = picture.row(0, row);
    for (int i = 0; i < count; ++i) {
      const double mean = mean_of(line, columns.within(across(box.part(i, count)).middle(0.4)));
      levels[i] += (mean - black_to_white_.from) / black_to_white_.length() /
                   static_cast<double>(rows.size());
    }
  }
  return levels;
}

int TestChartView::top_ruler_row(const SignalReader& picture) const {
  return rows_of(picture, 0).within(down(chart::kTopRuler).middle(0)).first;
}

bool TestChartView::read_top_ruler(const SignalReader& picture, int row) {
  const std::span<const Sample> line = picture.row(0, row);
  Sample low = INT16_MAX;
  Sample high = INT16_MIN;
  for (const Sample sample : line) {
    low = std::min(low, sample);
    high = std::max(high, sample);
  }
  constexpr int kMinSwing = 12000;
  if (high - low < kMinSwing) return false;
  const std::vector<double> edges = find_even_edges(line, (low + high) / 2.0, chart::kCells);
  if (edges.empty()) return false;
  x = fit_axis(edges, [](int i) { return chart::kTopRuler.left + i; });
  const auto level = [&](int cell) {
    const Interval middle = across(chart::kTopRuler.part(cell, chart::kCells)).middle(0.4);
    return mean_of(line, columns_of(picture, 0).within(middle));
  };
  black_to_white_ = {level(15), level(16)};
  return black_to_white_.length() > kMinSwing / 2.0;
}

bool TestChartView::read_left_ruler(const SignalReader& picture) {
  const auto part = columns_of(picture, 0).within(across(chart::kLeftRuler).middle(0.4));
  std::vector<Sample> column(picture.size().height);
  for (int row = 0; row < picture.size().height; ++row)
    column[row] = static_cast<Sample>(mean_of(picture.row(0, row), part));
  ruler_edges_ = find_even_edges(column, black_to_white_.at(0.5),
                                 chart::kLeftRuler.bottom - chart::kLeftRuler.top);
  if (ruler_edges_.empty()) return false;
  y = fit_axis(ruler_edges_, [](int i) { return chart::kLeftRuler.top + i; });
  return true;
}

bool TestChartView::read_origin(const SignalReader& picture) {
  std::uint64_t code = 0;
  for (const chart::Box& box : chart::kOriginCode) {
    code = code << chart::kCells |
           bits_of(read_cells(picture, box, chart::kCells, rows_in(picture, box, std::nullopt, 2)));
  }
  const std::optional<chart::Origin> read = chart::Origin::from_code(code);
  if (!read) return false;
  origin = *read;
  // The ruler's edges were drawn on whole rows. The original height tells which, for a better fit.
  y = fit_axis(ruler_edges_, [height = origin.size.height](int i) {
    return static_cast<double>(chart::row_at(chart::kLeftRuler.top + i, height)) * chart::kRows /
           height;
  });
  return true;
}

bool TestChartView::has_moved_vertically(const SignalReader& picture) const {
  const std::size_t last = ruler_edges_.size() - 1;
  const auto is_white = [&](double position) {
    const std::array row{std::clamp(static_cast<int>(position), 0, picture.size().height - 1)};
    return read_cells(picture, chart::kLeftRuler, 1, row)[0] > 0.5;
  };
  return is_white(ruler_edges_[0] - 0.6) || !is_white(ruler_edges_[0] + 0.6) ||
         !is_white(ruler_edges_[last] - 0.6) || is_white(ruler_edges_[last] + 0.6);
}

std::optional<TestChartView> TestChartView::find(const SignalReader& picture,
                                                 const std::optional<TestChartView>& last) {
  const int height = picture.size().height;
  const auto confirm = [&](TestChartView& view) {
    return view.read_top_ruler(picture, view.top_ruler_row(picture));
  };
  if (std::optional<TestChartView> view = last;
      view && confirm(*view) && !view->has_moved_vertically(picture) && view->read_origin(picture))
    return view;
  // Only a few tries are allowed, because each search for the left ruler reads every row.
  int tries = 3;
  for (int row = 0; row < height * 2 / 5 && tries > 0; row += std::max(height / 100, 1)) {
    TestChartView view;
    if (!view.read_top_ruler(picture, row)) continue;
    // This row may lie on the edge of the top ruler, so the ruler is read again along its middle.
    if (view.read_left_ruler(picture) && confirm(view) && view.read_origin(picture)) return view;
    --tries;
  }
  return std::nullopt;
}

std::array<FieldReading, 2> TestChartView::read_fields(const SignalReader& picture) const {
  std::array<FieldReading, 2> fields;
  for (const int parity : {0, 1}) {
    fields.at(parity).frame =
        chart::frame_from_code(bits_of(read_cells(picture, chart::kFrameCode, chart::kCells,
                                                  rows_in(picture, chart::kFrameCode, parity, 4))));
    const std::vector<double> marks =
        read_cells(picture, chart::kFieldMarks, chart::kFieldMarkCount,
                   rows_in(picture, chart::kFieldMarks, parity, 14));
    const auto brightest = std::ranges::max_element(marks);
    if (*brightest > 0.78 &&
        std::ranges::count_if(marks, [](double mark) { return mark > 0.2; }) == 1)
      fields.at(parity).mark = static_cast<int>(brightest - marks.begin());
  }
  return fields;
}

}  // namespace itu
