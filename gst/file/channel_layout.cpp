#include "file/channel_layout.hpp"

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

struct Loudspeaker {
  AVChannel ffmpeg;
  GstAudioChannelPosition gstreamer;
};

constexpr auto kLoudspeakers = std::to_array<Loudspeaker>({
    {AV_CHAN_FRONT_LEFT, GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT},
    {AV_CHAN_FRONT_RIGHT, GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT},
    {AV_CHAN_FRONT_CENTER, GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER},
    {AV_CHAN_LOW_FREQUENCY, GST_AUDIO_CHANNEL_POSITION_LFE1},
    {AV_CHAN_BACK_LEFT, GST_AUDIO_CHANNEL_POSITION_REAR_LEFT},
    {AV_CHAN_BACK_RIGHT, GST_AUDIO_CHANNEL_POSITION_REAR_RIGHT},
    {AV_CHAN_FRONT_LEFT_OF_CENTER, GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT_OF_CENTER},
    {AV_CHAN_FRONT_RIGHT_OF_CENTER, GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT_OF_CENTER},
    {AV_CHAN_BACK_CENTER, GST_AUDIO_CHANNEL_POSITION_REAR_CENTER},
    {AV_CHAN_SIDE_LEFT, GST_AUDIO_CHANNEL_POSITION_SIDE_LEFT},
    {AV_CHAN_SIDE_RIGHT, GST_AUDIO_CHANNEL_POSITION_SIDE_RIGHT},
    {AV_CHAN_TOP_CENTER, GST_AUDIO_CHANNEL_POSITION_TOP_CENTER},
    {AV_CHAN_TOP_FRONT_LEFT, GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_LEFT},
    {AV_CHAN_TOP_FRONT_CENTER, GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_CENTER},
    {AV_CHAN_TOP_FRONT_RIGHT, GST_AUDIO_CHANNEL_POSITION_TOP_FRONT_RIGHT},
    {AV_CHAN_TOP_BACK_LEFT, GST_AUDIO_CHANNEL_POSITION_TOP_REAR_LEFT},
    {AV_CHAN_TOP_BACK_CENTER, GST_AUDIO_CHANNEL_POSITION_TOP_REAR_CENTER},
    {AV_CHAN_TOP_BACK_RIGHT, GST_AUDIO_CHANNEL_POSITION_TOP_REAR_RIGHT},
    {AV_CHAN_WIDE_LEFT, GST_AUDIO_CHANNEL_POSITION_WIDE_LEFT},
    {AV_CHAN_WIDE_RIGHT, GST_AUDIO_CHANNEL_POSITION_WIDE_RIGHT},
    {AV_CHAN_LOW_FREQUENCY_2, GST_AUDIO_CHANNEL_POSITION_LFE2},
    {AV_CHAN_TOP_SIDE_LEFT, GST_AUDIO_CHANNEL_POSITION_TOP_SIDE_LEFT},
    {AV_CHAN_TOP_SIDE_RIGHT, GST_AUDIO_CHANNEL_POSITION_TOP_SIDE_RIGHT},
    {AV_CHAN_BOTTOM_FRONT_CENTER, GST_AUDIO_CHANNEL_POSITION_BOTTOM_FRONT_CENTER},
    {AV_CHAN_BOTTOM_FRONT_LEFT, GST_AUDIO_CHANNEL_POSITION_BOTTOM_FRONT_LEFT},
    {AV_CHAN_BOTTOM_FRONT_RIGHT, GST_AUDIO_CHANNEL_POSITION_BOTTOM_FRONT_RIGHT},
    // The two channels of a stereo downmix go to the front pair.
    {AV_CHAN_STEREO_LEFT, GST_AUDIO_CHANNEL_POSITION_FRONT_LEFT},
    {AV_CHAN_STEREO_RIGHT, GST_AUDIO_CHANNEL_POSITION_FRONT_RIGHT},
    {AV_CHAN_FRONT_CENTER, GST_AUDIO_CHANNEL_POSITION_MONO},
});

}  // namespace

bool is_in_usual_order(const AVChannelLayout& layout) {
  for (int channel = 1; channel < layout.nb_channels; ++channel) {
    if (av_channel_layout_channel_from_index(&layout, channel) <
        av_channel_layout_channel_from_index(&layout, channel - 1))
      return false;
  }
  return true;
}

ChannelPositions positions_of(const AVChannelLayout& layout) {
  ChannelPositions positions;
  if (!is_in_usual_order(layout)) return positions;
  for (int channel = 0; channel < layout.nb_channels; ++channel) {
    const auto* found =
        std::ranges::find(kLoudspeakers, av_channel_layout_channel_from_index(&layout, channel),
                          &Loudspeaker::ffmpeg);
    if (found == kLoudspeakers.end() || std::ranges::count(positions, found->gstreamer) > 0)
      return {};
    positions.push_back(found->gstreamer);
  }
  if (positions == ChannelPositions{GST_AUDIO_CHANNEL_POSITION_FRONT_CENTER})
    return {GST_AUDIO_CHANNEL_POSITION_MONO};
  return positions;
}

GstAudioInfo info_for(GstAudioFormat format, int rate, int channels, ChannelPositions positions) {
  if (positions.empty()) {
    // One or two channels with no positions get GStreamer's default, which is mono or stereo.
    if (channels > 2) positions.assign(channels, GST_AUDIO_CHANNEL_POSITION_NONE);
  } else {
    gst_audio_channel_positions_to_valid_order(positions.data(), channels);
  }
  GstAudioInfo info;
  gst_audio_info_set_format(&info, format, rate, channels,
                            positions.empty() ? nullptr : positions.data());
  return info;
}

AVChannelLayout layout_of(const GstAudioInfo& info) {
  AVChannelLayout layout{};
  layout.order = AV_CHANNEL_ORDER_UNSPEC;
  layout.nb_channels = info.channels;
  if (GST_AUDIO_INFO_IS_UNPOSITIONED(&info)) return layout;
  std::uint64_t mask = 0;
  for (const GstAudioChannelPosition position : std::span{info.position}.first(info.channels)) {
    const auto* found = std::ranges::find(kLoudspeakers, position, &Loudspeaker::gstreamer);
    if (found == kLoudspeakers.end()) return layout;
    mask |= std::uint64_t{1} << found->ffmpeg;
  }
  av_channel_layout_from_mask(&layout, mask);
  return layout;
}

}  // namespace itu::file
