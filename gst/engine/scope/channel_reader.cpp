// Reads a channel directly if the picture has it, and otherwise computes it from the components.
#include "engine/scope/channel_reader.hpp"

#include "engine/standard/ycbcr.hpp"

namespace itu {

ChannelReader::ChannelReader(const Encoding& encoding, Size size, bool is_interlaced)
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

void ChannelReader::start(const SourcePlanes& picture) {
  picture_.start(picture);
  pixels_row_ = -1;
}

std::optional<int> ChannelReader::component_of(Channel channel) const {
  const bool is_rgb = picture_.encoding().layout.model() == ColourModel::rgb;
  const int component = static_cast<int>(channel) - (is_rgb ? 3 : 0);
  return component >= 0 && component < picture_.components() ? std::optional{component}
                                                             : std::nullopt;
}

int ChannelReader::width_of(Channel channel) const {
  return picture_.encoding()
      .layout.size_of(component_of(channel).value_or(0), picture_.size())
      .width;
}

// Returns the component's row that is nearest to picture row `y`, within the same field.
std::span<const Sample> ChannelReader::row(int component, int y) const {
  const PixelLayout& layout = picture_.encoding().layout;
  const int factor = layout.subsampling(component).vertical;
  const int own = is_interlaced_ ? y / (2 * factor) * 2 + y % 2 : y / factor;
  return picture_.row(component,
                      std::min(own, layout.size_of(component, picture_.size()).height - 1));
}

void ChannelReader::fill_pixels(int y) {
  if (pixels_row_ == y) return;
  pixels_row_ = y;
  for (int c = 0; c < picture_.components(); ++c) {
    const std::span<const Sample> samples = row(c, y);
    const auto gain = static_cast<float>(picture_.scale(c).gain);
    const auto offset = static_cast<float>(picture_.scale(c).offset);
    const auto [factor, siting] = picture_.encoding().grid(c).horizontal;
    std::vector<float>& pixels = pixels_.at(c);
    std::vector<float>& own = factor == 1 ? pixels : subsampled_;
    const std::size_t margin = factor == 1 ? 0 : 1;
    own.resize(samples.size() + 2 * margin);
    kernels_.deflect(std::span{own}.subspan(margin, samples.size()), samples.data(), gain, offset);
    if (factor == 1) continue;
    own.front() = own[1];
    own.back() = own[samples.size()];
    pixels.resize(samples.size() * factor);
    const float site = siting == Siting::centred ? static_cast<float>(factor - 1) / 2 : 0;
    kernels_.interpolate(pixels.data(), std::span{own}.subspan(1, samples.size()), factor, site);
  }
}

Positions ChannelReader::read_positions(Channel channel, int y, Deflection deflection,
                                        std::vector<float>& scratch) {
  const std::optional<int> component = component_of(channel);
  if (!component) {
    Vector3<double> weights = weights_.at(static_cast<std::size_t>(channel));
    for (double& weight : weights) weight *= deflection.gain;
    return mix_pixels(weights, deflection.offset, y);
  }
  const std::span<const Sample> samples = row(*component, y);
  scratch.resize(samples.size());
  const SignalScale& scale = picture_.scale(*component);
  kernels_.deflect(scratch, samples.data(), static_cast<float>(deflection.gain * scale.gain),
                   static_cast<float>(deflection(scale.offset)));
  return Positions::of(scratch);
}

Positions ChannelReader::read_positions(const RgbDeflection& deflection, int y) {
  Vector3<double> weights{};
  for (int channel = 0; channel < 3; ++channel) {
    for (int c = 0; c < 3; ++c)
      weights[c] += deflection.gains[channel] * picture_.to_rgb()[channel][c];
  }
  return mix_pixels(weights, deflection.offset, y);
}

Positions ChannelReader::mix_pixels(const Vector3<double>& weights, double offset, int y) {
  fill_pixels(y);
  return {static_cast<std::size_t>(picture_.size().width),
          {pixels_[0].data(), pixels_[1].data(), pixels_[2].data()},
          {static_cast<float>(weights[0]), static_cast<float>(weights[1]),
           static_cast<float>(weights[2])},
          static_cast<float>(offset)};
}

}  // namespace itu
