#include "file/read/element_messages.hpp"

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

std::uint64_t as_time(std::optional<Nanoseconds> time) {
  return as_count(std::max<Nanoseconds>(time.value_or(0), 0));
}

std::string codec_name(const AVCodecParameters& codec) {
  std::array<char, AV_FOURCC_MAX_STRING_SIZE> tag{};
  if (codec.codec_id != AV_CODEC_ID_NONE) return avcodec_get_name(codec.codec_id);
  return codec.codec_tag != 0 ? av_fourcc_make_string(tag.data(), codec.codec_tag) : "unknown";
}

std::string layout_name(const AVChannelLayout& layout) {
  std::array<char, 256> name{};
  if (layout.order != AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_describe(&layout, name.data(), name.size());
  return name.data();
}

}  // namespace

std::string pad_name(const FileInfo& info, const Stream& stream) {
  if (!stream.has_pad()) return "";
  const std::span earlier = std::span{info.streams}.first(stream.index);
  return formatted("{}_{}", stream.kind == StreamKind::video ? "video" : "audio",
                   std::ranges::count(earlier, stream.kind, &Stream::kind));
}

Record file_record(const FileInfo& info) {
  return {{"format", info.format},
          {"duration", as_time(info.length)},
          {"streams", static_cast<int>(info.streams.size())}};
}

Record stream_record(const FileInfo& info, const Stream& stream) {
  constexpr std::array kKinds{"video",     "sound",         "captions", "timecode",
                              "subtitles", "cover-picture", "data"};
  const AVCodecParameters& codec = *stream.codec;
  return {{"stream", stream.index},
          {"kind", std::string{kKinds.at(static_cast<std::size_t>(stream.kind))}},
          {"pad", pad_name(info, stream)},
          {"codec", codec_name(codec)},
          {"decodable", avcodec_find_decoder(codec.codec_id) != nullptr},
          {"program", stream.program},
          {"language", stream.language},
          {"start", as_time(stream.start)},
          {"width", codec.width},
          {"height", codec.height},
          {"channels", codec.ch_layout.nb_channels},
          {"sample-rate", codec.sample_rate},
          {"channel-layout", layout_name(codec.ch_layout)}};
}

Record damage_record(const Damage& damage) {
  constexpr std::array kCauses{"decode-error", "concealed", "missing-frames", "corrupt-data",
                               "cut-short"};
  return {{"time", as_time(damage.time)},
          {"duration", as_time(damage.duration)},
          {"stream", damage.stream.value_or(-1)},
          {"cause", std::string{kCauses.at(static_cast<std::size_t>(damage.cause))}},
          {"description", damage.description}};
}

}  // namespace itu::file
