#include "engine/convert/resample.hpp"

#include "engine/base/text.hpp"
#include "engine/convert/kernels/kernels.hpp"

namespace itu {
namespace {

template <class T>
inline constexpr bool kIsNarrow = std::is_same_v<T, Sample>;

template <class T>
void mix(const ConvertKernels& kernels, std::span<T> out, const std::vector<Tap<T>>& taps,
         int bits) {
  if constexpr (kIsNarrow<T>) {
    kernels.mix.run(out, taps, bits);
  } else {
    kernels.mix_wide.run(out, taps);
  }
}

class Widen final : public StageOf<WideSample> {
 public:
  explicit Widen(const StageOutput& in) : StageOf{in.size.width, 1}, in_{in} { reads(in.stage()); }

 private:
  void compute(int y, int slot) override { kernels_.widen.run(line(0, slot), in_.row<Sample>(y)); }

  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  StageOutput in_;
};

// A polyphase filter. Each phase is a line of its own, so the kernels need no strides.
template <class T>
class Horizontal final : public StageOf<T> {
 public:
  Horizontal(const StageOutput& in, Polyphase filter, int width)
      : StageOf<T>{width, 1},
        in_{in},
        filter_{std::move(filter)},
        count_{ceil_div(width, filter_.up())},
        phases_{count_ + 2 * kReach, std::max(filter_.up(), filter_.down)} {
    this->reads(in.stage());
    if (filter_ == design_filter({2}, {1}, FilterShape::triangle))
      single_kernel_ = kernels_.double_cosited.run;
    if (filter_ == design_filter({1}, {2}, FilterShape::triangle))
      single_kernel_ = kernels_.halve_cosited.run;
    for (const Polyphase::Phase& phase : filter_.phases) {
      taps_.reserve(phase.weights.size());
      edge_ = std::max({edge_, -phase.first,
                        phase.first + static_cast<int>(phase.weights.size()) + filter_.down});
    }
  }

 private:
  // This is more than any filter reaches on either side, in samples of the coarser grid.
  static constexpr int kReach = 16;

  void compute(int y, int slot) override {
    T* in = in_.row<T>(y);
    std::fill_n(in - edge_, edge_, in[0]);
    std::fill_n(in + in_.size.width, edge_, in[in_.size.width - 1]);
    T* out = this->line(0, slot).data();
    if constexpr (kIsNarrow<T>) {
      if (single_kernel_ != nullptr)
        return single_kernel_({out, static_cast<std::size_t>(count_) * filter_.up()}, in);
      if (keeps_even_)
        return image_kernels_.split.run(this->line(0, slot), phases_.line().data(), in);
    }
    if (filter_.down > 1) split(in - kReach * filter_.down);
    std::array<const T*, 4> results{};
    for (int p = 0; p < filter_.up(); ++p) {
      collect_taps(filter_.phases[p], in);
      if (kIsNarrow<T> && filter_.up() > 1 && taps_.size() == 1) {
        results[p] = taps_[0].line;
      } else {
        T* result = filter_.up() > 1 ? phases_.line(p).data() : out;
        mix(kernels_, std::span{result, static_cast<std::size_t>(count_)}, taps_, filter_.bits);
        results[p] = result;
      }
    }
    if (filter_.up() > 1) merge(out, results);
  }

  void collect_taps(const Polyphase::Phase& phase, const T* in) {
    taps_.clear();
    for (int t = 0; t < std::ssize(phase.weights); ++t) {
      if (phase.weights[t] == 0) continue;
      const int place = phase.first + t + kReach * filter_.down;
      taps_.push_back({filter_.down > 1 ? &phases_.line(place % filter_.down)[place / filter_.down]
                                        : in + phase.first + t,
                       phase.weights[t]});
    }
  }

  void split(const T* in) {
    if constexpr (kIsNarrow<T>) {
      if (filter_.down == 2)
        return image_kernels_.split.run(phases_.line(0), phases_.line(1).data(), in);
    }
    for (int p = 0; p < filter_.down; ++p) {
      const std::span<T> phase = phases_.line(p);
      for (std::size_t x = 0; x < phase.size(); ++x) phase[x] = in[x * filter_.down + p];
    }
  }

  void merge(T* out, const std::array<const T*, 4>& results) {
    const int up = filter_.up();
    if constexpr (kIsNarrow<T>) {
      if (up == 2) return image_kernels_.merge.run({out, 2UL * count_}, results[0], results[1]);
    }
    for (int p = 0; p < up; ++p) {
      for (int x = 0; x < count_; ++x) out[x * up + p] = results[p][x];
    }
  }

  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  const ImageKernels& image_kernels_ = kernels_of<ImageKernels>();
  StageOutput in_;
  Polyphase filter_;
  int count_;
  int edge_ = 0;
  bool keeps_even_ = filter_ == design_filter({1}, {2}, FilterShape::nearest);
  // This is set if one kernel does the whole filter.
  decltype(ConvertKernels::double_cosited.run) single_kernel_ = nullptr;
  LineBuffer<T> phases_;
  std::vector<Tap<T>> taps_;
};

template <class T>
class Vertical final : public StageOf<T> {
 public:
  Vertical(const StageOutput& in, RowFilter filter)
      : StageOf<T>{in.size.width, 1}, in_{in}, filter_{std::move(filter)} {
    this->reads(in.stage());
    taps_.reserve(filter_.max_taps());
    in.stage().keep_rows(filter_.max_taps() * filter_.fields());
  }

 private:
  void compute(int y, int slot) override {
    taps_.clear();
    filter_.for_each_tap(y, [&](int row, int weight) {
      taps_.push_back({in_.row<T>(row), weight});
    });
    mix(kernels_, this->line(0, slot), taps_, filter_.bits());
  }

  const ConvertKernels& kernels_ = kernels_of<ConvertKernels>();
  StageOutput in_;
  RowFilter filter_;
  std::vector<Tap<T>> taps_;
};

template <template <class> class Direction, class... Arguments>
StageOutput add_filter(RowGraph& graph, const char* name, const StageOutput& in, int bits,
                       Size size, const Arguments&... arguments) {
  const auto& kernels = kernels_of<ConvertKernels>();
  const std::string step = formatted("{} filter to {}x{}", name, size.width, size.height);
  if (in.is_narrow() && bits <= in.spare_bits) {
    auto* stage = graph.add<Direction<Sample>>(in, arguments...);
    graph.describe_last_stage(step, kernels.mix.backend);
    return {stage, 0, size, in.spare_bits - bits, in.unit};
  }
  auto* stage = graph.add<Direction<WideSample>>(widened(graph, in), arguments...);
  graph.describe_last_stage(step + ", wide", kernels.mix_wide.backend);
  return {stage, 0, size, in.spare_bits, in.unit * Rational::power_of_two(-bits)};
}

StageOutput horizontally(RowGraph& graph, const StageOutput& in, const Resampling& how) {
  if (how.from.horizontal == how.to.horizontal) return in;
  const Polyphase filter = design_filter(how.from.horizontal, how.to.horizontal, how.horizontal);
  return add_filter<Horizontal>(graph, "horizontal", in, filter.bits,
                                {how.size.width, in.size.height}, filter, how.size.width);
}

StageOutput vertically(RowGraph& graph, const StageOutput& in, const Resampling& how) {
  if (how.from.vertical == how.to.vertical) return in;
  const RowFilter filter{how.from.vertical, how.to.vertical, how.structure, in.size.height,
                         how.size.height};
  return add_filter<Vertical>(graph, "vertical", in, filter.bits(),
                              {in.size.width, how.size.height}, filter);
}

}  // namespace

StageOutput resample(RowGraph& graph, const StageOutput& signal, const Resampling& how) {
  // The order changes no value. The vertical filter goes where the lines are shorter.
  if (how.to.horizontal.factor > how.from.horizontal.factor) {
    return vertically(graph, horizontally(graph, signal, how), how);
  }
  return horizontally(graph, vertically(graph, signal, how), how);
}

int added_bits(const Resampling& how) {
  int bits = 0;
  if (how.from.horizontal != how.to.horizontal)
    bits += design_filter(how.from.horizontal, how.to.horizontal, how.horizontal).bits;
  if (how.from.vertical != how.to.vertical) {
    const int rows = how.size.height;
    bits += RowFilter{how.from.vertical, how.to.vertical, how.structure,
                      rows * how.to.vertical.factor, rows}
                .bits();
  }
  return bits;
}

StageOutput widened(RowGraph& graph, const StageOutput& signal) {
  if (!signal.is_narrow()) return signal;
  auto* stage = graph.add<Widen>(signal);
  graph.describe_last_stage("widen", kernels_of<ConvertKernels>().widen.backend);
  return {stage, 0, signal.size, signal.spare_bits, signal.unit};
}

}  // namespace itu
