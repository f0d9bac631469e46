// Reads a channel directly if the picture has it, and otherwise computes it from the components.
#include "engine/scope/channel_reader.hpp"

#include "engine/standard/ycbcr.hpp"

namespace itu {
namespace {

// Upsamples chroma linearly. `in` must have one more readable sample on either side. `site` is the
// distance of each sample from the first pixel that it covers.
template <int Factor>
void interpolate(std::span<const float> in, float site, float* __restrict out) {
  const float* own = in.data();
  for (std::ptrdiff_t i = 0; i < std::ssize(in); ++i) {
    for (int phase = 0; phase < Factor; ++phase) {
      const float away = (static_cast<float>(phase) - site) / Factor;
      out[Factor * i + phase] = own[i] + std::max(away, 0.0F) * (own[i + 1] - own[i]) +
                                std::max(-away, 0.0F) * (own[i - 1] - own[i]);
    }
  }
}

}  // namespace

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
    for (std::size_t i = 0; i < samples.size(); ++i)
      own[i + margin] = gain * static_cast<float>(samples[i]) + offset;
    if (factor == 1) continue;
    own.front() = own[1];
    own.back() = own[samples.size()];
    pixels.resize(samples.size() * factor);
    const float site = siting == Siting::centred ? static_cast<float>(factor - 1) / 2 : 0;
    (factor == 2 ? interpolate<2> : interpolate<4>)(std::span{own}.subspan(1, samples.size()), site,
                                                    pixels.data());
  }
}

void ChannelReader::read_positions(Channel channel, int y, Deflection deflection,
                                   std::vector<float>& positions) {
  positions.resize(width_of(channel));
  float* __restrict out = positions.data();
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
  for (std::size_t x = 0; x < positions.size(); ++x)
    out[x] = weights[0] * pixels_[0][x] + weights[1] * pixels_[1][x] + weights[2] * pixels_[2][x] +
             weights[3];
}

}  // namespace itu
