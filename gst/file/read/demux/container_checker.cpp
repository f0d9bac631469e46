#include "file/read/demux/container_checker.hpp"

#include <algorithm>
#include <array>

namespace itu::file {
namespace {

constexpr int kTransportPacketBytes = 188;
constexpr std::uint8_t kSyncByte = 0x47;

// Returns the size of a transport stream's packets, or zero for any other container.
std::int64_t transport_packet_bytes(const AVFormatContext& format) {
  std::int64_t bytes = 0;
  av_opt_get_int(const_cast<AVFormatContext*>(&format), "ts_packetsize", AV_OPT_SEARCH_CHILDREN,
                 &bytes);
  return bytes;
}

}  // namespace

void ContainerChecker::start(AVFormatContext& format) {
  has_started_ = true;
  if (family_ != Family::avi) return;
  for (AVStream* stream : std::span{format.streams, format.nb_streams}) {
    if (stream->codecpar->codec_type != AVMEDIA_TYPE_VIDEO) continue;
    std::vector<std::int64_t>& offsets = streams_[stream->index].indexed_offsets;
    for (int entry = 0; entry < avformat_index_get_entries_count(stream); ++entry)
      offsets.push_back(avformat_index_get_entry(stream, entry)->pos);
    if (!std::ranges::is_sorted(offsets)) offsets.clear();
  }
}

void ContainerChecker::add(Damage damage) {
  // One call to FFmpeg can log the same error for every byte of a damaged stretch.
  constexpr std::size_t kMaxWaiting = 64;
  if (damage_.size() < kMaxWaiting) damage_.push_back(std::move(damage));
}

void ContainerChecker::check(const LogLine& line) {
  // FFmpeg logs these as errors, but undamaged files cause them.
  constexpr auto kHarmless = std::to_array<std::string_view>({
      "Referenced QT chapter track not found",
      "stream %d, timescale not set",
      "Invalid timescale",
      "Duplicated SDTP atom",
      "Could not find codec parameters",
  });
  // FFmpeg logs these as warnings, but they mean that data has been lost.
  constexpr auto kHarmful = std::to_array<std::string_view>({
      "PES packet size mismatch",
      "edit unit sync lost",
      "freeing incomplete packet",
  });
  if (line.pattern.starts_with("Continuity check failed")) return check_continuity_error();
  // The packet also has a flag for this, but a parser may drop the flag.
  if (line.pattern.starts_with("Packet corrupt") && family_ != Family::transport_stream) {
    return add(
        file_.io()->eof_reached != 0
            ? Damage{DamageCause::cut_short, "The file ends inside a packet: it was cut short."}
            : Damage{DamageCause::corrupt_data, "A packet is incomplete, or marked as corrupt."});
  }
  // In a pipe, FFmpeg cannot know the size of an MXF file in advance. That is not damage.
  if (line.pattern.starts_with("unable to compute the size") && !file_.is_seekable()) return;
  if (line.is_error() ? line.starts_with_any(kHarmless) : !line.starts_with_any(kHarmful)) return;
  add({DamageCause::corrupt_data,
       formatted("{} is damaged ({}).",
                 has_started_ ? "The container" : "The file's header or index", line.text)});
}

// FFmpeg marks a packet as corrupt at every break in the continuity counter, even where two
// complete recordings were joined. At such a join, the transport packet that it has just read
// starts a PES packet. If whole frames are lost there, the timestamps still show it.
void ContainerChecker::check_continuity_error() {
  const AVIOContext& io = *file_.io();
  const std::span<const std::uint8_t> read{io.buffer, io.buf_ptr};
  if (read.size() < kTransportPacketBytes) return spliced_pids_.clear();
  const std::span packet = read.last(kTransportPacketBytes);
  const int pid = (packet[1] & 0x1f) << 8 | packet[2];
  const bool starts_pes = packet[0] == kSyncByte && (packet[1] & 0x40) != 0;
  // The previous sync byte is 188, 192 or 204 bytes back, unless FFmpeg has skipped some bytes.
  const auto has_sync = [&](std::size_t step) {
    return read.size() < kTransportPacketBytes + step ||
           read[read.size() - kTransportPacketBytes - step] == kSyncByte;
  };
  if (!has_sync(188) && !has_sync(192) && !has_sync(204))
    add({DamageCause::corrupt_data, "A stretch of the file is not transport packets."});
  if (starts_pes) {
    spliced_pids_.insert(pid);
  } else {
    spliced_pids_.erase(pid);
  }
}

void ContainerChecker::check(const AVPacket& packet, const AVStream& stream) {
  const bool is_video = stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO;
  if (family_ == Family::transport_stream && (packet.flags & AV_PKT_FLAG_CORRUPT) != 0 &&
      !spliced_pids_.contains(stream.id)) {
    add({DamageCause::corrupt_data, "Transport packets are lost, or marked as corrupt.",
         std::nullopt, 0, stream.index});
  }
  StreamProgress& progress = streams_[stream.index];
  ++progress.packets;
  check_avi_index(packet, progress);
  if (packet.pos >= 0 && (is_video || family_ == Family::transport_stream)) {
    last_offset_ = packet.pos;
    last_size_ = packet.size;
  }
  const std::int64_t timestamp = packet.dts != AV_NOPTS_VALUE ? packet.dts : packet.pts;
  const std::optional<Nanoseconds> time = to_nanoseconds(timestamp, stream.time_base);
  if (!time) return;
  progress.longest_step =
      std::max(progress.longest_step, timestamp - progress.last_timestamp.value_or(timestamp));
  progress.last_timestamp = timestamp;
  earliest_ = std::min(earliest_.value_or(*time), *time);
  reached_ =
      std::max(reached_, *time + to_nanoseconds(packet.duration, stream.time_base).value_or(0));
}

// FFmpeg skips an AVI chunk whose header is damaged, and numbers the next frame as if none were
// lost. Only the index shows the loss.
void ContainerChecker::check_avi_index(const AVPacket& packet, StreamProgress& progress) {
  const std::vector<std::int64_t>& offsets = progress.indexed_offsets;
  if (offsets.empty() || packet.pos < 0) return;
  const std::ptrdiff_t entry = std::ranges::upper_bound(offsets, packet.pos) - offsets.begin() - 1;
  const std::ptrdiff_t due = progress.last_entry.value_or(has_seeked_ ? entry : -1) + 1;
  progress.last_entry = entry;
  if (entry > due) {
    progress.skipped_entries += entry - due;
    add({DamageCause::missing_frames,
         formatted("Frames that the index lists are missing: {}.", entry - due), std::nullopt, 0,
         packet.stream_index});
  }
}

void ContainerChecker::on_seek() {
  has_seeked_ = true;
  for (auto& [index, progress] : streams_) {
    progress.last_entry.reset();
    progress.last_timestamp.reset();
  }
}

bool ContainerChecker::ends_inside_packet(const AVFormatContext& format) const {
  if (last_offset_ < 0) return false;
  if (family_ == Family::raw_frames) return last_offset_ + last_size_ != file_.size();
  const std::int64_t bytes = transport_packet_bytes(format);
  if (bytes <= 0) return false;
  // FFmpeg counts the 16 parity bytes of a 204-byte packet as the start of the next packet.
  const std::int64_t parity = bytes == 204 ? 16 : 0;
  return (file_.size() - last_offset_ - parity) % bytes != 0;
}

std::int64_t ContainerChecker::missing_frame_count(const AVStream& stream) const {
  if (stream.codecpar->codec_type != AVMEDIA_TYPE_VIDEO || has_seeked_) return 0;
  const auto found = streams_.find(stream.index);
  const StreamProgress& progress = found != streams_.end() ? found->second : StreamProgress{};
  // A writer that could not seek back to the header leaves a huge frame count there.
  constexpr std::int64_t kUnknownCount = 1 << 30;
  if (family_ == Family::mxf && stream.duration > 0 && stream.duration < kUnknownCount)
    return stream.duration - progress.packets;
  // AVI's count includes the empty chunks that hold a frame for longer, even after the last frame.
  if (family_ == Family::avi && stream.nb_frames < kUnknownCount)
    return stream.nb_frames - progress.last_timestamp.value_or(-1) - progress.longest_step -
           progress.skipped_entries;
  return 0;
}

void ContainerChecker::finish(const AVFormatContext& format, const HeaderExtras& extras,
                              std::optional<Nanoseconds> length) {
  if (extras.has_broken_fragment)
    add({DamageCause::corrupt_data, "A fragment's header is damaged, and hides all that follows."});
  // Plain QuickTime and Matroska are not judged by their length, because their last frame may be
  // held for any time. QuickTime's index and Matroska's element sizes show a cut anyway.
  const bool can_only_tell_by_length =
      extras.is_fragmented || family_ == Family::other || family_ == Family::ogg;
  const Nanoseconds read = reached_ - std::min<Nanoseconds>(earliest_.value_or(0), 0);
  const auto cut_short = [&](const std::string& why) {
    add({DamageCause::cut_short, formatted("{}: it was cut short.", why)});
  };
  if (extras.is_cut_short) return cut_short("The file is smaller than it says");
  if (ends_inside_packet(format)) return cut_short("The file ends inside a packet");
  if (can_only_tell_by_length && earliest_ && length > read + kSecond)
    return cut_short(
        formatted("The file ends before its stated length of {}", seconds_text(length.value())));
  for (const AVStream* stream : std::span{format.streams, format.nb_streams}) {
    if (const std::int64_t missing = missing_frame_count(*stream); missing > 0) {
      add({DamageCause::missing_frames,
           formatted(
               "The file has fewer frames than it says, by {}: it is damaged, or was cut short.",
               missing),
           std::nullopt, 0, stream->index});
    }
  }
}

}  // namespace itu::file
