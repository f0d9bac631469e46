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
    const auto [gain, offset] = sample_scale(encoding, c);
    scales_.at(c) = {static_cast<double>(gain), static_cast<double>(offset),
                     static_cast<double>(encoding.quantization(c).scale)};
  }
}

}  // namespace itu
