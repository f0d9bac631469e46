#include "sound/mix.hpp"

#include "engine/base/error.hpp"

namespace tool {
namespace {

constexpr int kMostChannels = 64;

struct InputChannel {
  const StreamInfo* stream = nullptr;  // This is null for silence.
  int channel = 0;
};

using TrackChannels = std::vector<InputChannel>;

InputChannel find_channel(const std::vector<StreamInfo>& sounds, int number) {
  if (number == 0) return {};
  int before = 0;
  for (const StreamInfo& stream : sounds) {
    if (number <= before + stream.channels) return {&stream, number - before - 1};
    before += stream.channels;
  }
  throw itu::Error{"--tracks asks for channel {}, but the sound has {}. gst-itu info lists them.",
                   number, count_text(before, "channel")};
}

// A stream with no samples is not decoded, and counts as silence.
const DecodedStream* source_of(const InputChannel& channel, const DecodedStreams& decoded) {
  const auto found =
      channel.stream != nullptr ? decoded.find(channel.stream->index) : decoded.end();
  return found != decoded.end() && channel.channel < found->second.format.channels()
             ? &found->second
             : nullptr;
}

// Channels keep their positions if they still make a layout of more than two, in the usual order.
AVChannelLayout layout_of(const TrackChannels& channels, const DecodedStreams& decoded) {
  AVChannelLayout layout{};
  layout.nb_channels = static_cast<int>(channels.size());
  std::uint64_t mask = 0;
  for (const InputChannel& channel : channels) {
    const DecodedStream* source = source_of(channel, decoded);
    const int position = source != nullptr ? av_channel_layout_channel_from_index(
                                                 &source->format.layout, channel.channel)
                                           : -1;
    if (position < 0 || position >= 64 || mask >> position != 0) return layout;
    mask |= std::uint64_t{1} << position;
  }
  av_channel_layout_from_mask(&layout, mask);
  return layout;
}

Mix::Track describe_track(const TrackChannels& channels, const DecodedStreams& decoded,
                          bool is_chosen, const itu::file::PcmFormat& silence) {
  Mix::Track track{0, 0, {0, 2, layout_of(channels, decoded)}, ""};
  // Six channels without positions are taken as 5.1, which is what such a track nearly always is.
  const bool is_surround =
      channels.size() == 6 && track.format.layout.order == AV_CHANNEL_ORDER_UNSPEC;
  if (is_chosen && (channels.size() <= 2 || is_surround))
    av_channel_layout_default(&track.format.layout, static_cast<int>(channels.size()));
  for (const InputChannel& channel : channels) {
    const DecodedStream* source = source_of(channel, decoded);
    if (source == nullptr) continue;
    if (track.format.rate == 0) track.language = channel.stream->language;
    if (track.language != channel.stream->language) track.language.clear();
    if (track.format.rate != 0 && track.format.rate != source->format.rate)
      throw itu::Error{
          "--tracks joins channels of {} and {} Hz. Put a / between them, to give each its own "
          "track.",
          track.format.rate, source->format.rate};
    track.format.rate = source->format.rate;
    track.format.bytes = std::max(track.format.bytes, source->format.bytes);
  }
  if (track.format.rate == 0) track.format = {silence.rate, silence.bytes, track.format.layout};
  return track;
}

void fill(SoundFile& sound, const TrackChannels& channels, const DecodedStreams& decoded,
          Console& console) {
  SampleCount length = 0;
  for (const InputChannel& channel : channels) {
    if (const DecodedStream* source = source_of(channel, decoded))
      length = std::max(length, source->sound.length());
  }
  for_each_block(length, console, "Arranging the sound", [&](SampleCount first, SampleCount count) {
    std::vector<float> block(count * channels.size());
    std::map<const DecodedStream*, std::vector<float>> read;
    for (std::size_t to = 0; to < channels.size(); ++to) {
      const DecodedStream* source = source_of(channels[to], decoded);
      if (source == nullptr) continue;
      std::vector<float>& samples = read[source];
      if (samples.empty()) samples = source->sound.read(first, count);
      for (SampleCount i = 0; i < count; ++i)
        block[i * channels.size() + to] =
            samples[i * source->sound.channels() + channels[to].channel];
    }
    sound.append(block);
  });
}

}  // namespace

TrackChoice TrackChoice::parse(const std::string& text) {
  const auto number_of = [&](const std::string& digits) {
    constexpr guint64 kLargest = 9999;
    guint64 number = 0;
    if (!g_ascii_string_to_unsigned(digits.c_str(), 10, 0, kLargest, &number, nullptr))
      throw itu::Error{
          "--tracks needs channel numbers such as 1,2 or 1-6/7,8, with 0 for silence, not '{}'.",
          text};
    return static_cast<int>(number);
  };
  TrackChoice choice;
  for (const std::string& track : itu::split(text, '/')) {
    std::vector<int>& channels = choice.tracks.emplace_back();
    for (const std::string& item : itu::split(track, ',')) {
      const std::size_t dash = item.find('-');
      const int first = number_of(item.substr(0, dash));
      const int last = dash == std::string::npos ? first : number_of(item.substr(dash + 1));
      for (int i = 0; i <= std::abs(last - first); ++i)
        channels.push_back(last < first ? first - i : first + i);
      if (choice.channel_count() > kMostChannels)
        throw itu::Error{"--tracks can name at most {} channels.", kMostChannels};
    }
  }
  return choice;
}

int TrackChoice::channel_count() const {
  std::size_t count = 0;
  for (const std::vector<int>& track : tracks) count += track.size();
  return static_cast<int>(count);
}

std::string TrackChoice::text() const {
  std::vector<std::string> lists;
  for (const std::vector<int>& track : tracks) {
    std::vector<std::string> names(track.size());
    std::ranges::transform(track, names.begin(), [](int number) {
      return number > 0 ? std::to_string(number) : "silence";
    });
    lists.push_back(itu::formatted("({})", itu::joined(names, ", ")));
  }
  return itu::joined(lists, " ");
}

std::vector<StreamInfo> TrackChoice::streams_used(const std::vector<StreamInfo>& sounds) const {
  std::vector<StreamInfo> used;
  for (const std::vector<int>& track : tracks) {
    for (const int number : track) {
      const StreamInfo* stream = find_channel(sounds, number).stream;
      if (stream != nullptr && std::ranges::count(used, stream->index, &StreamInfo::index) == 0)
        used.push_back(*stream);
    }
  }
  return used;
}

std::vector<Mix> make_mixes(const std::vector<StreamInfo>& sounds, const DecodedStreams& decoded,
                            const std::optional<TrackChoice>& choice,
                            const std::filesystem::path& folder, Console& console) {
  std::vector<TrackChannels> tracks;
  if (choice) {
    for (const std::vector<int>& numbers : choice->tracks) {
      TrackChannels& channels = tracks.emplace_back();
      for (const int number : numbers) channels.push_back(find_channel(sounds, number));
    }
  } else {
    for (const StreamInfo& stream : sounds) {
      if (!decoded.contains(stream.index)) continue;
      TrackChannels& channels = tracks.emplace_back();
      for (int i = 0; i < decoded.at(stream.index).format.channels(); ++i)
        channels.push_back({&stream, i});
    }
  }

  struct Group {
    std::vector<Mix::Track> tracks;
    TrackChannels channels;
  };
  std::vector<Group> groups;
  const itu::file::PcmFormat silence = decoded.empty()
                                           ? itu::file::PcmFormat{itu::file::kBroadcastRate, 3}
                                           : decoded.begin()->second.format;
  for (int number = 0; const TrackChannels& channels : tracks) {
    Mix::Track track = describe_track(channels, decoded, choice.has_value(), silence);
    auto group = std::ranges::find(groups, track.format.rate,
                                   [](const Group& one) { return one.tracks[0].format.rate; });
    if (group == groups.end()) group = groups.emplace(group);
    track.number = number++;
    track.first_channel = static_cast<int>(group->channels.size());
    group->tracks.push_back(track);
    group->channels.insert(group->channels.end(), channels.begin(), channels.end());
  }
  std::vector<Mix> mixes;
  for (const Group& group : groups) {
    mixes.push_back({{folder, group.tracks[0].format.rate, static_cast<int>(group.channels.size())},
                     group.tracks});
    fill(mixes.back().sound, group.channels, decoded, console);
  }
  return mixes;
}

}  // namespace tool
