// Ramps and the staircase.
#include "engine/base/error.hpp"
#include "engine/testsignal/patterns.hpp"

namespace itu::design {
namespace {

// `from` is at the first sample, and `to` at `last`.
void add_ramp(Scene& scene, RowSpan rows, const Ink& from, const Ink& to, int last) {
  scene.add_shade(rows, {}, [=, length = std::max(last, 1)](double x) {
    return from + (to - from) * std::min(x / length, 1.0);
  });
}

// Runs component `c` through `codes` in equal steps. If one row has too few samples, the run goes
// on in further bands. False if there are too few rows for those.
bool add_codes(Scene& scene, RowSpan rows, int c, CodeLimits codes) {
  const Canvas& canvas = scene.canvas;
  const int samples = canvas.encoding.layout.size_of(c, canvas.size).width;
  const int count = codes.high - codes.low + 1;
  const int bands = ceil_div(count, samples);
  const int height = rows.end - rows.first;
  for (int band = 0; band < bands; ++band) {
    const auto paint = [=](Row& row, int, const RenderTime&) {
      for (int i = 0; i < samples; ++i) {
        const std::int64_t step = (std::int64_t{band} * samples + i) * count / (bands * samples);
        row.line(c)[i] = static_cast<double>(codes.low + step);
      }
    };
    scene.layers.push_back(
        {{rows.first + band * height / bands, rows.first + (band + 1) * height / bands}, paint});
  }
  // Subsampled rows of two fields need room.
  const int factor = canvas.encoding.layout.subsampling(c).vertical;
  return height >= bands * (factor == 1 ? 1 : 2 * factor);
}

// Those that a grey moves.
int grey_components(const Canvas& canvas) {
  return canvas.encoding.layout.model() == ColourModel::rgb ? 3 : 1;
}

CodeLimits video_codes(const Canvas& canvas, int c) {
  return video_data_limits(canvas.encoding.colorimetry.range, canvas.encoding.layout.depth(c));
}

}  // namespace

void ramp(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  add_ramp(scene, scene.all_rows(), canvas.grey(0), canvas.grey(1), canvas.size.width - 1);
}

// Grey in the upper half. Y'CbCr has Cb and Cr run as well in the lower one.
void limit_ramp(Scene& scene, const SignalOptions& /*options*/) {
  Canvas& canvas = scene.canvas;
  canvas.edges = Edges::hard;
  const bool has_chroma = canvas.encoding.layout.model() == ColourModel::ycbcr;
  const RowSpan upper = has_chroma ? scene.band(0, 2) : scene.all_rows();
  bool whole = true;
  for (int c = 0; c < grey_components(canvas); ++c) {
    whole = add_codes(scene, upper, c, video_codes(canvas, c)) && whole;
  }
  for (int c = 0; c < 3 && has_chroma; ++c) {
    whole = add_codes(scene, scene.band(1, 2), c, video_codes(canvas, c)) && whole;
  }
  if (!whole) {
    scene.warnings.emplace_back(
        "The picture is too small for limit-ramp to show every code. Use a larger one, or fewer "
        "bits.");
  }
}

void shallow_ramp(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  for (int c = 0; c < grey_components(canvas); ++c) {
    const CodeLimits video = video_codes(canvas, c);
    const int steps = std::min({64, canvas.size.width, video.high - video.low + 1});
    const int first = (1 << (canvas.encoding.layout.depth(c) - 1)) - steps / 2;
    add_codes(scene, scene.all_rows(), c, {video.clip(first), video.clip(first + steps - 1)});
  }
}

// Each ramp joins two corners of the R'G'B' cube, and takes one component from end to end.
void valid_ramp(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const int last = canvas.size.width - 1;
  // Past its last sample chroma can only be repeated, so luma waits there too.
  const int factor = canvas.encoding.layout.chroma_subsampling().horizontal;
  const int last_chroma = last / factor * factor;
  add_ramp(scene, scene.band(0, 3), canvas.grey(0), canvas.grey(1), last);
  add_ramp(scene, scene.band(1, 3), canvas.rgb({1, 1, 0}), canvas.rgb({0, 0, 1}), last_chroma);
  add_ramp(scene, scene.band(2, 3), canvas.rgb({0, 1, 1}), canvas.rgb({1, 0, 0}), last_chroma);
}

void staircase(Scene& scene, const SignalOptions& options) {
  const auto steps = static_cast<int>(options.steps);
  std::vector<Patch> treads(steps + 1);
  for (int i = 0; i <= steps; ++i) {
    treads[i] = {scene.canvas.across({i, steps + 1}), scene.canvas.grey({i, steps})};
  }
  scene.add_patches(scene.all_rows(), treads);
}

}  // namespace itu::design
