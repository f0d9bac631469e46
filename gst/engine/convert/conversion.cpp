#include "engine/convert/conversion.hpp"

#include "engine/base/error.hpp"
#include "engine/standard/ycbcr.hpp"

namespace itu {

void Conversion::check() const {
  const int bits = options.coefficient_bits;
  if (bits != 0 && (bits < kMinCoefficientBits || bits > kMaxCoefficientBits)) {
    throw Error{
        "There is no integer matrix with coefficient-bits={}. Use {} to {}, or 0 for the exact "
        "matrix.",
        bits, kMinCoefficientBits, kMaxCoefficientBits};
  }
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
  return options.clip == Clip::none && (is_filtered || !only_repacks())
             ? video_data_limits(range, depth)
             : limits_of(options.clip, range, depth, out.swing(component));
}

bool Conversion::only_repacks() const {
  if (!light_path().empty() || in.layout.model() != out.layout.model()) return false;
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
