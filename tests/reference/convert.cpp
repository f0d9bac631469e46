#include "reference/convert.hpp"

#include <algorithm>
#include <cmath>

namespace reference {
namespace {

// Sample i lies at `first + i * pitch`, in luma samples.
struct SampleGrid {
  int pitch;
  double first;
  SampleGrid(int factor, bool cosited) : pitch{factor}, first{cosited ? 0 : (factor - 1) / 2.0} {}
  [[nodiscard]] bool same_as(const SampleGrid& other) const {
    return pitch == other.pitch && first == other.first;
  }
};

struct Sampling {
  SampleGrid across{1, true};
  SampleGrid down{1, true};
};

Sampling sampling(const Format& kind, Site site, int component) {
  if (component == 0) return {};
  return {{kind.across, site.left}, {kind.down, site.top}};
}

// The triangle reaches `width` to each side, and the edge samples are repeated. Every weight is a
// multiple of a power of two, so a double holds the result exactly.
template <class Value, class Position>
double triangle_filter(double centre, double width, int near, int count, Position position,
                       Value value) {
  double sum = 0;
  double total = 0;
  for (int i = near - 6; i <= near + 6; ++i) {
    const double weight = width - std::abs(position(i) - centre);
    if (weight <= 0) continue;
    sum += weight * value(std::clamp(i, 0, count - 1));
    total += weight;
  }
  return sum / total;
}

Array2<double> resample_rows(const Array2<double>& in, SampleGrid from, SampleGrid to, int width) {
  if (from.same_as(to)) return in;
  Array2<double> out{width, in.height};
  for (int y = 0; y < in.height; ++y) {
    for (int x = 0; x < width; ++x) {
      out.at(x, y) = triangle_filter(
          to.first + x * to.pitch, std::max(from.pitch, to.pitch), x * to.pitch / from.pitch,
          in.width, [&](int i) { return from.first + i * from.pitch; },
          [&](int i) { return in.at(i, y); });
    }
  }
  return out;
}

// Positions are rows of the whole frame. A field has every second row of each plane.
Array2<double> resample_columns(const Array2<double>& in, SampleGrid from, SampleGrid to,
                                int height, RowStructure lines) {
  if (from.same_as(to)) return in;
  if (lines == RowStructure::interleaved && std::min(in.height, height) < 2)
    lines = RowStructure::progressive;
  const int in_frame = lines == RowStructure::progressive ? 1 : 2;
  const int in_buffer = lines == RowStructure::interleaved ? 2 : 1;
  Array2<double> out{in.width, height};
  for (int y = 0; y < height; ++y) {
    const int start = y % in_buffer;
    const int parity = lines == RowStructure::bottom_field ? 1 : start;
    const int row = y / in_buffer;
    for (int x = 0; x < in.width; ++x) {
      out.at(x, y) = triangle_filter(
          to.first + (row * in_frame + parity) * to.pitch,
          std::max(from.pitch, to.pitch) * in_frame, row * to.pitch / from.pitch,
          (in.height - start + in_buffer - 1) / in_buffer,
          [&](int i) { return from.first + (i * in_frame + parity) * from.pitch; },
          [&](int i) { return in.at(x, i * in_buffer + start); });
    }
  }
  return out;
}

class PictureConversion {
 public:
  PictureConversion(const Picture& in, const Format& out, const ConversionSpec& spec)
      : result{out, in.width(), in.height()}, in_{in}, spec_{spec} {}

  // Returns the input's three components at the sample positions of output component `c`.
  [[nodiscard]] Triple<Array2<double>> inputs_at(int c) const {
    const Array2<int>& size = result.components[c];
    Triple<Array2<double>> inputs;
    for (int i = 0; i < 3; ++i) {
      const Array2<int>& codes = in_.components[i];
      if (!in_.format.has(i)) {
        inputs[i] = {size.width, size.height};
        std::ranges::fill(inputs[i].values, 1 << (in_.format.depth - 1));
        continue;
      }
      inputs[i] = {codes.width, codes.height};
      std::ranges::copy(codes.values, inputs[i].values.begin());
      inputs[i] = resampled(inputs[i], sampling(in_.format, spec_.in.site, i), c);
    }
    return inputs;
  }

  [[nodiscard]] Array2<double> resampled(const Array2<double>& plane, const Sampling& from,
                                         int c) const {
    const Sampling to = sampling(result.format, spec_.out.site, c);
    const Array2<int>& size = result.components[c];
    return resample_columns(resample_rows(plane, from.across, to.across, size.width), from.down,
                            to.down, size.height, spec_.lines);
  }

  // Returns how much the path through light adds to each pixel's unrounded codes.
  [[nodiscard]] Triple<Array2<double>> light_changes() const {
    const LightConversion through{spec_.in.colour, spec_.out.colour, spec_.light.value()};
    Triple<Array2<double>> planes = inputs_at(0);
    for (std::size_t i = 0; i < planes[0].values.size(); ++i) {
      const Triple<double> rgb =
          codes_to_rgb<double>({planes[0].values[i], planes[1].values[i], planes[2].values[i]},
                               spec_.in.colour, in_.format.depth);
      const Triple<double> before = rgb_to_codes(rgb, spec_.out.colour, result.format.depth);
      const Triple<double> after =
          rgb_to_codes(through(rgb), spec_.out.colour, result.format.depth);
      for (int c = 0; c < 3; ++c) planes[c].values[i] = after[c] - before[c];
    }
    return planes;
  }

  // Returns each pixel's unrounded codes after the mapping.
  [[nodiscard]] Triple<Array2<double>> mapped() const {
    Triple<Array2<double>> planes = inputs_at(0);
    for (std::size_t i = 0; i < planes[0].values.size(); ++i) {
      const Triple<double> rgb =
          codes_to_rgb<double>({planes[0].values[i], planes[1].values[i], planes[2].values[i]},
                               spec_.in.colour, in_.format.depth);
      const Triple<double> codes =
          rgb_to_codes(spec_.mapping(rgb), spec_.out.colour, result.format.depth);
      for (int c = 0; c < 3; ++c)
        planes[c].values[i] = std::clamp<double>(codes[c], 0, 1 << result.format.depth);
    }
    return planes;
  }

  // Co-sited chroma that keeps its horizontal sampling takes the change of its own column.
  [[nodiscard]] Array2<double> change_at(const Array2<double>& change, int c) const {
    const SampleGrid to = sampling(result.format, spec_.out.site, c).across;
    if (to.first != 0 || !to.same_as(sampling(in_.format, spec_.in.site, c).across)) {
      return resampled(change, {}, c);
    }
    Array2<double> columns{result.components[c].width, change.height};
    for (int y = 0; y < columns.height; ++y) {
      for (int x = 0; x < columns.width; ++x) columns.at(x, y) = change.at(x * to.pitch, y);
    }
    return resampled(columns, {to, {1, true}}, c);
  }

  [[nodiscard]] bool is_repacking() const {
    const Sampling from = sampling(in_.format, spec_.in.site, 1);
    const Sampling to = sampling(result.format, spec_.out.site, 1);
    const Model model = result.format.model();
    return in_.format.model() == model && in_.format.depth == result.format.depth &&
           spec_.in.colour.range == spec_.out.colour.range &&
           (model == Model::grey || spec_.in.colour.matrix == spec_.out.colour.matrix) &&
           from.across.same_as(to.across) && from.down.same_as(to.down);
  }

  Picture result;

 private:
  const Picture& in_;
  const ConversionSpec& spec_;
};

void convert_alpha(const Picture& in, Picture& out) {
  const BigInt from = (1 << in.format.depth) - 1;
  const BigInt to = (1 << out.format.depth) - 1;
  for (std::size_t i = 0; i < out.components[3].values.size(); ++i) {
    const BigInt alpha = in.format.has(3) ? in.components[3].values[i] : from;
    out.components[3].values[i] = static_cast<int>((2 * alpha * to + from) / (2 * from));
  }
}

}  // namespace

Triple<Array2<double>> at_every_pixel(const Picture& in, const ColourSpec& colour,
                                      RowStructure lines) {
  const ConversionSpec spec{colour, colour, lines, {}};
  return PictureConversion{in, in.format, spec}.inputs_at(0);
}

std::array<Array2<double>, 3> unrounded(const Picture& in, const Format& out,
                                        const ConversionSpec& spec) {
  const PictureConversion conversion{in, out, spec};
  if (spec.mapping) {
    Triple<Array2<double>> planes = conversion.mapped();
    for (int c = 0; c < 3; ++c)
      planes[c] = out.has(c) ? conversion.change_at(planes[c], c) : Array2<double>{};
    return planes;
  }
  const Triple<AffineRow> rows =
      exact_rows(spec.in.colour, in.format.depth, spec.out.colour, out.depth);
  const Triple<Array2<double>> changes =
      spec.light ? conversion.light_changes() : Triple<Array2<double>>{};
  Triple<Array2<double>> result;
  for (int c = 0; c < 3 && out.has(c); ++c) {
    const Triple<Array2<double>> inputs = conversion.inputs_at(c);
    result[c] = spec.light ? conversion.change_at(changes[c], c)
                           : Array2<double>{inputs[0].width, inputs[0].height};
    for (std::size_t i = 0; i < result[c].values.size(); ++i) {
      auto top = static_cast<double>(rows[c].constant);
      for (int k = 0; k < 3; ++k)
        top += static_cast<double>(rows[c].gains[k]) * inputs[k].values[i];
      result[c].values[i] += top / static_cast<double>(rows[c].bottom) - 0.5;
    }
  }
  return result;
}

Picture convert(const Picture& in, const Format& out, const ConversionSpec& spec) {
  constexpr int kScale = 1024;  // This makes every filtered sample a whole number.
  PictureConversion conversion{in, out, spec};
  Picture& result = conversion.result;
  convert_alpha(in, result);
  if (spec.light || spec.mapping) {
    const Triple<Array2<double>> real = unrounded(in, out, spec);
    for (int c = 0; c < 3; ++c) {
      std::ranges::transform(real[c].values, result.components[c].values.begin(), [&](double code) {
        return clip_to_video_data(static_cast<BigInt>(std::floor(code + 0.5)), spec.out.colour,
                                  out.depth);
      });
    }
    return result;
  }
  const Triple<AffineRow> rows =
      exact_rows(spec.in.colour, in.format.depth, spec.out.colour, out.depth);
  const bool repacking = conversion.is_repacking();
  for (int c = 0; c < 3 && out.has(c); ++c) {
    const Triple<Array2<double>> inputs = conversion.inputs_at(c);
    for (std::size_t i = 0; i < inputs[0].values.size(); ++i) {
      BigInt top = rows[c].constant * kScale;
      for (int k = 0; k < 3; ++k)
        top += rows[c].gains[k] * static_cast<long>(inputs[k].values[i] * kScale);
      const BigInt code = floor_quotient(top, rows[c].bottom * kScale);
      result.components[c].values[i] =
          repacking ? static_cast<int>(code) : clip_to_video_data(code, spec.out.colour, out.depth);
    }
  }
  return result;
}

}  // namespace reference
