#include "file/read/demuxer.hpp"

#include <algorithm>
#include <filesystem>

#include "file/read/container.hpp"
#include "file/read/edited_movie.hpp"
#include "file/read/frame_rate.hpp"
#include "file/read/stills.hpp"

namespace itu::file {

Demuxer::Demuxer(InputLocation input, const std::atomic<bool>& is_cancelled, Findings& findings)
    : input_{std::move(input.location), standard_rate(input.rate)},
      is_cancelled_{is_cancelled},
      findings_{findings},
      source_{open()},
      contents_{source_->contents()},
      jump_closer_{contents_} {
  for (Stream& stream : contents_.streams) {
    has_caption_track_ |= stream.kind == StreamKind::captions;
    if (input_.rate > 0) stream.suggested_rates = {input_.rate};
  }
  survey_start();
}

void Demuxer::require_readable(const InputLocation& input) {
  const NumberedFiles sequence = input.sequence();
  const std::string& first = sequence.empty() ? input.location : sequence.begin()->second;
  std::error_code ignored;
  if (first == kStandardInput || std::filesystem::is_other(first, ignored)) return;
  const std::atomic<bool> never{false};
  Format::of(InputFile{first, never});
}

std::unique_ptr<PacketSource> Demuxer::open() const {
  const bool has_rate = input_.rate > 0;
  NumberedFiles sequence = input_.sequence();
  const std::string first = sequence.empty() ? input_.location : sequence.begin()->second;
  auto file = std::make_unique<InputFile>(first, is_cancelled_);
  Format format = Format::of(*file);
  if (has_rate && format.family != Family::still && format.family != Family::bare) {
    throw Error{
        "A rate is only for numbered stills and bare bitstreams. This file has its own. Leave the "
        "rate out."};
  }
  if (format.family == Family::still && file->is_seekable()) {
    if (sequence.empty()) sequence = {{0, first}};
    return std::make_unique<Stills>(std::move(sequence), format, input_.rate);
  }
  // Stills that follow one another through a pipe are a bitstream like any other.
  if (format.family == Family::still) format.family = Family::bare;
  auto container = std::make_unique<Container>(std::move(file), format, findings_);
  if (!EditedMovie::is_needed_for(container->contents())) return container;
  return std::make_unique<EditedMovie>(container->contents(), [&](int track) {
    return std::make_unique<Container>(std::make_unique<InputFile>(first, is_cancelled_), format,
                                       findings_, track);
  });
}

// The first packets show where each stream starts, which with B frames is not at its first packet,
// and how evenly the frames follow.
void Demuxer::survey_start() {
  constexpr std::size_t kMostPackets = 1000;
  constexpr std::int64_t kMostBytes = 16 << 20;
  constexpr int kEnoughFrames = 60;
  // Frames this near the end of the survey may have earlier ones still to come.
  constexpr std::size_t kMostReordered = 8;
  std::int64_t bytes = 0;
  int frames = 0;
  bool has_more = true;
  while (ahead_.size() < kMostPackets && bytes < kMostBytes && frames < kEnoughFrames &&
         (has_more = read_ahead())) {
    bytes += ahead_.back().data->size;
    frames += stream_of(ahead_.back()).kind == StreamKind::video ? 1 : 0;
  }

  std::optional<Nanoseconds> earliest;
  for (Stream& stream : contents_.streams) {
    std::vector<Nanoseconds> times;
    for (const Packet& packet : ahead_) {
      const std::optional<Nanoseconds> time =
          stream.stamps == TimeStamps::decoding ? packet.decoding_time() : packet.time();
      if (time && packet.stream() == stream.index && !packet.is_hidden()) times.push_back(*time);
    }
    std::ranges::sort(times);
    // The library's start of sound is the better one: it leaves out the encoder's lead-in.
    if (!times.empty() && (stream.kind == StreamKind::video || !stream.start || has_jumped_))
      stream.start = times.front();
    if (has_more && times.size() > 2 * kMostReordered) times.resize(times.size() - kMostReordered);
    if (stream.sample_times.size() < times.size()) stream.sample_times = std::move(times);
    if (stream.has_pad() && stream.start)
      earliest = std::min(earliest.value_or(*stream.start), *stream.start);
  }
  origin_ = earliest.value_or(0);
  for (Stream& stream : contents_.streams) {
    if (stream.start) *stream.start -= origin_;
    if (stream.stated_end) *stream.stated_end -= origin_;
  }
}

bool Demuxer::read_ahead() {
  const std::size_t had = ahead_.size();
  while (ahead_.size() == had && !is_cancelled_) {
    std::optional<Packet> packet = source_->read();
    const bool is_known = packet && packet->stream() < std::ssize(contents_.streams);
    const std::optional<Nanoseconds> reached = jump_closer_.furthest();
    if (is_known) {
      const auto jump = jump_closer_.place(*packet, stream_of(*packet).kind);
      if (jump) jumps_.emplace_back(reached.value_or(0), *jump);
      has_jumped_ |= jump.has_value();
      // A broadcast that skips minutes has lost them. Only a larger step is a new clock.
      if (contents_.may_be_spliced && jump > 0 && jump <= kLongestHold) {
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
      keep(std::move(*packet));
    } else {
      name_late_stream(*packet);
    }
  }
  return ahead_.size() > had;
}

void Demuxer::keep(Packet packet) {
  const Stream& stream = stream_of(packet);
  if (stream.kind == StreamKind::captions) {
    const auto is_caption = [&](const Packet& other) {
      return stream_of(other).kind == stream.kind;
    };
    ahead_.insert(std::ranges::find_if_not(ahead_, is_caption), std::move(packet));
  } else if (stream.has_pad()) {
    ahead_.push_back(std::move(packet));
  }
}

void Demuxer::name_late_stream(const Packet& packet) {
  if (!late_streams_.insert(packet.stream()).second) return;
  findings_.report_warning(
      formatted("A further stream ({}) starts in the middle of the file, and is left out. Cut the "
                "file there to read it.",
                packet.new_codec ? avcodec_get_name(packet.new_codec->codec_id) : "data"));
}

void Demuxer::report_damage() {
  for (Damage& damage : std::exchange(damage_, {})) {
    damage.time = std::max<Nanoseconds>(damage.time.value_or(origin_) - origin_, 0);
    findings_.report_damage(damage);
    is_damaged_ = true;
  }
  for (const auto& [time, size] : std::exchange(jumps_, {})) {
    findings_.report_warning(
        formatted("At {} the file's times jump {} by {}. What follows is joined on with no hole.",
                  seconds_text(std::max<Nanoseconds>(time - origin_, 0)),
                  size < 0 ? "back" : "ahead", seconds_text(std::abs(size))));
  }
}

std::optional<Packet> Demuxer::read() {
  // QuickTime may store a caption up to a second later than its picture.
  constexpr Nanoseconds kCaptionLead = kSecond * 11 / 10;
  const auto needs_more = [&] {
    if (ahead_.empty()) return true;
    const Packet& next = ahead_.front();
    return has_caption_track_ && stream_of(next).stamps == TimeStamps::presentation &&
           stream_of(next).kind == StreamKind::video && next.time() &&
           jump_closer_.furthest() < next.time().value() + kCaptionLead;
  };
  while (needs_more() && read_ahead()) {
  }
  report_damage();
  if (ahead_.empty()) return std::nullopt;
  Packet packet = std::move(ahead_.front());
  ahead_.pop_front();
  packet.shift(-origin_);
  return packet;
}

std::optional<Nanoseconds> Demuxer::believable_end(const Stream& stream) const {
  constexpr Nanoseconds kLongestLastHold = 60 * kSecond;
  const Nanoseconds last_packet = jump_closer_.furthest().value_or(origin_) - origin_;
  if (!stream.stated_end || is_damaged_ || has_jumped_) return std::nullopt;
  if (*stream.stated_end > last_packet + kLongestLastHold) {
    findings_.report_warning(
        formatted("The file states a length of {}, long past its last frame. That frame is not "
                  "held until then.",
                  seconds_text(*stream.stated_end)));
    return std::nullopt;
  }
  const bool is_of_another =
      stream.end_is_the_files && stream.stated_end < last_packet + kSecond / 2;
  return is_of_another ? std::nullopt : stream.stated_end;
}

// Many containers have no index, and land anywhere. So this looks at what it finds.
bool Demuxer::try_seek(Nanoseconds from, Nanoseconds time) {
  ahead_.clear();
  jump_closer_ = JumpCloser{contents_};
  if (!source_->seek(origin_ + from)) return false;
  std::set<int> awaited;
  for (const Stream& stream : contents_.streams) {
    if (stream.kind == StreamKind::video && stream.start <= time) awaited.insert(stream.index);
  }
  // Landing in the middle of a frame, the library may give the next frames the wrong times.
  int doubtful = contents_.may_be_spliced ? 3 : 0;
  while (!awaited.empty() && read_ahead()) {
    const Packet& packet = ahead_.back();
    if (!awaited.contains(packet.stream())) continue;
    if (packet.decoding_time() > origin_ + time) return false;
    // A packet may have only its time of decoding, which is some frames before it is shown.
    const bool is_stamped =
        packet.data->pts != AV_NOPTS_VALUE && stream_of(packet).stamps != TimeStamps::decoding;
    const Nanoseconds doubt = is_stamped ? 0 : kSecond / 5;
    if (--doubtful < 0 && packet.is_key() && packet.time() &&
        packet.time() <= origin_ + time - doubt) {
      awaited.erase(packet.stream());
    } else {
      ahead_.pop_back();
    }
  }
  // Landing inside a packet is no damage.
  damage_.clear();
  return awaited.empty() && !has_jumped_;
}

void Demuxer::seek(Nanoseconds time) {
  // Sound needs some packets before it to decode, and may be stored well ahead of its pictures.
  const Nanoseconds first_margin = contents_.may_be_spliced ? kSecond : kSecond / 4;
  // A time past the length of a broadcast stream can only lie after a splice.
  const bool is_spliced = contents_.may_be_spliced && contents_.length < time;
  // Where the times jump, only reading from the start tells which part a time is in.
  for (Nanoseconds margin = first_margin;
       margin < time && !is_spliced && !has_jumped_ && !is_cancelled_; margin *= 4) {
    if (try_seek(time - margin, time)) return;
  }
  ahead_.clear();
  jump_closer_ = JumpCloser{contents_};
  source_ = open();
}

}  // namespace itu::file
