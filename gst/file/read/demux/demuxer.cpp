#include "file/read/demux/demuxer.hpp"

#include <algorithm>
#include <filesystem>

#include "file/read/demux/container_source.hpp"
#include "file/read/demux/edit_list_source.hpp"
#include "file/read/demux/still_source.hpp"
#include "file/read/frame_rate.hpp"

namespace itu::file {

Demuxer::Demuxer(InputLocation input, const std::atomic<bool>& is_cancelled, Reporter& reporter)
    : input_{std::move(input)}, is_cancelled_{is_cancelled}, reporter_{reporter} {
  const std::string& first = input_.first_file();
  std::error_code ignored;
  if (first != kStandardInput && !std::filesystem::is_other(first, ignored)) probe();
}

void Demuxer::probe() {
  probed_file_ = take_file();
  format_ = FileFormat::of(*probed_file_);
  // Stills that follow one another through a pipe are read as a bare bitstream.
  if (format_.family == Family::still && !probed_file_->is_seekable())
    format_.family = Family::bare_bitstream;
}

std::unique_ptr<InputFile> Demuxer::take_file() {
  if (probed_file_) return std::move(probed_file_);
  return std::make_unique<InputFile>(input_.first_file(), is_cancelled_);
}

void Demuxer::open() {
  if (!probed_file_) probe();
  if (input_.rate > 0 && format_.family != Family::still &&
      format_.family != Family::bare_bitstream) {
    throw Error{
        "A rate is only for numbered stills and bare bitstreams. This file has its own. Leave the "
        "rate out."};
  }
  source_ = open_source();
  info_ = source_->info();
  jump_remover_ = JumpRemover{info_};
  for (Stream& stream : info_.streams) {
    has_caption_track_ |= stream.kind == StreamKind::captions;
    if (input_.rate > 0) stream.suggested_rates = {standard_rate(input_.rate)};
  }
  scan_first_packets();
}

std::unique_ptr<PacketSource> Demuxer::open_source() {
  if (format_.family == Family::still)
    return std::make_unique<StillSource>(input_.sequence(), format_, standard_rate(input_.rate));
  auto container = std::make_unique<ContainerSource>(take_file(), format_, reporter_);
  if (!EditListSource::is_needed_for(container->info())) return container;
  return std::make_unique<EditListSource>(container->info(), [&](int track) {
    return std::make_unique<ContainerSource>(take_file(), format_, reporter_, track);
  });
}

// Reads the first packets to learn how evenly the frames follow, and where each stream starts. With
// B frames, a stream does not start at the time of its first packet.
void Demuxer::scan_first_packets() {
  constexpr std::size_t kMaxPackets = 1000;
  constexpr std::int64_t kMaxBytes = 16 << 20;
  constexpr int kEnoughFrames = 60;
  // The last few frames of the scan are not trusted, because earlier ones may still follow.
  constexpr std::size_t kMaxReordered = 8;
  std::int64_t bytes = 0;
  int frames = 0;
  bool has_more = true;
  while (queue_.size() < kMaxPackets && bytes < kMaxBytes && frames < kEnoughFrames &&
         (has_more = read_ahead())) {
    bytes += queue_.back().data->size;
    frames += stream_of(queue_.back()).kind == StreamKind::video ? 1 : 0;
  }

  std::optional<Nanoseconds> earliest;
  for (Stream& stream : info_.streams) {
    std::vector<Nanoseconds> times;
    for (const Packet& packet : queue_) {
      const std::optional<Nanoseconds> time = packet.frame_time(stream);
      if (time && packet.stream() == stream.index && !packet.is_hidden()) times.push_back(*time);
    }
    std::ranges::sort(times);
    // For sound, FFmpeg's start time is better, because it leaves out the encoder's priming.
    if (!times.empty() && (stream.kind == StreamKind::video || !stream.start || has_jumped_))
      stream.start = times.front();
    if (has_more && times.size() > 2 * kMaxReordered) times.resize(times.size() - kMaxReordered);
    if (stream.first_frame_times.size() < times.size()) stream.first_frame_times = std::move(times);
    if (stream.has_pad() && stream.start)
      earliest = std::min(earliest.value_or(*stream.start), *stream.start);
  }
  origin_ = earliest.value_or(0);
  for (Stream& stream : info_.streams) {
    if (stream.start) *stream.start -= origin_;
    if (stream.stated_end) *stream.stated_end -= origin_;
  }
}

bool Demuxer::read_ahead() {
  const std::size_t had = queue_.size();
  while (queue_.size() == had && !is_cancelled_) {
    std::optional<Packet> packet = source_->read();
    const bool is_known = packet && packet->stream() < std::ssize(info_.streams);
    const std::optional<Nanoseconds> reached = jump_remover_.furthest();
    if (is_known) {
      const auto jump = jump_remover_.shift(*packet, stream_of(*packet).kind);
      if (jump) jumps_.emplace_back(reached.value_or(0), *jump);
      has_jumped_ |= jump.has_value();
      // A broadcast that skips some minutes has lost them. Only a larger step is a new clock.
      if (info_.may_be_spliced && jump > 0 && jump <= kMaxHold) {
        damage_.push_back({DamageCause::missing_frames,
                           formatted("{} of the stream are missing.", seconds_text(jump.value())),
                           reached});
      }
    }
    for (Damage& damage : source_->take_damage()) {
      if (!damage.time) damage.time = damage.stream && is_known ? packet->time() : reached;
      damage_.push_back(std::move(damage));
    }
    if (!packet) break;
    if (is_known) {
      enqueue(std::move(*packet));
    } else {
      warn_of_late_stream(*packet);
    }
  }
  return queue_.size() > had;
}

void Demuxer::enqueue(Packet packet) {
  const Stream& stream = stream_of(packet);
  if (stream.kind == StreamKind::captions) {
    const auto is_caption = [&](const Packet& other) {
      return stream_of(other).kind == stream.kind;
    };
    queue_.insert(std::ranges::find_if_not(queue_, is_caption), std::move(packet));
  } else if (stream.has_pad()) {
    queue_.push_back(std::move(packet));
  }
}

void Demuxer::warn_of_late_stream(const Packet& packet) {
  if (!late_streams_.insert(packet.stream()).second) return;
  reporter_.report_warning(
      formatted("A further stream ({}) starts in the middle of the file, and is left out. Cut the "
                "file there to read it.",
                packet.new_codec ? avcodec_get_name(packet.new_codec->codec_id) : "data"));
}

void Demuxer::report_damage() {
  for (Damage& damage : std::exchange(damage_, {})) {
    damage.time = std::max<Nanoseconds>(damage.time.value_or(origin_) - origin_, 0);
    reporter_.report_damage(damage);
    is_damaged_ = true;
  }
  for (const auto& [time, size] : std::exchange(jumps_, {})) {
    reporter_.report_warning(
        formatted("At {} the file's times jump {} by {}. What follows is joined on with no hole.",
                  seconds_text(std::max<Nanoseconds>(time - origin_, 0)),
                  size < 0 ? "back" : "ahead", seconds_text(std::abs(size))));
  }
}

std::optional<Packet> Demuxer::read() {
  // QuickTime may store a caption up to a second later than its picture.
  constexpr Nanoseconds kCaptionLead = kSecond * 11 / 10;
  const auto needs_more = [&] {
    if (queue_.empty()) return true;
    const Packet& next = queue_.front();
    return has_caption_track_ && stream_of(next).timestamps == TimestampKind::presentation &&
           stream_of(next).kind == StreamKind::video && next.time() &&
           jump_remover_.furthest() < next.time().value() + kCaptionLead;
  };
  while (needs_more() && read_ahead()) {
  }
  report_damage();
  if (queue_.empty()) return std::nullopt;
  Packet packet = std::move(queue_.front());
  queue_.pop_front();
  packet.shift(-origin_);
  return packet;
}

std::optional<Nanoseconds> Demuxer::plausible_end(const Stream& stream) const {
  constexpr Nanoseconds kMaxLastHold = 60 * kSecond;
  const Nanoseconds last_packet = jump_remover_.furthest().value_or(origin_) - origin_;
  if (!stream.stated_end || is_damaged_ || has_jumped_) return std::nullopt;
  if (*stream.stated_end > last_packet + kMaxLastHold) {
    reporter_.report_warning(
        formatted("The file states a length of {}, long past its last frame. That frame is not "
                  "held until then.",
                  seconds_text(*stream.stated_end)));
    return std::nullopt;
  }
  const bool is_end_of_another_stream =
      stream.has_file_end && stream.stated_end < last_packet + kSecond / 2;
  return is_end_of_another_stream ? std::nullopt : stream.stated_end;
}

// Seeks to `from`, and returns true if every video stream then has a key frame by `time`. The check
// is needed because many containers have no index, so a seek may land anywhere.
bool Demuxer::try_seek(Nanoseconds from, Nanoseconds time) {
  queue_.clear();
  jump_remover_ = JumpRemover{info_};
  if (!source_->seek(origin_ + from)) return false;
  std::set<int> awaited;
  for (const Stream& stream : info_.streams) {
    if (stream.kind == StreamKind::video && stream.start <= time) awaited.insert(stream.index);
  }
  // After a seek into the middle of a frame, FFmpeg may give the next frames wrong times.
  int untrusted_packets = info_.may_be_spliced ? 3 : 0;
  while (!awaited.empty() && read_ahead()) {
    const Packet& packet = queue_.back();
    if (!awaited.contains(packet.stream())) continue;
    if (packet.decoding_time() > origin_ + time) return false;
    // A packet may have only its time of decoding, which is some frames before it is shown.
    const bool has_timestamp = packet.data->pts != AV_NOPTS_VALUE &&
                               stream_of(packet).timestamps != TimestampKind::decoding;
    const Nanoseconds reorder_margin = has_timestamp ? 0 : kSecond / 5;
    if (--untrusted_packets < 0 && packet.is_key() && packet.time() &&
        packet.time() <= origin_ + time - reorder_margin) {
      awaited.erase(packet.stream());
    } else {
      queue_.pop_back();
    }
  }
  // The errors from landing inside a packet are not damage.
  damage_.clear();
  return awaited.empty() && !has_jumped_;
}

void Demuxer::seek(Nanoseconds time) {
  // Sound needs some packets before it to decode, and may be stored well ahead of its pictures.
  const Nanoseconds first_margin = info_.may_be_spliced ? kSecond : kSecond / 4;
  // In a broadcast stream, a time beyond the stated length can only lie after a splice.
  const bool is_spliced = info_.may_be_spliced && info_.length < time;
  // If the times jump, only reading from the start tells which part of the file a time is in.
  for (Nanoseconds margin = first_margin;
       margin < time && !is_spliced && !has_jumped_ && !is_cancelled_; margin *= 4) {
    if (try_seek(time - margin, time)) return;
  }
  queue_.clear();
  jump_remover_ = JumpRemover{info_};
  source_ = open_source();
}

}  // namespace itu::file
