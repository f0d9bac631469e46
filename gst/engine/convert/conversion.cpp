#include "engine/convert/conversion.hpp"

#include "engine/base/error.hpp"
#include "engine/standard/primaries.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {

void Conversion::check() const {
  if (needs_tone_mapping(in.colorimetry, out.colorimetry)) {
    throw Refusal{
        "Cannot change the transfer curve or the primaries to or from PQ or HLG: that takes tone "
        "mapping. Keep both as they are, or convert with a tone mapper first."};
  }
  const int bits = options.coefficient_bits;
  if (bits != 0 && (bits < kMinCoefficientBits || bits > kMaxCoefficientBits)) {
    throw Refusal{"There is no integer matrix with coefficient-bits=",
                  bits,
                  ". Use ",
                  kMinCoefficientBits,
                  " to ",
                  kMaxCoefficientBits,
                  ", or 0 for the exact matrix."};
  }
}

bool Conversion::relabels_primaries() const {
  const Primaries from = in.colorimetry.primaries;
  const Primaries to = out.colorimetry.primaries;
  return options.primaries_mode == PrimariesMode::automatic && gamut(from) != gamut(to) &&
         is_conventional_television(from) && is_conventional_television(to);
}

std::optional<LightRoute> Conversion::light_route() const {
  const Colorimetry& from = in.colorimetry;
  const Colorimetry& to = out.colorimetry;
  const bool same_gamut = gamut(from.primaries) == gamut(to.primaries);
  const Light light =
      options.primaries_mode == PrimariesMode::scene ? Light::scene : Light::display;
  const bool one_signal = options.transfer_mode == TransferMode::automatic &&
                          is_standard_signal(from.transfer) && is_standard_signal(to.transfer);
  const auto decode = curve_of(one_signal ? Transfer::bt709 : from.transfer, light);
  const auto encode = curve_of(one_signal ? Transfer::bt709 : to.transfer, light);
  if (!decode || !encode) return std::nullopt;
  const bool keeps_primaries =
      same_gamut || options.primaries_mode == PrimariesMode::none || relabels_primaries();
  if (keeps_primaries && *decode == *encode) return std::nullopt;
  return LightRoute{
      *decode, primaries_matrix(from.primaries, keeps_primaries ? from.primaries : to.primaries),
      *encode};
}

Matrix3<Rational> Conversion::input_to_rgb() const {
  return encoding_matrix(in.colorimetry.matrix).inverse();
}

Matrix3<Rational> Conversion::rgb_to_output() const {
  const int bits = options.coefficient_bits;
  const Matrix matrix = out.colorimetry.matrix;
  const bool encodes_rgb = in.colorimetry.matrix == Matrix::rgb && matrix != Matrix::rgb;
  return bits != 0 && encodes_rgb ? integer_encoding_matrix(matrix, bits) : encoding_matrix(matrix);
}

CodeLimits Conversion::output_limits(int component) const {
  const int depth = out.layout.depth(component);
  const Range range = out.colorimetry.range;
  if (component == kAlpha) return video_data_limits(Range::full, depth);
  return options.clip == Clip::none && !only_repacks()
             ? video_data_limits(range, depth)
             : limits_of(options.clip, range, depth, out.swing(component));
}

bool Conversion::only_repacks() const {
  if (light_route() || in.layout.model() != out.layout.model()) return false;
  if (in.layout.model() == ColourModel::grey) return in.quantization(0) == out.quantization(0);
  for (int c = 0; c < 3; ++c) {
    if (in.quantization(c) != out.quantization(c) || in.grid(c) != out.grid(c)) return false;
  }
  return in.colorimetry.matrix == out.colorimetry.matrix;
}

bool Conversion::changes_nothing() const {
  return only_repacks() && options.clip == Clip::none &&
         in.layout.info().format == out.layout.info().format;
}

}  // namespace itu
