// The renderer, and the cache that lets it paint identical rows only once.
#include "engine/testsignal/renderer.hpp"

namespace itu {
namespace {

// For each field, the cache holds the current row and the two rows around a chroma row.
constexpr int kCacheSlots = 3;

std::vector<RowSpan> rows_that_move(const Scene& scene) {
  std::vector<RowSpan> spans;
  const int height = scene.canvas.size.height;
  for (int first = 0; first < height; first += Renderer::kRowAlignment) {
    const int end = std::min(first + Renderer::kRowAlignment, height);
    if (std::ranges::none_of(scene.layers, [&](const Layer& layer) {
          return layer.is_moving && layer.rows.first < end && layer.rows.end > first;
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
    const bool allows_all = scene_.allows_timing_codes || c == kAlpha;
    limits_.at(c) = video_data_limits(allows_all ? Range::full : canvas.encoding.colorimetry.range,
                                      canvas.encoding.layout.depth(c));
  }
  for (int i = 0; i < 2 * kCacheSlots; ++i) cache_.emplace_back(canvas);
  RowGraph graph;
  packers_ = make_packers(graph, canvas.encoding.layout, canvas.size, 0);
}

bool Renderer::moves_everywhere() const {
  return moving_rows_.size() == 1 && moving_rows_[0].first == 0 &&
         moving_rows_[0].end == scene_.canvas.size.height;
}

void Renderer::clear_cache() {
  for (CachedRow& cached : cache_) cached.key.clear();
}

const CanvasRow& Renderer::paint_row(int y, const RenderTime& time, int slot) {
  const auto touches = [y](const Layer& layer) {
    return y >= layer.rows.first && y < layer.rows.end;
  };
  // The key says which group of identical rows of each layer this row is in, or -1 for none.
  key_.assign(1, 0);
  for (const Layer& layer : scene_.layers) {
    key_.push_back(touches(layer) ? (y - layer.rows.first) / layer.identical_rows : -1);
  }
  const RenderTime row_time{time.frame, time.timecode, scene_.canvas.field_of(y)};
  CachedRow& cached = cache_[2 * slot + row_time.field];
  if (cached.key == key_) return cached.row;
  cached.key = key_;
  cached.row.paint({}, black_);
  for (const Layer& layer : scene_.layers) {
    if (touches(layer)) layer.paint(cached.row, y, row_time);
  }
  return cached.row;
}

// Interpolates the chroma of luma row `y` between the two nearest rows of the same field.
const double* Renderer::subsampled_row(int component, int y, const RenderTime& time) {
  const Canvas& canvas = scene_.canvas;
  const auto [factor, siting] = canvas.encoding.grid(component).vertical;
  const int fields = canvas.scan == Scan::interlaced ? 2 : 1;
  const int field = y / factor % fields;
  const double place = (y + (siting == Siting::centred ? (factor - 1) / 2.0 : 0) - field) / fields;
  const auto line = [&](double row, int slot) {
    const int last = (canvas.size.height - 1 - field) / fields;
    return paint_row(std::min(static_cast<int>(row), last) * fields + field, time, slot)
        .line(component);
  };
  const double fraction = place - std::floor(place);
  if (canvas.edges == Edges::hard || fraction == 0) return line(std::ceil(place - 0.5), 1).data();
  std::ranges::transform(line(place, 1), line(place + 1, 2), mixed_.line().begin(),
                         [fraction](double a, double b) { return a + (b - a) * fraction; });
  return mixed_.line().data();
}

void Renderer::draw(const TargetPlanes& picture, const RenderTime& time, RowSpan rows) {
  const PixelLayout& layout = scene_.canvas.encoding.layout;
  clear_cache();
  RowTargets targets{picture, {}};
  for (int y = rows.first; y < rows.end; ++y) {
    for (const auto& packer : packers_) packer->open(y, targets);
    const CanvasRow& row = paint_row(y, time, 0);
    for (int c = 0; c < row.components(); ++c) {
      const int factor = layout.subsampling(c).vertical;
      if (y % factor != 0) continue;
      kernels_.round.run(targets.codes.at(c),
                         factor == 1 ? row.line(c).data() : subsampled_row(c, y, time),
                         limits_.at(c));
    }
    if (scene_.canvas.has_transparency) {
      const CodeLimits limits = limits_[kAlpha];
      std::ranges::transform(row.line(kAlpha), mixed_.line().begin(),
                             [&](double transparency) { return limits.high - transparency; });
      kernels_.round.run(targets.codes[kAlpha], mixed_.line().data(), limits);
    } else if (layout.has(kAlpha)) {
      std::ranges::fill(targets.codes[kAlpha], limits_[kAlpha].high);
    }
    for (const auto& packer : packers_) packer->pack(y, picture);
  }
}

bool Renderer::clips() {
  clear_cache();
  // Levels beyond the range come in patches, so it is enough to check 64 rows.
  const int step = ceil_div(scene_.canvas.size.height, 64);
  for (int y = 0; y < scene_.canvas.size.height; y += step) {
    const CanvasRow& row = paint_row(y, {}, 0);
    for (int c = 0; c < row.components(); ++c) {
      const auto [least, most] = std::ranges::minmax(row.line(c));
      // One code of slack is needed, because full range puts peak chroma half a code too high.
      if (least < limits_.at(c).low - 1 || most > limits_.at(c).high + 1) return true;
    }
  }
  return false;
}

}  // namespace itu
