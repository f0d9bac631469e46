#include "engine/testsignal/renderer.hpp"

namespace itu {
namespace {

// A picture row, and the two between which a chroma row lies.
constexpr int kUses = 3;

std::vector<RowSpan> rows_that_move(const Scene& scene) {
  std::vector<RowSpan> spans;
  const int height = scene.canvas.size.height;
  for (int first = 0; first < height; first += Renderer::kRowAlignment) {
    const int end = std::min(first + Renderer::kRowAlignment, height);
    if (std::ranges::none_of(scene.layers, [&](const Layer& layer) {
          return layer.moves && layer.rows.first < end && layer.rows.end > first;
        })) {
      continue;
    }
    if (spans.empty() || spans.back().end != first) spans.push_back({first, end});
    spans.back().end = end;
  }
  return spans;
}

}  // namespace

Renderer::Renderer(Scene scene)
    : scene_{std::move(scene)},
      black_{scene_.canvas.grey(0)},
      moving_rows_{rows_that_move(scene_)},
      mixed_{scene_.canvas.size.width} {
  const Canvas& canvas = scene_.canvas;
  for (int c = 0; c < kComponentCount; ++c) {
    const bool whole = scene_.unclipped || c == kAlpha;
    limits_.at(c) = video_data_limits(whole ? Range::full : canvas.encoding.colorimetry.range,
                                      canvas.encoding.layout.depth(c));
  }
  for (int i = 0; i < 2 * kUses; ++i) sheets_.emplace_back(canvas);
  RowGraph graph;
  packers_ = make_packers(graph, canvas.encoding.layout, canvas.size, 0);
}

bool Renderer::moves_everywhere() const {
  return moving_rows_.size() == 1 && moving_rows_[0].first == 0 &&
         moving_rows_[0].end == scene_.canvas.size.height;
}

void Renderer::forget_rows() {
  for (Sheet& sheet : sheets_) sheet.recipe.clear();
}

const Row& Renderer::painted(int y, const RenderTime& moment, int use) {
  const auto touches = [y](const Layer& layer) {
    return y >= layer.rows.first && y < layer.rows.end;
  };
  recipe_.assign(1, 0);
  for (const Layer& layer : scene_.layers) {
    recipe_.push_back(touches(layer) ? (y - layer.rows.first) / layer.alike : -1);
  }
  RenderTime own = moment;
  own.field = scene_.canvas.field_of(y);
  Sheet& sheet = sheets_[2 * use + own.field];
  if (sheet.recipe == recipe_) return sheet.row;
  sheet.recipe = recipe_;
  sheet.row.paint({}, black_);
  for (const Layer& layer : scene_.layers) {
    if (touches(layer)) layer.paint(sheet.row, y, own);
  }
  return sheet.row;
}

// The chroma row that belongs to luma row `y`, from the two rows of its field around its place.
const double* Renderer::subsampled(int component, int y, const RenderTime& moment) {
  const Canvas& canvas = scene_.canvas;
  const auto [factor, siting] = canvas.encoding.grid(component).vertical;
  const int fields = canvas.scan == Scan::interlaced ? 2 : 1;
  const int field = y / factor % fields;
  const double place = (y + (siting == Siting::centred ? (factor - 1) / 2.0 : 0) - field) / fields;
  const auto line = [&](double row, int use) {
    const int last = (canvas.size.height - 1 - field) / fields;
    return painted(std::min(static_cast<int>(row), last) * fields + field, moment, use)
        .line(component);
  };
  const double share = place - std::floor(place);
  if (canvas.edges == Edges::hard || share == 0) return line(std::ceil(place - 0.5), 1).data();
  std::ranges::transform(line(place, 1), line(place + 1, 2), mixed_.line().begin(),
                         [share](double a, double b) { return a + (b - a) * share; });
  return mixed_.line().data();
}

void Renderer::draw(const TargetPlanes& picture, const RenderTime& moment, RowSpan rows) {
  const PixelLayout& layout = scene_.canvas.encoding.layout;
  forget_rows();
  RowTargets targets{picture, {}};
  for (int y = rows.first; y < rows.end; ++y) {
    for (const auto& packer : packers_) packer->open(y, targets);
    const Row& row = painted(y, moment, 0);
    for (int c = 0; c < row.components(); ++c) {
      const int factor = layout.subsampling(c).vertical;
      if (y % factor != 0) continue;
      kernels_.round.run(targets.codes.at(c),
                         factor == 1 ? row.line(c).data() : subsampled(c, y, moment),
                         limits_.at(c));
    }
    if (layout.has(kAlpha)) std::ranges::fill(targets.codes[kAlpha], limits_[kAlpha].high);
    for (const auto& packer : packers_) packer->pack(y, picture);
  }
}

bool Renderer::clips() {
  forget_rows();
  // Levels beyond the range come in patches, so some of the rows will do.
  const int step = ceil_div(scene_.canvas.size.height, 64);
  for (int y = 0; y < scene_.canvas.size.height; y += step) {
    const Row& row = painted(y, {}, 0);
    for (int c = 0; c < row.components(); ++c) {
      const auto [least, most] = std::ranges::minmax(row.line(c));
      // Full range itself puts the peak of chroma half a code too high.
      if (least < limits_.at(c).low - 1 || most > limits_.at(c).high + 1) return true;
    }
  }
  return false;
}

}  // namespace itu
