#include "scope/channels.hpp"

#include "standard/ycbcr.hpp"

namespace itu {

Channels::Channels(const Encoding& encoding, Size size, bool is_interlaced)
    : picture_{encoding, size},
      is_interlaced_{is_interlaced},
      matrix_{encoding.layout.model() == ColourModel::rgb
                  ? usual_matrix(encoding.colorimetry.primaries, size)
                  : encoding.colorimetry.matrix} {
  const Matrix3<double> to_ycbcr = encoding_matrix(matrix_).as<double>() * picture_.to_rgb();
  for (int i = 0; i < 3; ++i) {
    weights_.at(i) = to_ycbcr[i];
    weights_.at(3 + i) = picture_.to_rgb()[i];
    pixels_.at(i).resize(size.width);
  }
}

void Channels::start(const SourcePlanes& picture) {
  picture_.start(picture);
  pixels_row_ = -1;
}

std::optional<int> Channels::component_of(Channel channel) const {
  const bool is_rgb = picture_.encoding().layout.model() == ColourModel::rgb;
  const int component = static_cast<int>(channel) - (is_rgb ? 3 : 0);
  return component >= 0 && component < picture_.components() ? std::optional{component}
                                                             : std::nullopt;
}

int Channels::width_of(Channel channel) const {
  return picture_.encoding()
      .layout.size_of(component_of(channel).value_or(0), picture_.size())
      .width;
}

// The nearest row, of the same field.
std::span<const Sample> Channels::row(int component, int y) const {
  const PixelLayout& layout = picture_.encoding().layout;
  const int factor = layout.subsampling(component).vertical;
  const int own = is_interlaced_ ? y / (2 * factor) * 2 + y % 2 : y / factor;
  return picture_.row(component,
                      std::min(own, layout.size_of(component, picture_.size()).height - 1));
}

void Channels::fill_pixels(int y) {
  if (pixels_row_ == y) return;
  pixels_row_ = y;
  for (int c = 0; c < picture_.components(); ++c) {
    const std::span<const Sample> samples = row(c, y);
    const auto gain = static_cast<float>(picture_.scale(c).gain);
    const auto offset = static_cast<float>(picture_.scale(c).offset);
    const auto [factor, siting] = picture_.encoding().grid(c).horizontal;
    std::vector<float>& pixels = pixels_.at(c);
    const auto last = std::ssize(samples) - 1;
    for (int phase = 0; phase < factor; ++phase) {
      // How far this pixel lies from its own chroma sample, toward the next or the one before.
      const float away =
          (static_cast<float>(phase) - (siting == Siting::centred ? (factor - 1) / 2.0F : 0)) /
          static_cast<float>(factor);
      const int side = away < 0 ? -1 : 1;
      for (std::ptrdiff_t i = 0; i * factor + phase < std::ssize(pixels); ++i) {
        const Sample other =
            factor == 1 ? samples[i] : samples[std::clamp<std::ptrdiff_t>(i + side, 0, last)];
        pixels[i * factor + phase] =
            gain * (samples[i] + std::abs(away) * static_cast<float>(other - samples[i])) + offset;
      }
    }
  }
}

void Channels::deflect(Channel channel, int y, Deflection deflection, std::vector<float>& places) {
  places.resize(width_of(channel));
  float* __restrict out = places.data();
  if (const std::optional<int> component = component_of(channel)) {
    const SignalScale& scale = picture_.scale(*component);
    const auto gain = static_cast<float>(deflection.gain * scale.gain);
    const auto offset = static_cast<float>(deflection(scale.offset));
    for (const Sample sample : row(*component, y))
      *out++ = gain * static_cast<float>(sample) + offset;
    return;
  }
  fill_pixels(y);
  const auto weight = [&](int c) {
    return static_cast<float>(deflection.gain * weights_.at(static_cast<std::size_t>(channel))[c]);
  };
  const std::array weights{weight(0), weight(1), weight(2), static_cast<float>(deflection.offset)};
  for (std::size_t x = 0; x < places.size(); ++x)
    out[x] = weights[0] * pixels_[0][x] + weights[1] * pixels_[1][x] + weights[2] * pixels_[2][x] +
             weights[3];
}

}  // namespace itu
