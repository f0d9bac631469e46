#include "qc/sound_checks.hpp"

#include "elements/buffers/mapped_bytes.hpp"
#include "elements/wrappers/pads.hpp"
#include "engine/base/error.hpp"

namespace tool {
namespace {

TrackLayout track_layout_of(const StreamInfo& stream) {
  TrackLayout track{{}, stream.language};
  const bool is_usable =
      av_channel_layout_from_string(&track.layout, stream.channel_layout.c_str()) == 0 &&
      track.layout.order == AV_CHANNEL_ORDER_NATIVE && track.layout.nb_channels == stream.channels;
  if (is_usable) return track;
  av_channel_layout_uninit(&track.layout);
  track.layout.nb_channels = stream.channels;
  return track;
}

}  // namespace

// The group takes the next channels, from as many streams as it needs.
void SoundChecks::add_group(GroupRole role, const std::vector<AVChannel>& positions) {
  const auto has_room = [](const Stream& one) {
    return std::ssize(one.routes) < one.info.channels;
  };
  const StreamInfo& first = std::ranges::find_if(streams_, has_room)->info;
  Group& group =
      groups_.emplace_back(GroupSetup{role, channels_grouped_ + 1, positions, first.sample_rate,
                                      role == GroupRole::main && programme_start_ > 0
                                          ? programme_start_
                                          : std::max(first.start, programme_start_)},
                           findings_);
  for (int channel = 0; channel < std::ssize(positions); ++channel, ++channels_grouped_)
    std::ranges::find_if(streams_, has_room)->routes.push_back({&group, channel});
}

void SoundChecks::link(const FileSource& source, const std::vector<StreamInfo>& sounds) {
  std::vector<TrackLayout> layouts;
  for (const StreamInfo& sound : sounds) {
    streams_.push_back({sound});
    layouts.push_back(track_layout_of(sound));
  }
  for (std::size_t i = 0; i < sounds.size(); ++i) {
    // Only streams of one sample rate can be heard together.
    std::size_t end = i;
    while (end < sounds.size() && sounds[end].sample_rate == sounds[i].sample_rate) ++end;
    const bool is_mono = sounds[i].channels == 1;
    if (streams_[i].routes.empty()) {
      const GroupRole role = i == 0    ? GroupRole::main
                             : is_mono ? GroupRole::spare
                                       : GroupRole::stereo;
      add_group(role, main_positions(std::span{layouts}.subspan(i, end - i)));
    }
    while (const auto left = sounds[i].channels - std::ssize(streams_[i].routes))
      add_group(GroupRole::spare, std::vector(left > 1 ? 2 : 1, AV_CHAN_FRONT_CENTER));
  }

  for (Stream& stream : streams_) {
    const Owned<GstPad> pad = source.pad(stream.info);
    source.pipeline().on_event(pad.get(), [&stream](GstEvent* event) {
      GstAudioInfo info;
      if (GstCaps* caps = itu::caps_of(event); caps && gst_audio_info_from_caps(&info, caps))
        stream.track.set_input(info);
    });
    source.pipeline().on_buffer(pad.get(), [&](GstPad* /*pad*/, const Owned<GstBuffer>& buffer) {
      stream.track.add(itu::MappedBytes{buffer.get(), GST_MAP_READ}.bytes(),
                       static_cast<itu::Nanoseconds>(buffer->pts));
      take_samples(stream);
    });
    source.link(stream.info, source.pipeline().add_fakesink());
  }
}

void SoundChecks::take_samples(Stream& stream) {
  while (const std::optional<itu::file::PcmChunk> chunk = stream.track.take(INT64_MAX)) {
    const std::scoped_lock lock{mutex_};
    const int channels = stream.track.format().value().channels();
    const int rate = stream.track.format().value().rate;
    const itu::Nanoseconds origin = stream.track.start().value();
    if (const itu::Nanoseconds time = itu::Timeline{rate, 0, origin}.time_of(chunk->first);
        time < programme_start_ && &stream == &streams_.front() && chunk->count > 0)
      lineup_peaks_.add(itu::qc::in_seconds(time), std::ranges::max(chunk->samples));
    for (int c = 0; c < std::ssize(stream.routes); ++c) {
      Group& group = *stream.routes[c].group;
      if (rate != group.setup.rate)
        throw itu::Error{"Its sound has {} Hz, but the file says {}.", rate, group.setup.rate};
      std::vector<float>& waiting = group.waiting[stream.routes[c].channel];
      const auto offset = static_cast<std::int64_t>(
          (itu::Rational{origin - group.setup.start, itu::kSecond} * rate).round());
      const std::int64_t first = chunk->first + offset - group.samples_taken;
      waiting.resize(std::max(first + chunk->count, std::ssize(waiting)));
      for (std::int64_t i = std::max<std::int64_t>(-first, 0); i < chunk->count && c < channels;
           ++i)
        waiting[first + i] = static_cast<float>(chunk->samples[i * channels + c]);
    }
    for (const Route& route : stream.routes) feed(*route.group, false);
  }
}

// A channel that has ended, or that lags by minutes, counts as silent.
void SoundChecks::feed(Group& group, bool is_ending) {
  constexpr std::size_t kLongestLag = 120;  // in seconds
  const std::size_t block = std::max(group.setup.rate / 100, 1);
  const auto [shortest, longest] =
      std::ranges::minmax_element(group.waiting, {}, &std::vector<float>::size);
  const bool pads = is_ending || longest->size() > kLongestLag * group.setup.rate;
  const std::size_t ready =
      is_ending ? longest->size() : (pads ? longest : shortest)->size() / block * block;
  if (ready == 0) return;
  for (std::vector<float>& channel : group.waiting) channel.resize(std::max(channel.size(), ready));
  const std::size_t channels = group.waiting.size();
  std::vector<float> samples;
  for (std::size_t first = 0; first < ready; first += block) {
    const std::size_t count = std::min(block, ready - first);
    samples.resize(count * channels);
    for (std::size_t c = 0; c < channels; ++c) {
      for (std::size_t i = 0; i < count; ++i)
        samples[i * channels + c] = group.waiting[c][first + i];
    }
    group.checks.add(samples);
  }
  for (std::vector<float>& channel : group.waiting)
    channel.erase(channel.begin(), channel.begin() + static_cast<std::ptrdiff_t>(ready));
  group.samples_taken += static_cast<std::int64_t>(ready);
}

std::vector<itu::qc::Finding> SoundChecks::finish() {
  for (Stream& stream : streams_) {
    stream.track.finish();
    take_samples(stream);
  }
  for (Group& group : groups_) {
    feed(group, true);
    group.checks.finish();
  }
  std::vector<itu::qc::Finding> found = findings_.take();
  std::erase_if(found, [](const itu::qc::Finding& one) { return one.is_ongoing; });
  return found;
}

std::optional<LoudnessReading> SoundChecks::main_reading() const {
  return groups_.empty() ? std::nullopt : std::optional{groups_.front().checks.reading()};
}

std::optional<itu::Nanoseconds> SoundChecks::main_end() const {
  if (streams_.empty()) return std::nullopt;
  return std::max<itu::Nanoseconds>(streams_.front().track.end(), 0);
}

double SoundChecks::tone_level(double from, double to) const {
  std::vector<double> peaks;
  for (const Trace::Point& point : lineup_peaks_.points()) {
    if (point.seconds >= from && point.seconds < to) peaks.push_back(point.high);
  }
  if (peaks.empty()) return -HUGE_VAL;
  std::ranges::sort(peaks);
  return 20 * std::log10(peaks[peaks.size() / 2]);
}

}  // namespace tool
