#include "sound/channel_groups.hpp"

#include <algorithm>

namespace tool {
namespace {

// BS.1770 leaves out the LFE, and weights the loudspeakers from 60 to 120 degrees by 1.5 dB. The
// rear pair is there only if no side pair is.
channel kind_of(AVChannel position, bool has_sides) {
  if (position == AV_CHAN_LOW_FREQUENCY || position == AV_CHAN_LOW_FREQUENCY_2)
    return EBUR128_UNUSED;
  const bool is_side = position == AV_CHAN_SIDE_LEFT || position == AV_CHAN_SIDE_RIGHT;
  const bool is_rear = position == AV_CHAN_BACK_LEFT || position == AV_CHAN_BACK_RIGHT;
  return is_side || (is_rear && !has_sides) ? EBUR128_LEFT_SURROUND : EBUR128_CENTER;
}

}  // namespace

std::vector<AVChannel> main_positions(std::span<const TrackLayout> tracks) {
  const TrackLayout& first = tracks.front();
  AVChannelLayout layout = first.layout;
  constexpr int kFivePointOne = 6;
  if (layout.order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default(&layout, layout.nb_channels == kFivePointOne
                                           ? kFivePointOne
                                           : std::min(layout.nb_channels, 2));
  std::vector<AVChannel> positions(layout.nb_channels);
  for (int i = 0; i < layout.nb_channels; ++i)
    positions[i] = av_channel_layout_channel_from_index(&layout, i);
  if (positions.size() > 1) return positions;

  // Mono tracks belong together while their labels differ. Without labels, the first two are a
  // pair.
  for (const TrackLayout& track : tracks.subspan(1)) {
    if (track.layout.nb_channels > 1 || track.language != first.language) break;
    const AVChannel position = av_channel_layout_channel_from_index(&track.layout, 0);
    const bool is_new = std::ranges::count(positions, position) == 0;
    if (is_new || positions.size() == 1) positions.push_back(position);
    if (!is_new) break;
  }
  return positions;
}

LoudnessMeter make_loudness_meter(int channels, int rate, std::span<const AVChannel> positions,
                                  int mode) {
  LoudnessMeter meter{ebur128_init(channels, rate, mode)};
  const bool has_sides = std::ranges::count(positions, AV_CHAN_SIDE_LEFT) > 0;
  for (int i = 0; meter && i < channels; ++i)
    ebur128_set_channel(
        meter.get(), i,
        i < std::ssize(positions) ? kind_of(positions[i], has_sides) : EBUR128_UNUSED);
  return meter;
}

}  // namespace tool
