// A polyphase filter. Each phase is computed for the whole row, and then the phases are
// interleaved.
#include "engine/sdi/analogue/interpolator.hpp"

namespace itu {

Interpolator::Interpolator(int width, int factor, const LowPass& shape)
    : in_{width}, phase_{width + 2 * kOverhang}, out_(phase_.line().size() * factor) {
  for (int phase = 0; phase < factor; ++phase) {
    std::vector<double> real;
    for (int i = -shape.reach; i <= shape.reach; ++i)
      real.push_back(factor == 1 ? i == 0 : shape.at(i - static_cast<double>(phase) / factor));
    std::vector<Tap<WideSample>>& taps = taps_.emplace_back();
    const WideSample* line = in_.line().data() - kOverhang - shape.reach;
    for (const int weight : integer_weights(real)) {
      if (weight != 0) taps.push_back({line, weight});
      ++line;
    }
  }
}

const WideSample* Interpolator::run(std::span<const Sample> row) {
  const std::span<WideSample> in = in_.line();
  kernels_.widen.run(in, row.data());
  std::fill_n(in.data() - kLineMargin, kLineMargin, in.front());
  std::fill_n(in.data() + in.size(), kLineMargin, in.back());
  const std::span<WideSample> values = phase_.line();
  const std::size_t factor = taps_.size();
  for (std::size_t phase = 0; phase < factor; ++phase) {
    kernels_.mix_wide.run(values, taps_[phase]);
    if (factor == 1) return &values[kOverhang];
    for (std::size_t i = 0; i < values.size(); ++i) out_[i * factor + phase] = values[i];
  }
  return &out_[kOverhang * factor];
}

}  // namespace itu
