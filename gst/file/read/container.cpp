#include "file/read/container.hpp"

#include <algorithm>
#include <array>

#include "file/read/decoder.hpp"
#include "file/read/stream_facts.hpp"

namespace itu::file {
namespace {

// PCM's packets do not say their rate, and DV changes it from one recording to the next.
std::pair<AVCodecID, int> coding_of(const AVCodecParameters& codec) {
  return {codec.codec_id, av_get_exact_bits_per_sample(codec.codec_id) > 0 ? codec.sample_rate : 0};
}

}  // namespace

Container::Container(std::unique_ptr<InputFile> file, const Format& format, Findings& findings,
                     std::optional<int> bare_track)
    : file_{std::move(file)},
      format_{format},
      findings_{findings},
      bare_track_{bare_track},
      completeness_{*file_, format.family} {
  const LogScope scope{*this};
  read_header();
  require_playable();
  read_extras();
  completeness_.start(*context_);
  follow_program_map();
  std::vector<PictureTags> tags;
  for (const AVStream* stream : streams()) {
    require_size_within_limit({stream->codecpar->width, stream->codecpar->height});
    tags.push_back(container_tags(*stream, format_.family == Family::mxf));
  }
  probe_streams();
  contents_ = describe_contents(*context_, format_, extras_, tags);
  contents_.is_seekable = file_->is_seekable();
  for (AVStream* stream : streams()) {
    codings_.push_back(coding_of(*stream->codecpar));
    if (bare_track_.value_or(stream->index) != stream->index) stream->discard = AVDISCARD_ALL;
  }
  const auto changes_speed = [](const Stream& stream) {
    return stream.has_pad() && std::ranges::any_of(stream.edits, &Edit::changes_speed);
  };
  if (std::ranges::any_of(contents_.streams, changes_speed)) {
    findings_.report_warning(
        "The movie's edit list changes its speed, and that is not followed. Export it again as a "
        "flat movie.");
  }
}

void Container::on_log(const LogLine& line) {
  if (line.pattern.starts_with("Skipped opening external track")) refers_to_other_files_ = true;
  if (line.pattern.starts_with("pcr_pid=")) follow_program_map();
  if (line.is_error() && first_error_.empty()) first_error_ = line.text;
  // Whatever troubles the decoders that probing uses will trouble ours, which know when it is. In a
  // transport or program stream, all that probing reads is read again.
  const bool is_read_again = file_->is_seekable() && (format_.family == Family::transport_stream ||
                                                      format_.family == Family::program_stream);
  if (!is_probing_ || (line.codec == nullptr && !is_read_again)) completeness_.follow(line);
}

// The library holds a PID's last frame until the next one starts or the file ends. When a programme
// moves to other PIDs, as its clock's PID shows, only an end can bring that frame out in its turn.
void Container::follow_program_map() {
  if (!context_) return;
  for (const AVProgram* program : std::span{context_->programs, context_->nb_programs}) {
    const int before = std::exchange(clock_pids_[program->id], program->pcr_pid);
    if (is_reading_ && before > 0 && before != program->pcr_pid) file_->feign_end();
  }
}

void Container::read_header() {
  AVFormatContext* context = avformat_alloc_context();
  if (context == nullptr) throw std::bad_alloc{};
  context->pb = file_->io();
  context->io_open = [](AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) {
    return AVERROR(EPERM);
  };
  AvOptions options{
      {"protocol_whitelist", "none"},
      // Probing stops once every stream is known, so only sound that starts late costs this much.
      {"probesize", formatted("{}", 64 << 20)},
      {"analyzeduration", format_.family == Family::transport_stream ? "60000000" : "0"},
      // A stream that moves to another PID stays the same stream.
      {"merge_pmt_versions", "1"},
      {"ignore_editlist", bare_track_ ? "1" : "0"},
  };
  const int result = avformat_open_input(&context, "", format_.demuxer, options.get());
  context_.reset(context);
  file_->check();
  if (result < 0) {
    throw Error{
        "Its header cannot be read ({}). It is damaged, was cut short, or has a picture past the "
        "limit of {}.",
        first_error_.empty() ? error_text(result) : first_error_, size_limit_text()};
  }
}

void Container::require_playable() const {
  const bool is_piped_movie = format_.family == Family::quicktime && !file_->is_seekable();
  for (AVStream* stream : streams()) {
    const AVIndexEntry* first = avformat_index_get_entry(stream, 0);
    if (is_piped_movie && first != nullptr && first->pos < avio_tell(file_->io()))
      throw Error{
          "Its index is at its end, so it cannot be read through a pipe. Give the file by name."};
  }
  if (refers_to_other_files_) {
    throw Error{
        "It is a reference movie, whose media is in other files, and those are not opened. Save "
        "it as a self-contained movie."};
  }
}

void Container::read_extras() {
  const Family family = format_.family;
  if (!file_->is_seekable()) {
    if (family == Family::quicktime || family == Family::mxf) {
      findings_.report_warning(
          "Through a pipe, this format's crop, cuts and timecode's edit list cannot be read. Give "
          "the file by name if it has any.");
    }
    return;
  }
  const FileBytes bytes{file_->size(), [&](std::int64_t offset, std::span<std::uint8_t> into) {
                          file_->read_at(offset, into);
                        }};
  if (family == Family::quicktime) extras_ = read_quicktime_extras(bytes);
  if (family == Family::mxf) extras_ = read_mxf_extras(bytes);
  if (family == Family::avi) extras_ = read_avi_extras(bytes);
}

// Probing decodes a frame or two, outside the reach of Decoder's limit on size. So it gets no more
// room than 8K video needs, or than the container has announced.
void Container::probe_streams() {
  constexpr std::int64_t kPixelsOf8k = 8192 * 4352;
  constexpr std::int64_t kAlignment = 64;
  std::vector<AVDictionary*> options(streams().size());
  for (const AVStream* stream : streams()) {
    const std::int64_t announced =
        (stream->codecpar->width + kAlignment) * (stream->codecpar->height + kAlignment);
    av_dict_set_int(&options[stream->index], "max_pixels", std::max(announced, kPixelsOf8k), 0);
  }
  is_probing_ = true;
  avformat_find_stream_info(context_.get(), options.data());
  is_probing_ = false;
  for (AVDictionary*& unused : options) av_dict_free(&unused);
  file_->check();
}

std::optional<Packet> Container::read() {
  // A demuxer may find its way again after an error, but one that does not must not hold us.
  constexpr int kMostTriesInOnePlace = 100;
  const LogScope scope{*this};
  AvOwned<AVPacket> data = allocated(av_packet_alloc());
  std::int64_t furthest = avio_tell(file_->io());
  for (int tries = 0; !has_ended_; ++tries) {
    is_reading_ = true;
    const int result = av_read_frame(context_.get(), data.get());
    is_reading_ = false;
    file_->check();
    if (result >= 0 && bare_track_.value_or(data->stream_index) == data->stream_index)
      return prepare(std::move(data));
    if (result >= 0) {
      av_packet_unref(data.get());
      tries = 0;
      continue;
    }
    if (result == AVERROR_EXIT) break;
    if (file_->resume()) continue;
    if (const std::int64_t offset = avio_tell(file_->io()); offset > furthest) {
      furthest = offset;
      tries = 0;
    }
    has_ended_ = result == AVERROR_EOF || tries == kMostTriesInOnePlace;
    // Raw DV has no other way to end.
    const bool is_plain_end =
        result == AVERROR_EOF || (result == AVERROR(EIO) && avio_feof(file_->io()) != 0);
    if (!is_plain_end && tries == 0) {
      completeness_.add({DamageCause::corrupt_data,
                         formatted("A part of the file cannot be read ({}).", error_text(result))});
    }
    if (has_ended_) completeness_.finish(*context_, extras_, contents_.length);
  }
  return std::nullopt;
}

// The library keeps DV's first rate of sound for the whole file, though a tape may change it from
// one recording to the next. Each frame's sound lasts as long as its picture, which tells.
void Container::follow_dv(AVPacket& packet, AVCodecParameters& codec) {
  if (codec.codec_type == AVMEDIA_TYPE_VIDEO) {
    picture_ = {packet.pts, packet.pts + packet.duration};
    return;
  }
  constexpr int kBytesOfStereo = 4;
  constexpr std::array kRates{32000, 44100, 48000};
  const Nanoseconds length = picture_.end - picture_.start;
  // At 50 or 60 frames a second, one packet of sound serves two.
  if (length < kSecond / 40) return;
  const std::int64_t rate = packet.size / kBytesOfStereo * kSecond / length;
  codec.sample_rate =
      *std::ranges::min_element(kRates, {}, [&](int one) { return std::abs(one - rate); });
  if (packet.pts == AV_NOPTS_VALUE || std::abs(packet.pts - picture_.start) > length)
    packet.pts = packet.dts = picture_.start;
}

Packet Container::prepare(AvOwned<AVPacket> data) {
  const AVStream& stream = *streams()[data->stream_index];
  completeness_.follow(*data, stream);
  for (std::int64_t* stamp : {&data->pts, &data->dts}) {
    *stamp = format_.family == Family::bare
                 ? AV_NOPTS_VALUE
                 : to_nanoseconds(*stamp, stream.time_base).value_or(AV_NOPTS_VALUE);
  }
  data->duration =
      std::max<Nanoseconds>(to_nanoseconds(data->duration, stream.time_base).value_or(0), 0);
  if (av_packet_get_side_data(data.get(), AV_PKT_DATA_ENCRYPTION_INFO, nullptr) != nullptr)
    throw Error{"It is encrypted. Ask for a clear copy."};
  if (format_.family == Family::frames) follow_dv(*data, *stream.codecpar);
  Packet packet{std::move(data)};
  const std::pair coding = coding_of(*stream.codecpar);
  codings_.resize(streams().size());
  if (std::exchange(codings_[stream.index], coding) != coding)
    packet.new_codec = copy_of(*stream.codecpar);
  return packet;
}

bool Container::seek(Nanoseconds time) {
  if (format_.family == Family::bare) return false;
  const LogScope scope{*this};
  completeness_.follow_seek();
  file_->resume();
  has_ended_ = false;
  const AVRational base =
      bare_track_ ? streams()[*bare_track_]->time_base : AVRational{1, AV_TIME_BASE};
  const std::int64_t stamp = av_rescale_q(time, kNanosecondBase, base);
  return avformat_seek_file(context_.get(), bare_track_.value_or(-1), INT64_MIN, stamp, stamp, 0) >=
         0;
}

}  // namespace itu::file
