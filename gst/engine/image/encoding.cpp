#include "engine/image/encoding.hpp"

namespace itu {

Grid Encoding::grid(int component) const {
  const auto axis = [](int factor, Siting siting) {
    return factor == 1 ? Axis{} : Axis{factor, siting};
  };
  const Subsampling factors = layout.subsampling(component);
  return {axis(factors.horizontal, site.horizontal), axis(factors.vertical, site.vertical)};
}

Swing Encoding::swing(int component) const {
  const bool is_chroma = component > 0 && layout.model() == ColourModel::ycbcr;
  return is_chroma ? Swing::bipolar : Swing::unipolar;
}

Quantization Encoding::quantization(int component) const {
  const int depth = layout.depth(component);
  if (component == kAlpha) return itu::quantization(Range::full, Swing::unipolar, depth);
  return itu::quantization(colorimetry.range, swing(component), depth);
}

SampleScale sample_scale(const Encoding& encoding, int component) {
  const auto [scale, offset] = encoding.quantization(component);
  const int depth = encoding.layout.depth(component);
  return {Rational::power_of_two(depth - 16) / scale,
          (Rational::power_of_two(depth - 1) - offset) / scale};
}

}  // namespace itu
