#include "file/resampler.hpp"

#include <algorithm>

#include "engine/base/error.hpp"

namespace itu::file {

Resampler::Resampler(Format from, Format to) : from_{from}, to_{to} {
  if (from.layout.nb_channels == to.layout.nb_channels) from.layout = to.layout;
  // The library mixes only between layouts that have positions.
  for (AVChannelLayout* layout : {&from.layout, &to.layout}) {
    if (layout->order == AV_CHANNEL_ORDER_UNSPEC)
      av_channel_layout_default(layout, layout->nb_channels);
  }
  SwrContext* context = nullptr;
  swr_alloc_set_opts2(&context, &to.layout, AV_SAMPLE_FMT_DBL, to.rate, &from.layout,
                      AV_SAMPLE_FMT_DBL, from.rate, 0, nullptr);
  context_ = allocated(context);
  // This scales a downmix so that it cannot clip.
  av_opt_set_double(context, "rematrix_maxval", 1, 0);
  // The default of 32 taps would start to roll off at about 18 kHz.
  av_opt_set_int(context, "filter_size", 128, 0);
  if (swr_init(context) < 0) {
    throw Error{
        "Sound of {} channels at {} Hz cannot be converted to {} at {} Hz. Convert it first.",
        from.layout.nb_channels, from.rate, to.layout.nb_channels, to.rate};
  }
}

std::vector<double> Resampler::convert(std::span<const double> samples) {
  const std::size_t channels = to_.layout.nb_channels;
  const auto count = static_cast<int>(samples.size() / from_.layout.nb_channels);
  const int capacity = std::max(swr_get_out_samples(context_.get(), count), 1);
  std::vector<double> result(capacity * channels);
  const auto* in = reinterpret_cast<const std::uint8_t*>(samples.data());
  auto* out = reinterpret_cast<std::uint8_t*>(result.data());
  const int got = swr_convert(context_.get(), &out, capacity, count > 0 ? &in : nullptr, count);
  result.resize(std::max(got, 0) * channels);
  return result;
}

}  // namespace itu::file
