#include "file/read/demux/file_info.hpp"

extern "C" {
#include <libavutil/intreadwrite.h>
}

#include <algorithm>

namespace itu::file {
namespace {

StreamKind kind_of(const AVStream& stream) {
  const AVCodecParameters& codec = *stream.codecpar;
  if (codec.codec_id == AV_CODEC_ID_EIA_608 || codec.codec_tag == MKTAG('c', '7', '0', '8') ||
      metadata_value(stream.metadata, "data_type") == "vbi_vanc_smpte_436M") {
    return StreamKind::captions;
  }
  if (codec.codec_tag == MKTAG('t', 'm', 'c', 'd')) return StreamKind::timecode;
  switch (codec.codec_type) {
    case AVMEDIA_TYPE_VIDEO:
      return (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0 ? StreamKind::cover_picture
                                                                     : StreamKind::video;
    case AVMEDIA_TYPE_AUDIO:
      return StreamKind::sound;
    case AVMEDIA_TYPE_SUBTITLE:
      return StreamKind::subtitles;
    default:
      return StreamKind::data;
  }
}

TimestampKind timestamp_kind_of(Family family) {
  switch (family) {
    case Family::transport_stream:
    case Family::program_stream:
    case Family::mxf:
      return TimestampKind::broadcast;
    case Family::avi:
      return TimestampKind::decoding;
    case Family::bare_bitstream:
      return TimestampKind::none;
    default:
      return TimestampKind::presentation;
  }
}

// QuickTime's timecode is a track of its own. Elsewhere it is a tag of the video or of the file.
std::optional<StartTimecode> timecode_of(const AVStream& video, const AVFormatContext& context,
                                         const HeaderExtras& extras) {
  std::string label = metadata_value(video.metadata, "timecode");
  for (const AVStream* track : std::span{context.streams, context.nb_streams}) {
    const std::string own = metadata_value(track->metadata, "timecode");
    const std::optional<Timecode> start = Timecode::parse(own);
    if (kind_of(*track) != StreamKind::timecode || !start || (!label.empty() && own != label))
      continue;
    const auto edits = extras.tracks.find(track->id);
    return StartTimecode{*start, to_rational(track->avg_frame_rate),
                         edits != extras.tracks.end() ? edits->second.trimmed() : 0};
  }
  if (label.empty()) label = metadata_value(context.metadata, "timecode");
  const std::optional<Timecode> start = Timecode::parse(label);
  return start ? std::optional{StartTimecode{*start, {}, 0}} : std::nullopt;
}

// Returns Matroska's crop, which FFmpeg exposes from version 7.1.
std::optional<Aperture> matroska_aperture([[maybe_unused]] const AVStream& stream) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 19, 100)
  if (const std::span crop = side_data(stream, AV_PKT_DATA_FRAME_CROPPING); crop.size() >= 16) {
    const auto edge = [&](int at) { return static_cast<int>(AV_RL32(&crop[4 * at]) & 0xffff); };
    const Size stored{stream.codecpar->width, stream.codecpar->height};
    return Aperture{
        stored,
        {edge(2), edge(0), {stored.width - edge(2) - edge(3), stored.height - edge(0) - edge(1)}}};
  }
#endif
  return std::nullopt;
}

// QuickTime's index has the time of every frame, which is better evidence than the first packets.
std::vector<Nanoseconds> indexed_times(AVStream& stream) {
  constexpr int kMaxTimes = 20'000;
  std::vector<Nanoseconds> times;
  for (int i = 0; i < std::min(avformat_index_get_entries_count(&stream), kMaxTimes); ++i) {
    const AVIndexEntry& entry = *avformat_index_get_entry(&stream, i);
    const std::optional<Nanoseconds> time = to_nanoseconds(entry.timestamp, stream.time_base);
    if (time && (entry.flags & AVINDEX_DISCARD_FRAME) == 0) times.push_back(*time);
  }
  return times;
}

void describe_video(Stream& video, AVStream& stream, AVFormatContext& context, Family family,
                    const HeaderExtras& extras) {
  video.timecode = timecode_of(stream, context, extras);
  if (family != Family::bare_bitstream) {
    video.suggested_rates = {to_rational(av_guess_frame_rate(&context, &stream, nullptr)),
                             to_rational(stream.avg_frame_rate), to_rational(stream.r_frame_rate)};
  }
  // MXF states its edit rate, which FFmpeg's guess can miss: it takes 119.88 for 120.
  if (family == Family::mxf)
    video.suggested_rates.insert(video.suggested_rates.begin(),
                                 to_rational(av_inv_q(stream.time_base)));
  video.has_separate_alpha = metadata_value(stream.metadata, "alpha_mode") == "1";
  if (family == Family::matroska) video.aperture = matroska_aperture(stream);
  if (family == Family::quicktime) video.first_frame_times = indexed_times(stream);
  if (const auto track = extras.tracks.find(stream.id); track != extras.tracks.end())
    video.aperture = track->second.clean_aperture;
}

// Returns nothing if the container states no length. A value of all ones also means unknown.
std::optional<Nanoseconds> stated_length(const AVStream& stream) {
  constexpr std::int64_t kUnknown = 0xffffffff;
  if (stream.duration <= 0 || stream.duration == kUnknown) return std::nullopt;
  return to_nanoseconds(stream.duration, stream.time_base);
}

// FFmpeg takes the longest stream's length, which in a fragmented movie may be the "unknown" value.
std::optional<Nanoseconds> length_of(AVFormatContext& context, Family family,
                                     const HeaderExtras& extras) {
  // The bit rate gives the length only where every frame has the same size.
  if (context.duration_estimation_method == AVFMT_DURATION_FROM_BITRATE &&
      family != Family::raw_frames)
    return std::nullopt;
  if (!extras.is_fragmented) return to_nanoseconds(context.duration, {1, AV_TIME_BASE});
  std::optional<Nanoseconds> longest = extras.fragmented_length;
  for (const AVStream* stream : std::span{context.streams, context.nb_streams})
    longest = std::max(longest, stated_length(*stream));
  return longest;
}

}  // namespace

FileInfo read_file_info(AVFormatContext& context, const FileFormat& format,
                        const HeaderExtras& extras, std::span<const PictureTags> tags) {
  const Family family = format.family;
  FileInfo info{format.name(), {}, length_of(context, family, extras)};
  info.may_be_spliced = family == Family::transport_stream || family == Family::program_stream;
  info.has_rough_times = family == Family::ogg;
  auto descriptor = extras.pictures.begin();
  for (AVStream* stream : std::span{context.streams, context.nb_streams}) {
    Stream& described = info.streams.emplace_back();
    described.index = stream->index;
    described.kind = kind_of(*stream);
    described.codec = copy_of(*stream->codecpar);
    described.language = metadata_value(stream->metadata, "language");
    // Text from a file must not reach a terminal as control codes, nor a report as broken UTF-8.
    std::erase_if(described.language, [](char c) { return c < ' ' || c > '~'; });
    if (described.language == "und") described.language.clear();
    if (const AVProgram* program = av_find_program_from_stream(&context, nullptr, stream->index))
      described.program = program->id;
    described.timestamps =
        extras.lacks_fragment ? TimestampKind::broadcast : timestamp_kind_of(family);
    if (const auto track = extras.tracks.find(stream->id); track != extras.tracks.end())
      described.edits = track->second.edits;
    described.tick = to_nanoseconds(1, stream->time_base).value_or(1);
    if (family != Family::bare_bitstream)
      described.start = to_nanoseconds(stream->start_time, stream->time_base);
    const std::optional<Nanoseconds> length = stated_length(*stream);
    if (family == Family::quicktime && !extras.is_fragmented && described.start && length)
      described.stated_end = *described.start + *length;
    if (described.kind != StreamKind::video) continue;
    described.has_file_end = family == Family::matroska;
    if (described.has_file_end) described.stated_end = info.length;

    if (stream->index < std::ssize(tags)) described.tags = tags[stream->index];
    describe_video(described, *stream, context, family, extras);
    if (descriptor != extras.pictures.end()) {
      described.aperture = descriptor->display_rectangle;
      described.display_aspect = descriptor++->display_aspect;
    }
  }
  // Matroska counts its length from zero, wherever its first frame is.
  if (family == Family::matroska && info.length)
    *info.length -= to_nanoseconds(context.start_time, {1, AV_TIME_BASE}).value_or(0);
  if (info.length <= 0) info.length.reset();
  return info;
}

}  // namespace itu::file
