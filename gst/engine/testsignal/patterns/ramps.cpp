// The ramp patterns, and the staircase.
#include "engine/testsignal/patterns.hpp"

namespace itu::builders {
namespace {

// The ramp has the colour `from` at the first sample, and reaches `to` at column `last`.
void add_ramp(Scene& scene, RowSpan rows, const CodeColour& from, const CodeColour& to, int last) {
  scene.add_waveform(rows, {}, [=, length = std::max(last, 1)](double x) {
    return from + (to - from) * std::min(x / length, 1.0);
  });
}

// Takes component `c` through all of `codes` in equal steps. If a row has too few samples, the run
// goes on in further bands. Returns false if there are too few rows for those bands.
bool add_codes(Scene& scene, RowSpan rows, int c, CodeLimits codes) {
  const Canvas& canvas = scene.canvas;
  const int samples = canvas.encoding.layout.size_of(c, canvas.size).width;
  const int count = codes.high - codes.low + 1;
  const int bands = ceil_div(count, samples);
  const int height = rows.end - rows.first;
  for (int band = 0; band < bands; ++band) {
    const auto paint = [=](CanvasRow& row, int, const RenderTime&) {
      for (int i = 0; i < samples; ++i) {
        const std::int64_t step = (std::int64_t{band} * samples + i) * count / (bands * samples);
        row.line(c)[i] = static_cast<double>(codes.low + step);
      }
    };
    scene.layers.push_back(
        {{rows.first + band * height / bands, rows.first + (band + 1) * height / bands}, paint});
  }
  // With vertical subsampling, a band needs one chroma row in each of two fields.
  const int factor = canvas.encoding.layout.subsampling(c).vertical;
  return height >= bands * (factor == 1 ? 1 : 2 * factor);
}

// Returns how many components change with the level of a grey.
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

// The ramp is grey. With Y'CbCr, Cb and Cr also run through their codes in the lower half.
void limit_ramp(Scene& scene, const SignalOptions& /*options*/) {
  Canvas& canvas = scene.canvas;
  canvas.edges = Edges::hard;
  const bool has_chroma = canvas.encoding.layout.model() == ColourModel::ycbcr;
  const RowSpan upper = has_chroma ? scene.band(0, 2) : scene.all_rows();
  bool has_every_code = true;
  for (int c = 0; c < grey_components(canvas); ++c) {
    has_every_code = add_codes(scene, upper, c, video_codes(canvas, c)) && has_every_code;
  }
  for (int c = 0; c < 3 && has_chroma; ++c) {
    has_every_code =
        add_codes(scene, scene.band(1, 2), c, video_codes(canvas, c)) && has_every_code;
  }
  if (!has_every_code) {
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

// Each ramp joins two corners of the R'G'B' cube, and takes one of Y', Cb and Cr from end to end.
void valid_ramp(Scene& scene, const SignalOptions& /*options*/) {
  const Canvas& canvas = scene.canvas;
  const int last = canvas.size.width - 1;
  // Chroma can only be repeated after its last sample, so luma stops changing there too.
  const int factor = canvas.encoding.layout.chroma_subsampling().horizontal;
  const int last_chroma = last / factor * factor;
  add_ramp(scene, scene.band(0, 3), canvas.grey(0), canvas.grey(1), last);
  add_ramp(scene, scene.band(1, 3), canvas.rgb({1, 1, 0}), canvas.rgb({0, 0, 1}), last_chroma);
  add_ramp(scene, scene.band(2, 3), canvas.rgb({0, 1, 1}), canvas.rgb({1, 0, 0}), last_chroma);
}

void staircase(Scene& scene, const SignalOptions& options) {
  const auto steps = static_cast<int>(options.steps);
  std::vector<Patch> patches(steps + 1);
  for (int i = 0; i <= steps; ++i) {
    patches[i] = {scene.canvas.column_at({i, steps + 1}), scene.canvas.grey({i, steps})};
  }
  scene.add_patches(scene.all_rows(), patches);
}

}  // namespace itu::builders
