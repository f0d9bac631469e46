#include "engine/image/signal_reader.hpp"

#include "engine/standard/ycbcr.hpp"

namespace itu {

SignalReader::SignalReader(const Encoding& encoding, Size size)
    : encoding_{encoding},
      size_{size},
      reader_{{encoding.layout, size}},
      from_rgb_{encoding_matrix(encoding.colorimetry.matrix).as<double>()},
      to_rgb_{encoding_matrix(encoding.colorimetry.matrix).inverse().as<double>()} {
  for (int c = 0; c < components(); ++c) {
    const auto [scale, offset] = encoding.quantization(c);
    const Rational code = Rational::power_of_two(encoding.layout.depth(c) - 16);
    scales_.at(c) = {static_cast<double>(code / scale),
                     static_cast<double>((32768 * code - offset) / scale),
                     static_cast<double>(scale)};
  }
}

}  // namespace itu
