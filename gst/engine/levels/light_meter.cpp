#include "engine/levels/light_meter.hpp"

#include <cmath>

#include "engine/convert/light/stage.hpp"
#include "engine/convert/resample.hpp"
#include "engine/image/unpack.hpp"

namespace itu {
namespace {

// Light is counted in this many steps to one cd/m2.
constexpr float kSteps = 1024;
// Coding noise in a black bar stays below 0.02 cd/m2.
constexpr std::int32_t kBlackSteps = 20;

}  // namespace

LightLevels& LightLevels::operator+=(const LightLevels& other) {
  max_cll = std::max(max_cll, other.max_cll);
  whole_frame_average = std::max(whole_frame_average, other.whole_frame_average);
  left = std::min(left, other.left);
  top = std::min(top, other.top);
  right = std::max(right, other.right);
  bottom = std::max(bottom, other.bottom);
  return *this;
}

Luminance LightLevels::max_fall() const {
  // Bars are equal, and leave a picture of at most 2.8:1, or one that stands upright.
  const auto is_between_bars = [](double start, double end, double least) {
    return end - start >= least && std::abs(start - (1 - end)) < 0.01;
  };
  if (left == 0 && right == 1 && is_between_bars(top, bottom, 0.63))
    return whole_frame_average / (bottom - top);
  if (top == 0 && bottom == 1 && is_between_bars(left, right, 0.31))
    return whole_frame_average / (right - left);
  return whole_frame_average;
}

// The stated figures are whole numbers, and one 10-bit code is about 1% of the light.
bool LightLevels::exceeds(Luminance stated_cll, Luminance stated_fall) const {
  const auto is_above = [](Luminance found, Luminance stated) {
    return stated > 0 && found > 1.02 * stated + 1;
  };
  return is_above(max_cll, stated_cll) || is_above(max_fall(), stated_fall);
}

Record LightLevels::record() const {
  const auto in_tenths = [](Luminance light) { return std::round(light * 10) / 10; };
  return {{"max-cll", in_tenths(max_cll)}, {"max-fall", in_tenths(max_fall())}};
}

LightMeter::LightMeter(const Encoding& encoding, Size size, PictureStructure structure,
                       ThreadPool& threads)
    : size_{size}, threads_{threads}, path_{plan_display_light(encoding.colorimetry)} {
  while (std::ssize(workers_) < threads.count()) {
    Worker& worker = workers_.emplace_back();
    const Components components = read_picture(worker.graph, encoding.layout, size);
    std::array<StageOutput, 3> pixels;
    for (int c = 0; c < 3; ++c) {
      const int own = components.at(c) ? c : 0;
      pixels.at(c) = resample(worker.graph, components.at(own).value(),
                              {encoding.grid(own), {}, size, structure});
    }
    is_narrow_ = kernels_.floats && std::ranges::all_of(pixels, &StageOutput::is_narrow);
    for (StageOutput& signal : pixels) signal = is_narrow_ ? signal : widened(worker.graph, signal);
    reading_ = signal_reading(encoding, pixels);
    worker.pixels = StageInputs{pixels};
  }
}

template <class T, class Real, class Steps>
void LightMeter::measure_row(const Steps& steps, Worker& worker, int y) const {
  const Lines3<const T> lines = worker.pixels.rows<T, 3>(y);
  const auto width = static_cast<std::size_t>(size_.width);
  PixelBlock<Real> block;
  PixelStrip<std::int32_t> light;
  for (std::size_t start = 0; start < width; start += kLightBlock) {
    const std::size_t count = std::min(kLightBlock, width - start);
    block.set_count(count);
    steps.read(reading_, Lines3<const T>{lines[0] + start, lines[1] + start, lines[2] + start},
               block);
    steps.operate.run(path_, block);
    const auto& rgb = block.channels;
    for (std::size_t x = 0; x < block.count(); ++x) {
      const Real largest =
          std::max(std::max(rgb[0][x], rgb[1][x]), rgb[2][x]) * Real(kReferenceWhite);
      light[x] = static_cast<std::int32_t>(std::min(largest, Real(pq::kPeak)) * kSteps);
    }
    std::int32_t brightest = 0;
    std::int64_t sum = 0;
    for (std::size_t x = 0; x < count; ++x) {
      brightest = std::max(brightest, light[x]);
      sum += light[x];
    }
    worker.sum += sum;
    LightLevels part{brightest / double{kSteps}};
    if (brightest > kBlackSteps) {
      std::size_t first = 0;
      std::size_t end = count;
      while (light[first] <= kBlackSteps) ++first;
      while (light[end - 1] <= kBlackSteps) --end;
      part.left = static_cast<double>(start + first) / size_.width;
      part.right = static_cast<double>(start + end) / size_.width;
      part.top = static_cast<double>(y) / size_.height;
      part.bottom = static_cast<double>(y + 1) / size_.height;
    }
    worker.found += part;
  }
}

LightLevels LightMeter::measure(const SourcePlanes& picture) {
  for (Worker& worker : workers_) {
    worker.graph.start(picture);
    worker.found = {};
    worker.sum = 0;
  }
  threads_.run([this](int worker, RowSpan band) {
    for (int y = band.first; y < band.end; ++y) {
      if (is_narrow_) {
        measure_row<Sample, float>(*kernels_.floats, workers_[worker], y);
      } else {
        measure_row<WideSample, double>(kernels_.doubles, workers_[worker], y);
      }
    }
  });
  LightLevels all;
  std::int64_t sum = 0;
  for (const Worker& worker : workers_) {
    all += worker.found;
    sum += worker.sum;
  }
  all.whole_frame_average = static_cast<double>(sum) / kSteps / size_.width / size_.height;
  return all;
}

}  // namespace itu
